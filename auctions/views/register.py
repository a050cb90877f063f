from django.db.models import Max, Min, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from auctions import parties
from auctions.models import Auction, Right
from market.access import SignedInRequest, allow, public
from market.models import OVERSIGHT
from market.views.acts import page_of


@public
def rights(request: HttpRequest) -> HttpResponse:
    found = Right.objects.select_related("agent", "auction__published_run")
    if code := request.GET.get("auction"):
        found = found.filter(auction__code=code)
    if agent := request.GET.get("agent", "").strip():
        found = found.filter(agent__code__iexact=agent)
    found = found.annotate(
        least_mw=Min("months__mw"), most_mw=Max("months__mw"), payment_usd=Sum("months__payment_usd")
    )
    context = {
        "page": page_of(request, found.order_by("-auction__first_month", "code")),
        "auctions": Auction.objects.exclude(awarded_at=None),
    }
    return render(request, "auctions/rights.html", context)


@allow(*OVERSIGHT)
def audit_trail(request: SignedInRequest) -> HttpResponse:
    events = parties.audit_trail_for(request.user).select_related("actor")
    if code := request.GET.get("auction"):
        events = events.filter(scope=code)
    if actor := request.GET.get("actor", "").strip():
        events = events.filter(actor__email__icontains=actor)
    return render(
        request,
        "auctions/audit.html",
        {"page": page_of(request, events), "auctions": parties.auctions_for(request.user)},
    )
