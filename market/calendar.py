"""Business days and months. A deadline is a day, and lasts until that day ends in official time."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, timedelta

import holidays
from django.db import transaction

from market.models import Holiday, HolidayYear

# Called when a holiday is added, inside its transaction, by the apps that have windows to lengthen.
after_new_holiday: list[Callable[[], None]] = []


@dataclass(frozen=True)
class Calendar:
    """
    >>> calendar = Calendar(frozenset({date(2027, 1, 1)}))
    >>> calendar.business_day(date(2027, 1, 1), 2)
    datetime.date(2027, 1, 5)
    >>> calendar.add(date(2026, 12, 31), 1)
    datetime.date(2027, 1, 4)
    """

    holidays: frozenset[date]

    @classmethod
    def load(cls) -> "Calendar":
        return cls(frozenset(Holiday.objects.values_list("date", flat=True)))

    def is_business_day(self, day: date) -> bool:
        return day.weekday() < 5 and day not in self.holidays

    def add(self, day: date, business_days: int) -> date:
        """The last of that many business days after `day`, which need not be one itself."""
        while business_days > 0:
            day += timedelta(days=1)
            business_days -= self.is_business_day(day)
        return day

    def business_day(self, month: date, number: int) -> date:
        return self.add(month.replace(day=1) - timedelta(days=1), number)

    def count(self, *, after: date, until: date) -> int:
        return sum(self.is_business_day(after + timedelta(days=n + 1)) for n in range((until - after).days))


def load_official_holidays(years: Iterable[int]) -> None:
    """Put San Salvador's holidays in the editable table, once for each year."""
    for year in sorted(set(years) - set(HolidayYear.objects.values_list("year", flat=True))):
        official = holidays.country_holidays("SV", subdiv="SS", years=year, language="es")
        with transaction.atomic():
            if HolidayYear.objects.get_or_create(year=year)[1]:
                Holiday.objects.bulk_create(
                    [Holiday(date=day, name=name) for day, name in official.items()], ignore_conflicts=True
                )


def add_months(month: date, count: int) -> date:
    """
    >>> add_months(date(2027, 1, 20), -2)
    datetime.date(2026, 11, 1)
    """
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def month_key(month: date) -> str:
    """A month as the solver and the tables write it: `2027-01`."""
    return f"{month:%Y-%m}"


def month_from_key(key: str) -> date:
    return date.fromisoformat(f"{key}-01")
