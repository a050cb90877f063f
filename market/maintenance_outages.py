"""The outages that maintenance brings to an auction, month by month (D5)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.utils import timezone

from market import clock
from market.calendar import add_months
from market.models import MaintenanceRequest
from market.money import to_cents

DAY = timedelta(days=1)


@dataclass(frozen=True, kw_only=True)
class MonthOutage:
    """The part of one month in which a request has its line disconnected."""

    code: str
    line: str
    month: date
    days: int  # on which the line is out for any time at all
    hours: Decimal
    share: float  # of the month's hours
    url: str


def approved_outages(*, months: Iterable[date]) -> list[MonthOutage]:
    """The approved disconnections that fall in those months, by month, line and code."""
    firsts = sorted({month.replace(day=1) for month in months})
    if not firsts:
        return []
    requests = MaintenanceRequest.objects.filter(
        status=MaintenanceRequest.Status.APPROVED,
        disconnects=True,
        starts_at__lt=clock.at(add_months(firsts[-1], 1)),
        ends_at__gt=clock.at(firsts[0]),
    )
    outages = [outage for request in requests for outage in by_month(request) if outage.month in firsts]
    return sorted(outages, key=lambda outage: (outage.month, outage.line, outage.code))


def by_month(request: MaintenanceRequest) -> list[MonthOutage]:
    """The time of the work, cut at the ends of the months in official time."""
    months: dict[date, dict[date, timedelta]] = {}
    for start, end in _spells(request):
        while start < end:
            day = start.date()
            stop = min(end, clock.at(day + DAY))
            days = months.setdefault(day.replace(day=1), {})
            days[day] = days.get(day, timedelta()) + (stop - start)
            start = stop
    return [_month_outage(request, month, days) for month, days in months.items()]


def _month_outage(request: MaintenanceRequest, month: date, days: dict[date, timedelta]) -> MonthOutage:
    total = sum(days.values(), timedelta())
    return MonthOutage(
        code=request.code,
        line=request.line,
        month=month,
        days=len(days),
        hours=to_cents(Decimal(total.total_seconds()) / 3600),
        share=total / (add_months(month, 1) - month),
        url=request.get_absolute_url(),
    )


def _spells(request: MaintenanceRequest) -> Iterator[tuple[datetime, datetime]]:
    """One spell if the work is continuous, or one a day. A daily spell may run past midnight."""
    start, end = timezone.localtime(request.starts_at), timezone.localtime(request.ends_at)
    if not request.is_daily:
        yield start, end
        return
    later_days, length = divmod(end - start, DAY)
    for number in range(later_days + 1):
        yield start + number * DAY, start + number * DAY + length
