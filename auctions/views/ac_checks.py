"""The complementary verification (D6), and the two remedies for what it finds."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from auctions import ac_checks, call_terms, cuts, runs, tightenings
from auctions.forms.runs import CutForm, SuggestedCutForm, TighteningForm
from auctions.models import Run, Tightening
from auctions.results import case_of, cuts_of, result_of
from auctions.views.lookups import called_or_404
from auctions.views.run_frame import cleared_or_404, run_tab
from market.access import SignedInRequest, allow, has_role, public
from market.errors import RuleError
from market.models import STAFF
from market.views.acts import form_page, outcome_shown, posted
from market.views.listing import Column, Listing
from solver.ac.report import FlowCheck
from solver.proof import Cut

MOST_DELIVERIES_SHOWN = 100
MOST_VIOLATIONS_SHOWN = 12

FLOW_COLUMNS = (
    Column("name", gettext_lazy("Line or group")),
    Column("dc_mw", gettext_lazy("DC, MW"), is_number=True),
    Column("ac_mw", gettext_lazy("AC, MW"), is_number=True),
    Column("limit_mw", gettext_lazy("Limit, MW"), is_number=True),
    Column("overload_mw", gettext_lazy("Overload, MW"), is_number=True),
)


@public
def ac_page(request: HttpRequest, code: str, number: int) -> HttpResponseBase:
    run = cleared_or_404(request, code, number)
    if not (verifications := ac_checks.verifications_of(run)):
        raise Http404
    worst = next(found for found in verifications.values() if found.verdict == run.ac_verdict)
    shown = verifications.get(request.GET.get("month", ""), worst)
    flows = sorted([*shown.groups, *shown.lines], key=_loading, reverse=True)
    listing = Listing(request, flows, FLOW_COLUMNS, name=f"{_('AC verification')} {shown.month}")
    if export := listing.export():
        return export
    context = {
        "verifications": verifications.values(),
        "shown": shown,
        "month": shown.month,
        **listing.context(),
        "deliveries": sorted(shown.deliveries, key=lambda d: bool(d.delivered))[:MOST_DELIVERIES_SHOWN],
        "groups": shown.groups,
        "cuts": [cut for cut in cuts_of(run).values() if cut.month == shown.month],
        "may_remedy": has_role(request.user, *STAFF) and not runs.obstacles_to_using(run),
        "has_suggestion": any(found.cut_percent for found in verifications.values()),
    }
    return run_tab(request, run, "run_ac", context)


def _loading(flow: FlowCheck) -> tuple[float, float, float]:
    mw = abs(flow.dc_mw if flow.ac_mw is None else flow.ac_mw)
    return flow.overload_mw or 0, mw / flow.limit_mw if flow.limit_mw else 0, mw


@allow(*STAFF)
def cut_awards(request: SignedInRequest, code: str, number: int) -> HttpResponse:
    run = cleared_or_404(request, code, number)
    lead = _(
        "The cut awards become a new run, which is proven and verified again. Payments fall with the MW."
    )
    is_suggested = "suggested" in request.GET
    if is_suggested:
        months = [found for found in ac_checks.verifications_of(run).values() if found.cut_percent]
        listed = ", ".join(f"{found.month}: {found.cut_percent}%" for found in months)
        lead = (
            _("Every award is cut by its month's percentage (%(cuts)s).") % {"cuts": listed or "—"}
            + f" {lead}"
        )

    def act(data: dict[str, Any]) -> str:
        wanted = cuts.suggested(run) if is_suggested else _chosen(run, data)
        return cuts.cut_awards(
            actor=request.user, run=run, cuts=wanted, reason=data["reason"]
        ).get_absolute_url()

    return form_page(
        request,
        form=SuggestedCutForm(**posted(request))
        if is_suggested
        else CutForm(case=case_of(run), **posted(request)),
        act=act,
        done=_("The cuts are sent to a worker."),
        template="auctions/remedy.html",
        context={
            **_violations(run),
            "title": _("Cut the awards (D6.3)"),
            "lead": lead,
            "warning": " ".join(runs.obstacles_to_using(run)),
            "submit": _("Cut the awards"),
            "back": run.get_absolute_url(),
        },
    )


def _violations(run: Run | None) -> dict[str, Any]:
    """What a cut or a tightening has to clear, to show above its form."""
    months = ac_checks.verifications_of(run) if run else {}
    found = [(month, text) for month, verification in months.items() for text in verification.violations]
    return {"verified_run": run, "violations": found[:MOST_VIOLATIONS_SHOWN], "violation_count": len(found)}


def _chosen(run: Run, data: dict[str, Any]) -> list[Cut]:
    codes = set(data["bids"].upper().replace(",", " ").split())
    chosen = [
        Cut(month.month, award.bid, data["percent"])
        for month in result_of(run).months
        if data["month"] in ("", month.month)
        for award in month.awards
        if award.mw and (not codes or award.bid in codes)
    ]
    if missing := codes - {cut.bid for cut in chosen}:
        raise RuleError(
            {"bids": _("These have no award to cut: %(bids)s.") % {"bids": ", ".join(sorted(missing))}}
        )
    return chosen


@allow(*STAFF)
def tighten(request: SignedInRequest, code: str) -> HttpResponse:
    auction, back = called_or_404(code), reverse("auctions:runs", args=[code])
    case = call_terms.case_without_rights(auction, call_terms.data_in_force(auction))
    initial = {name: request.GET.get(name) for name in ("limit", "line")}
    form = TighteningForm(case=case, initial=initial, **posted(request))

    def act(data: dict[str, Any]) -> str:
        tightenings.tighten(actor=request.user, auction=auction, change=form.change(), reason=data["reason"])
        return back

    return form_page(
        request,
        form=form,
        act=act,
        done=_("The limit is tightened. Start a new run to clear the auction with it."),
        template="auctions/remedy.html",
        context={
            **_violations(auction.runs.exclude(ac_verdict="").order_by("number").last()),
            "title": _("Tighten a limit (D6.4)"),
            "lead": _(
                "The next run clears with the lower limit. Its AC flows are still checked against the call's."
            ),
            "warning": " ".join(tightenings.obstacles(auction)),
            "submit": _("Tighten the limit"),
            "back": back,
            "suggestions": {line.line: f"{line.from_node} → {line.to_node}" for line in case.lines},
        },
    )


@allow(*STAFF)
@require_POST
def lift_tightening(request: SignedInRequest, code: str, pk: int) -> HttpResponse:
    tightening = get_object_or_404(Tightening, auction__code=code, pk=pk)
    with outcome_shown(request, _("The tightening is lifted.")):
        tightenings.lift(actor=request.user, tightening=tightening)
    return redirect("auctions:runs", code)
