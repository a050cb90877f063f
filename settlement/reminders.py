"""Reminders, two business days before each of an agent's deadlines."""

from django.utils.translation import gettext_noop

from market import clock
from market.calendar import Calendar
from market.notifications import notify
from market.wording import message
from settlement import standing
from settlement.models import Debt, Instalment

BUSINESS_DAYS_AHEAD = 2


def send() -> None:
    today = clock.today()
    horizon = Calendar.load().add(today, BUSINESS_DAYS_AHEAD)
    near = Instalment.objects.filter(
        due_on__range=(today, horizon), reminded_on=None, debt__right__annulled_at=None
    )
    ids = set(near.values_list("pk", flat=True))
    for found in standing.of_all(Debt.objects.filter(instalments__in=ids)):
        for part in found.parts:
            instalment = part.instalment
            if instalment.pk not in ids:
                continue
            if instalment.number == 1 and not found.is_met:
                text = gettext_noop(
                    "The payment or the performance guarantee is still missing. After that day the right "
                    "is annulled (3.3.11)."
                )
            elif part.unpaid_usd:
                text = gettext_noop("An instalment falls due. After that day it earns late interest (3.6.2).")
            else:
                continue
            subject = message(
                gettext_noop("Pay %(invoice)s by the end of %(day)s"),
                invoice=found.debt,
                day=instalment.due_on,
            )
            users = found.debt.right.agent.users.all()
            notify(users=users, subject=subject, body=message(text), url=found.debt.get_absolute_url())
            Instalment.objects.filter(pk=instalment.pk).update(reminded_on=today)
