from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from auctions import call_terms, parties, runs, tightenings
from auctions.views.lookups import auction_tab, called_or_404, run_or_404
from auctions.views.run_frame import described
from market.access import SignedInRequest, allow, has_role, public
from market.models import OVERSIGHT, STAFF, Role
from market.views.acts import outcome_shown


@public
def run_list(request: HttpRequest, code: str) -> HttpResponse:
    auction = called_or_404(code)
    visible = (
        parties.runs_for(request.user)
        .filter(auction=auction)
        .select_related("auction", "job", "started_by", "published_by", "cut_from")
    )
    context: dict[str, object] = {"runs": visible.order_by("-number")}
    if has_role(request.user, *STAFF) and not auction.awarded_at:
        context |= {"may_start": True, "obstacles": runs.obstacles_to_starting(auction)}
        context["may_tighten"] = not tightenings.obstacles(auction)
    if has_role(request.user, *OVERSIGHT):
        in_force = auction.tightenings.filter(lifted_at=None).select_related("made_by")
        context["tightenings"] = described(in_force, call_terms.data_in_force(auction))
    return auction_tab(request, auction, "runs", context)


@allow(*STAFF)
@require_POST
def start_run(request: SignedInRequest, code: str) -> HttpResponse:
    with outcome_shown(request, _("The snapshot is frozen and sent to a worker.")):
        return redirect(runs.start_run(actor=request.user, auction=called_or_404(code)))
    return redirect("auctions:runs", code)


@allow(Role.APPROVER)
@require_POST
def publish_run(request: SignedInRequest, code: str, number: int) -> HttpResponse:
    run = run_or_404(request, code, number)
    with outcome_shown(request, _("The preliminary results are published.")):
        runs.publish_run(
            actor=request.user, run=run, waiver=request.POST.get("waiver", "").replace("\0", "")[:2000]
        )
    return redirect(run)
