from typing import Any

from django.db.models import Count, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from auctions import awards, bid_books, parties, timeline
from auctions.models import Stage
from auctions.results import outcomes, result_of
from auctions.views.lookups import auction_or_404, auction_tab, called_or_404
from market import documents
from market.access import SignedInRequest, allow, has_role, public
from market.calendar import Calendar
from market.models import Role
from market.views.acts import outcome_shown
from market.views.listing import Column, Listing

COLUMNS = (
    Column("code", gettext_lazy("Auction")),
    Column("term", gettext_lazy("Term"), value=lambda auction: auction.get_term_display()),
    Column("first_month", gettext_lazy("Validity")),
    Column("stage", gettext_lazy("Stage"), value=lambda auction: auction.stage.label, sorts=False),
    Column("closes_on", gettext_lazy("Requests close")),
    Column(
        "accepted",
        gettext_lazy("Accepted requests"),
        value=lambda auction: auction.accepted if auction.lists_published_at else None,
        is_number=True,
    ),
    Column(
        "awarded",
        gettext_lazy("Awarded rights"),
        value=lambda auction: auction.awarded if auction.awarded_at else None,
        is_number=True,
    ),
)


@public
def auction_list(request: HttpRequest) -> HttpResponseBase:
    is_accepted = Q(
        requests__status="accepted", lists_published_at__isnull=False
    )  # no decision shows earlier
    auctions = parties.auctions_for(request.user).annotate(
        accepted=Count("requests", filter=is_accepted), awarded=Count("requests__right")
    )
    listing = Listing(
        request, auctions.order_by("-first_month", "-term"), COLUMNS, name=_("Auctions"), search=["code"]
    )
    return listing.response("auctions/list.html", {})


@public
def overview(request: HttpRequest, code: str) -> HttpResponse:
    auction = auction_or_404(request, code)
    steps = timeline.all_steps(auction, Calendar.load())
    context: dict[str, Any] = {"steps": steps, "current": [step for step in steps if step.is_current]}
    context["book"] = bid_books.book_of(auction)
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
