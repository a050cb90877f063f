"""What the pages of a run share."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse

from auctions import call_terms, limits
from auctions.models import CallData, Run, Tightening
from auctions.views.lookups import auction_tab, run_or_404
from market.calendar import month_key
from market.money import written
from solver import MonthResult


def cleared_or_404(request: HttpRequest, code: str, number: int) -> Run:
    run = run_or_404(request, code, number)
    if run.result_id is None:
        raise Http404
    return run


def month_asked(request: HttpRequest, months: Sequence[MonthResult]) -> MonthResult:
    return next((month for month in months if month.month == request.GET.get("month")), months[0])


def run_tab(request: HttpRequest, run: Run, tab: str, context: dict[str, Any]) -> HttpResponse:
    shared = {
        "run": run,
        "months": [month_key(month) for month in run.auction.months],
        "tightenings": described(run.tightenings.select_related("auction"), run.call.data),
    }
    return auction_tab(request, run.auction, tab, shared | context)


def described(tightenings: Iterable[Tightening], data: CallData) -> list[dict[str, Any]]:
    """Each tightening with its name, and the range of MW that the call gave."""
    rows = []
    for tightening in tightenings:
        change = limits.change_from_json(tightening.change)
        called = limits.values_before(call_terms.case_without_rights(tightening.auction, data), change)
        known = [mw for mw in called.values() if mw is not None]
        span = " – ".join(written(mw, 3) for mw in sorted({min(known), max(known)})) if known else ""
        rows.append({"record": tightening, "label": change.label, "called_mw": span})
    return rows
