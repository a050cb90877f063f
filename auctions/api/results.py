"""Runs and what they found. Anyone may read one once it is published."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.exceptions import NotFound

from auctions import ac_checks, parties
from auctions.api import result_shapes as shapes
from auctions.api.calls import AUCTION, issued
from auctions.api.requests import READERS, purchase_request
from auctions.directions import by_direction
from auctions.explanations import explain
from auctions.models import Run, Tightening
from auctions.results import BidOutcome, case_of, cuts_of, outcomes, outcomes_in, result_of
from auctions.views import results as pages
from auctions.views.lookups import called_or_404, run_or_404
from auctions.views.run_frame import cleared_or_404
from market.access import SignedInRequest
from market.api.endpoints import PUBLIC, Endpoints
from market.calendar import month_key
from market.documents import XLSX
from market.models import OVERSIGHT, Document
from solver import MonthResult, Result
from solver.ac import Verification
from solver.case import Bid
from solver.proof import RecordedCut, Verdict

api = Endpoints("Results")
RUN = f"{AUCTION}/runs/<int:number>"
MONTH = f"{RUN}/months/<iso_month:month>"


class AgentQuery(serializers.Serializer):
    agent = serializers.CharField(required=False, max_length=30)


def explained(bid: Bid, result: Result, cuts: Mapping[tuple[str, str], RecordedCut]) -> dict[str, Any]:
    months = []
    for month in result.months:
        answer = explain(bid=bid, month=month, cut=cuts.get((month.month, bid.bid)))
        words = " ".join(filter(None, [answer.sentence, answer.payment, *answer.notes]))
        parts = [{**vars(part), "constraint": row.constraint} for row, part in answer.parts]
        figures = vars(answer.award.explanation) | vars(answer.award)
        months.append({**figures, "month": month.month, "reason": words, "parts": parts})
    return {"bid": bid, "payment_usd": outcomes_in([bid], result.months)[0].payment_usd, "months": months}


def _by_month(found: list[BidOutcome]) -> list[dict[str, Any]]:
    return [
        {
            "bid": outcome.bid,
            "payment_usd": outcome.payment_usd,
            "months": [{**vars(award), "month": month} for month, award in outcome.awards.items()],
        }
        for outcome in found
    ]


def _explained_in(run: Run, request_code: str) -> dict[str, Any]:
    for bid in case_of(run).bids:
        if bid.bid == request_code:
            return explained(bid, result_of(run), cuts_of(run))
    raise NotFound(_("This request was not in the run."))


def _month(request: HttpRequest, code: str, number: int, month: date) -> MonthResult:
    for found in result_of(cleared_or_404(request, code, number)).months:
        if found.month == month_key(month):
            return found
    raise Http404


@api.reads("requests/<slug:code>/result/", shapes.RequestResultSerializer, roles=READERS)
def request_result(request: SignedInRequest, code: str) -> dict[str, Any]:
    """What a request won in the results that stand, and why. Until they are published, it answers 404."""
    auction = purchase_request(request, code).auction
    if (run := auction.published_run) is None:
        raise NotFound(_("The results have not been published yet."))
    return {**_explained_in(run, code), "run": run.number, "is_final": auction.awarded_at is not None}


@api.lists(f"{AUCTION}/runs/", shapes.RunSerializer, roles=PUBLIC)
def runs(request: HttpRequest, code: str) -> QuerySet[Run]:
    """An auction's published runs. The EOR and the regulator also read the others."""
    return parties.runs_for(request.user).filter(auction=called_or_404(code)).prefetch_related("tightenings")


@api.lists(f"{AUCTION}/tightenings/", shapes.TighteningSerializer, roles=OVERSIGHT)
def tightenings(request: HttpRequest, code: str) -> QuerySet[Tightening]:
    """The limits set below the call's, which will hold in a new run (D6.4)."""
    return called_or_404(code).tightenings.filter(lifted_at=None)


@api.reads(f"{RUN}/", shapes.RunSerializer, roles=PUBLIC)
def run(request: HttpRequest, code: str, number: int) -> Run:
    """A run."""
    return run_or_404(request, code, number)


@api.lists(f"{RUN}/awards/", shapes.OutcomeSerializer, roles=PUBLIC, query=AgentQuery, each_page=_by_month)
def awards(request: HttpRequest, code: str, number: int, agent: str = "") -> list[BidOutcome]:
    """What each bid won and pays, month by month."""
    return [
        found for found in outcomes(cleared_or_404(request, code, number)) if agent in ("", found.bid.agent)
    ]


@api.reads(f"{RUN}/awards/<slug:request_code>/", shapes.ExplainedOutcomeSerializer, roles=PUBLIC)
def award(request: HttpRequest, code: str, number: int, request_code: str) -> dict[str, Any]:
    """Why a bid won what it did."""
    return _explained_in(cleared_or_404(request, code, number), request_code)


@api.lists(f"{RUN}/months/", shapes.MonthResultSerializer, roles=PUBLIC)
def run_months(request: HttpRequest, code: str, number: int) -> Sequence[MonthResult]:
    """Each month's income, binding limits and warnings."""
    return result_of(cleared_or_404(request, code, number)).months


@api.lists(f"{MONTH}/prices/", shapes.NodePriceSerializer, roles=PUBLIC)
def run_prices(request: HttpRequest, code: str, number: int, month: date) -> Sequence[Any]:
    """A month's nodal prices, PN and PON."""
    return _month(request, code, number, month).node_prices


@api.lists(f"{MONTH}/flows/", shapes.FlowSerializer, roles=PUBLIC)
def run_flows(request: HttpRequest, code: str, number: int, month: date) -> Sequence[Any]:
    """A month's flows of all rights, by line."""
    return _month(request, code, number, month).flows


@api.reads(f"{MONTH}/ac-verification/", shapes.AcVerificationSerializer, roles=PUBLIC)
def run_ac_verification(request: HttpRequest, code: str, number: int, month: date) -> Verification:
    """A month's complementary verification (D6)."""
    if found := ac_checks.verifications_of(cleared_or_404(request, code, number)).get(month_key(month)):
        return found
    raise Http404


@api.lists(f"{RUN}/directions/", shapes.DirectionSerializer, roles=PUBLIC)
def run_directions(request: HttpRequest, code: str, number: int) -> list[dict[str, Any]]:
    """MW and IVDT by direction between areas, and by month."""
    cleared = cleared_or_404(request, code, number)
    case = case_of(cleared)
    return [
        {"from_area": row.source, "to_area": row.sink, "month": month, "mw": mw, "ivdt_usd": usd}
        for row in by_direction(case, result_of(cleared)).rows
        for month, mw, usd in zip(case.months, row.mw, row.ivdt_usd, strict=True)
    ]


@api.reads(f"{RUN}/proof/", shapes.ProofSerializer, roles=PUBLIC)
def run_proof(request: HttpRequest, code: str, number: int) -> Verdict:
    """What the independent checker found."""
    return Verdict.from_json(cleared_or_404(request, code, number).verdict)


@api.downloads(f"{RUN}/results.xlsx", XLSX, roles=PUBLIC)
def run_workbook(request: HttpRequest, code: str, number: int) -> HttpResponseBase:
    """The results, as a workbook."""
    return pages.workbook(request, code, number)


@api.downloads(f"{RUN}/bundle.zip", "application/zip", roles=PUBLIC)
def run_bundle(request: HttpRequest, code: str, number: int) -> Document:
    """The case, the result and its certificate, for `verify_auction`."""
    return issued(run_or_404(request, code, number).bundle)
