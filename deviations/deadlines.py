"""The time limits of Anexos B and E of the 2002 regulation."""

from datetime import date, timedelta

from market.calendar import Calendar, add_months

CORRECTION_MONTHS = 2
REVIEW_MONTHS = 24
LOCAL_READING_DAYS = 2
REPAIR_BUSINESS_DAYS = 3
FINAL_REPORT_BUSINESS_DAYS = 12
DEFINITIVE_REPORT_BUSINESS_DAYS = 7


def earliest_correction(today: date) -> date:
    """Anexo E, 5.1.1.

    >>> earliest_correction(date(2027, 4, 30))
    datetime.date(2027, 2, 28)
    """
    return _same_day(today, months=-CORRECTION_MONTHS)


def next_review(last: date) -> date:
    """Anexo E, 6.5."""
    return _same_day(last, months=REVIEW_MONTHS)


def local_readings(month: date) -> date:
    """Anexo E, 4.2.2: two calendar days after the month ends."""
    return add_months(month, 1).replace(day=LOCAL_READING_DAYS)


def meter_repair(failed_on: date, calendar: Calendar) -> date:
    """Anexo E, 5.2.1."""
    return calendar.add(failed_on, REPAIR_BUSINESS_DAYS)


def final_report(occurred_on: date, calendar: Calendar) -> date:
    return calendar.add(occurred_on, FINAL_REPORT_BUSINESS_DAYS)


def definitive_report(provisional_filed_on: date, calendar: Calendar) -> date:
    return calendar.add(provisional_filed_on, DEFINITIVE_REPORT_BUSINESS_DAYS)


def _same_day(day: date, *, months: int) -> date:
    month_end = add_months(day, months + 1) - timedelta(days=1)
    return month_end.replace(day=min(day.day, month_end.day))
