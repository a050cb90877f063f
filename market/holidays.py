"""Keeping the holiday table. Days gone by never change, so that past deadlines stand."""

from datetime import date

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import audit, calendar, clock
from market.access import require
from market.errors import RuleError
from market.models import STAFF, Holiday, HolidayYear, User
from market.validation import check_fields
from market.wording import message

YEARS_AHEAD = 5


def open_years() -> range:
    """The years whose holidays can still be changed."""
    year = clock.today().year
    return range(year, year + YEARS_AHEAD + 1)


def load_coming_years() -> None:
    """This year and the next are always loaded: every deadline that can be pending falls in them."""
    coming = set(open_years()[:2])
    loaded = HolidayYear.objects.filter(year__in=coming).values_list("year", flat=True)
    for year in sorted(coming.difference(loaded)):
        load_year(actor=None, year=year)


@transaction.atomic
def load_year(*, actor: User | None, year: int) -> None:
    """Load a year's official holidays, unless that was done before."""
    if actor:
        require(actor, *STAFF)
    _check_year(year)
    if HolidayYear.objects.filter(year=year).exists():
        return
    calendar.load_official_holidays([year])
    _lengthen_windows()
    summary = message(gettext_noop("The official holidays of %(year)s were loaded."), year=year)
    audit.record(actor=actor, action="holiday.year_loaded", subject=HolidayYear(year=year), summary=summary)


@transaction.atomic
def add_holiday(*, actor: User, day: date, name: str) -> Holiday:
    require(actor, *STAFF)
    _check_not_past(day)
    _check_year(day.year)
    holiday = Holiday(date=day, name=" ".join(name.split()))
    check_fields(holiday)
    calendar.load_official_holidays([day.year])
    try:
        holiday.save()
    except IntegrityError:
        raise RuleError({"day": _("That day is already a holiday.")}) from None
    _lengthen_windows()
    summary = message(gettext_noop("%(date)s became a holiday: %(name)s."), date=day, name=holiday.name)
    audit.record(actor=actor, action="holiday.added", subject=holiday, summary=summary)
    return holiday


@transaction.atomic
def remove_holiday(*, actor: User, holiday: Holiday) -> None:
    require(actor, *STAFF)
    _check_not_past(holiday.date)
    if not Holiday.objects.filter(pk=holiday.pk).delete()[0]:
        raise RuleError(_("It was already removed."))
    text = gettext_noop("%(date)s (%(name)s) is no longer a holiday.")
    summary = message(text, date=holiday.date, name=holiday.name)
    audit.record(actor=actor, action="holiday.removed", subject=holiday, summary=summary)


def _lengthen_windows() -> None:
    for lengthen in calendar.after_new_holiday:
        lengthen()


def _check_not_past(day: date) -> None:
    if day < clock.today():
        raise RuleError({"day": _("Only days from today on can be changed, so that past deadlines stand.")})


def _check_year(year: int) -> None:
    years = open_years()
    if year not in years:
        refusal = _("Holidays can be changed from %(first)s to %(last)s.")
        raise RuleError({"day": refusal % {"first": years[0], "last": years[-1]}})
