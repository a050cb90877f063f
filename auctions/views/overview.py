from typing import Any

from django.db.models import Count, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from auctions import awards, parties, timeline
from auctions.models import Stage
from auctions.results import outcomes, result_of
from auctions.views.lookups import auction_or_404, auction_tab, called_or_404
from market import documents
from market.access import SignedInRequest, allow, has_role, public
from market.calendar import Calendar
from market.models import Role
from market.views.acts import outcome_shown, page_of


@public
def auction_list(request: HttpRequest) -> HttpResponse:
    auctions = parties.auctions_for(request.user).annotate(
        accepted=Count("requests", filter=Q(requests__status="accepted")), awarded=Count("requests__right")
    )
    return render(
        request, "auctions/list.html", {"page": page_of(request, auctions.order_by("-first_month", "-term"))}
    )


@public
def overview(request: HttpRequest, code: str) -> HttpResponse:
    auction = auction_or_404(request, code)
    steps = timeline.all_steps(auction, Calendar.load())
    context: dict[str, Any] = {"steps": steps, "current": [step for step in steps if step.is_current]}
    if run := auction.published_run:
        bids = outcomes(run)
        context |= {
            "ivdt": result_of(run).ivdt_usd,
            "bids": len(bids),
            "winners": sum(bool(b.most_mw) for b in bids),
        }
    if auction.stage == Stage.PRELIMINARY and has_role(request.user, Role.APPROVER):
        context |= {"decides_award": True, "obstacles": awards.obstacles(auction)}
    return auction_tab(request, auction, "overview", context)


@allow(Role.APPROVER)
@require_POST
def award(request: SignedInRequest, code: str) -> HttpResponse:
    auction = called_or_404(code)
    with outcome_shown(request, _("The final award is published.")):
        awards.award(actor=request.user, auction=auction)
    return redirect(auction)


@public
def award_document(request: HttpRequest, code: str) -> HttpResponseBase:
    if document := called_or_404(code).award_document:
        return documents.download(document)
    raise Http404
