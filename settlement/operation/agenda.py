"""The months that wait to be settled, for the home page."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from market import clock
from market.agenda import Duty
from market.calendar import add_months, month_key
from market.models import User
from settlement.models import Predispatch
from settlement.operation import inputs, settling, statements

# Older months say on their own page that they have changed.
MONTHS_WATCHED = 3


def duties(user: User) -> Iterator[Duty]:
    if not user.is_eor:
        return
    this_month = clock.today().replace(day=1)
    recent = Predispatch.objects.filter(day__gte=add_months(this_month, -MONTHS_WATCHED), day__lt=this_month)
    for month in recent.dates("day", "month"):
        statement = statements.in_force(month)
        if statement is None:
            text = _("Operating month %(month)s is not settled")
        elif not settling.is_up_to_date(statement, inputs.gather(month)):
            text = _("Operating month %(month)s has changed since it was settled")
        else:
            continue
        yield Duty(text % {"month": month_key(month)}, reverse("settlement:operating_month", args=[month]))
