"""The dates of the auctions that are not yet called (3.2.3), as they fall if no step is late."""

from dataclasses import dataclass
from datetime import date

from auctions import deadlines
from auctions.call_drafts import ANNUAL_FIRST_MONTHS, auction_code
from auctions.models import Auction, Term
from market import clock
from market.calendar import Calendar, add_months, load_official_holidays


@dataclass(frozen=True)
class PlannedAuction:
    code: str
    term: Term
    first_month: date
    call_due: date
    closes_on: date
    results_due: date
    award_due: date


def planned_auctions() -> list[PlannedAuction]:
    """Those whose calls fall due in this month and the next eleven."""
    today = clock.today()
    load_official_holidays([today.year, today.year + 1])
    calendar, months = Calendar.load(), [add_months(today, ahead) for ahead in range(2, 14)]
    called = set(Auction.objects.called().filter(first_month__in=months).values_list("code", flat=True))
    planned = [
        _plan(term, month, calendar)
        for month in months
        for term in (Term.ANNUAL, Term.MONTHLY)
        if term == Term.MONTHLY or month.month in ANNUAL_FIRST_MONTHS
    ]
    return [auction for auction in planned if auction.code not in called]


def _plan(term: Term, first_month: date, calendar: Calendar) -> PlannedAuction:
    call_due = deadlines.call_due(first_month, calendar)
    closes_on = deadlines.requests_close(first_month, called_on=call_due, calendar=calendar)
    results_due = deadlines.lists_and_results_due(closes_on, calendar)
    award_due = deadlines.ruling_due(deadlines.challenges_close(results_due, calendar), calendar)
    code = auction_code(term, first_month)
    return PlannedAuction(code, term, first_month, call_due, closes_on, results_due, award_due)
