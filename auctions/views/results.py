"""What a run found. Anyone may read it once it is published."""

from functools import partial
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from auctions import call_terms, limits, runs
from auctions.directions import by_direction
from auctions.explanations import explain
from auctions.models import Run
from auctions.result_sheets import results_workbook
from auctions.results import case_of, cuts_of, outcomes_in, result_of
from auctions.views.lookups import run_or_404
from auctions.views.run_frame import cleared_or_404, month_asked, run_tab
from market import documents, network_map
from market.access import public
from market.models import Area, User
from market.views.listing import Column, Listing
from solver import Case, MonthResult
from solver.proof import Verdict

MOST_WARNINGS_SHOWN = 100

AWARD_COLUMNS = (
    Column("bid", gettext_lazy("Request"), "bid__bid"),
    Column("kind", gettext_lazy("Kind"), "bid__kind", sorts=False, is_shown=False),
    Column("agent", gettext_lazy("Agent"), "bid__agent"),
    Column(
        "nodes",
        gettext_lazy("Nodes"),
        "bid__injection_node",
        value=lambda row: f"{row.bid.injection_node} → {row.bid.withdrawal_node}",
    ),
    Column("asked_mw", gettext_lazy("MW asked"), "bid__mw", is_number=True),
    Column("amount_usd", gettext_lazy("Offer, US$"), "bid__amount_usd", is_number=True),
    Column("least_mw", gettext_lazy("MW in the leanest month"), sorts=False, is_shown=False),
    Column("most_mw", gettext_lazy("MW won"), is_number=True),
)
PRICE_COLUMNS = (
    Column("node", gettext_lazy("Node")),
    Column("pn_usd_per_mw", "PN, US$/MW", is_number=True),
    Column("pon_usd_per_mw", "PON, US$/MW", is_number=True),
)


@public
def run_page(request: HttpRequest, code: str, number: int) -> HttpResponseBase:
    run, user = run_or_404(request, code, number), request.user
    context = _awards(request, run) if run.result else {}
    if context and (export := context["listing"].export()):
        return export
    # Anyone reads a published run, so it must not reveal a later one that is still unpublished.
    later = run.auction.published_run if run.published_at else runs.superseded_by(run)
    if later and later != run:
        context["later_run"] = later
    elif run.is_proven and isinstance(user, User) and user.is_approver and not run.published_at:
        context |= {"may_publish": True, "obstacles": runs.obstacles_to_publishing(run, actor=user)}
    return run_tab(request, run, "run", context)


def _awards(request: HttpRequest, run: Run) -> dict[str, Any]:
    case, result = case_of(run), result_of(run)
    months = [month for month in result.months if month.month == request.GET.get("month")] or result.months
    bids, agent = list(case.bids), getattr(request.user, "agent", None)
    if agent and request.GET.get("mine"):
        bids = [bid for bid in bids if bid.agent == agent.code]
    if text := request.GET.get("q", "").strip().casefold():
        bids = [
            b for b in bids if text in f"{b.bid} {b.agent} {b.injection_node} {b.withdrawal_node}".casefold()
        ]
    columns = (
        *AWARD_COLUMNS,
        Column("most_loss_mw", _("Loss MW") if len(months) == 1 else _("Most loss MW"), is_number=True),
        Column("payment_usd", _("Payment, US$"), is_number=True),
    )
    listing = Listing(request, outcomes_in(bids, months), columns, name=f"{run.auction}-{run.number}")
    codes = {bid.bid for bid in bids}
    warnings = [(month.month, warning) for month in months for warning in month.warnings]
    return {
        "result": result,
        "month": months[0].month if len(months) == 1 else "",
        **listing.context(),
        "paid_usd": sum(
            award.payment_usd for month in months for award in month.awards if award.bid in codes
        ),
        "bid_count": len(case.bids),
        "winner_count": len({award.bid for month in result.months for award in month.awards if award.mw}),
        "asked_mw": sum(bid.mw for bid in case.bids),
        "won_mw": sum(award.mw for month in result.months for award in month.awards) / len(result.months),
        "cut_bids": {bid for key, bid in cuts_of(run) if len(months) > 1 or key == months[0].month},
        "warnings": warnings[:MOST_WARNINGS_SHOWN],
        "warning_count": len(warnings),
        "nodes": {node.node: node for node in case.nodes},
    }


@public
def bid_page(request: HttpRequest, code: str, number: int, bid_code: str) -> HttpResponse:
    run = cleared_or_404(request, code, number)
    bid = next((bid for bid in case_of(run).bids if bid.bid == bid_code), None)
    if bid is None:
        raise Http404
    months = result_of(run).months
    month = month_asked(request, months)
    context = {
        "bid": bid,
        "month": month.month,
        "outcome": outcomes_in([bid], months)[0],
        "answer": explain(bid=bid, month=month, cut=cuts_of(run).get((month.month, bid.bid))),
        "labels": call_terms.node_labels(run.call.data),
    }
    return run_tab(request, run, "run_bid", context)


@public
def network_page(request: HttpRequest, code: str, number: int) -> HttpResponseBase:
    run = cleared_or_404(request, code, number)
    month, labels = month_asked(request, result_of(run).months), call_terms.node_labels(run.call.data)
    text = request.GET.get("q", "").strip().casefold()
    prices = [price for price in month.node_prices if text in labels[price.node].casefold()]
    listing = Listing(request, prices, PRICE_COLUMNS, name=f"{_('Prices by node')} {month.month}")
    if export := listing.export():
        return export
    context = {
        "month": month.month,
        "binding": sorted(month.binding, key=lambda row: -row.shadow_price_usd_per_mw),
        **listing.context(),
        "labels": labels,
        "drawing": partial(_drawing, case_of(run), month),
    }
    return run_tab(request, run, "run_network", context)


def _drawing(case: Case, month: MonthResult) -> network_map.Drawing:
    lines = {line.line: line for line in case.lines}
    binding = {row.constraint.element for row in month.binding if row.constraint.kind == "line"}
    flows = {
        flow.line: network_map.Flow(
            flow.flow_mw, limits.line_limit(lines[flow.line], forward=flow.flow_mw >= 0), flow.line in binding
        )
        for flow in month.flows
    }
    in_service = [lines[line] for line in flows]
    names = {area.pk: str(area) for area in Area.objects.all()}
    return network_map.draw(nodes=case.nodes, lines=in_service, flows=flows, area_names=names)


@public
def directions_page(request: HttpRequest, code: str, number: int) -> HttpResponse:
    run = cleared_or_404(request, code, number)
    return run_tab(request, run, "run_directions", {"tables": by_direction(case_of(run), result_of(run))})


@public
def proof_page(request: HttpRequest, code: str, number: int) -> HttpResponse:
    run = cleared_or_404(request, code, number)
    verdict = Verdict.from_json(run.verdict)
    gaps = [(month, f"{1e6 * gap:z.6f}") for month, gap in sorted(verdict.gaps.items())]
    return run_tab(request, run, "run_proof", {"verdict": verdict, "gaps": gaps})


@public
def bundle(request: HttpRequest, code: str, number: int) -> HttpResponseBase:
    if document := run_or_404(request, code, number).bundle:
        return documents.download(document)
    raise Http404


@public
def workbook(request: HttpRequest, code: str, number: int) -> HttpResponseBase:
    content = results_workbook(cleared_or_404(request, code, number))
    return documents.attachment(name=f"{code}-{number}.xlsx", content=content, content_type=documents.XLSX)
