from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render

from auctions import call_terms, guarantees, parties, verification
from auctions.models import Auction, PurchaseRequest
from auctions.views.lookups import auction_tab, called_or_404
from market import documents
from market.access import SignedInRequest, allow, has_role, public
from market.hashing import canonical_json
from market.models import AGENTS, OVERSIGHT, User
from market.views.acts import page_of


@public
def auction_requests(request: HttpRequest, code: str) -> HttpResponse:
    auction, user = called_or_404(code), request.user
    context: dict[str, Any] = {
        "labels": call_terms.node_labels(call_terms.data_in_force(auction)),
        "page": page_of(request, parties.listed_requests(auction).select_related("agent")),
    }
    if isinstance(user, User) and has_role(user, *AGENTS, *OVERSIGHT):
        records = parties.requests_for(user).filter(auction=auction).select_related("agent", "auction")
        if user.has_oversight and auction.lists_published_at:
            records = records.exclude(status__in=parties.LISTED)
        context["records"] = [(purchase, parties.may_see_amounts(user, purchase)) for purchase in records]
    return auction_tab(request, auction, "requests", context)


@allow(*AGENTS)
def own_requests(request: SignedInRequest) -> HttpResponse:
    purchases = parties.requests_for(request.user).select_related("auction", "right").order_by("-pk")
    context = {"page": page_of(request, purchases), "open_auctions": Auction.objects.open()}
    return render(request, "auctions/own_requests.html", context)


@allow(*AGENTS, *OVERSIGHT)
def request_page(request: SignedInRequest, code: str) -> HttpResponse:
    purchase = get_object_or_404(parties.requests_for(request.user), code=code)
    auction, user = purchase.auction, request.user
    context: dict[str, Any] = {
        "auction": auction,
        "purchase": purchase,
        "status": PurchaseRequest.Status(purchase.status)
        if user.has_oversight
        else purchase.published_status,
        "labels": call_terms.node_labels(call_terms.data_in_force(auction)),
        "receipts": purchase.receipts.select_related("sent_by"),
        "is_unsealed": parties.may_see_amounts(user, purchase),
        "may_change": user.is_trader and auction.is_open and purchase.status == purchase.Status.FILED,
    }
    if context["is_unsealed"]:
        context["needed"] = guarantees.needed_for(purchase)
    if user.has_oversight and auction.is_closed and not auction.awarded_at:
        context["checklist"] = verification.checklist_of(purchase)
    return render(request, "auctions/request.html", context)


@allow(*AGENTS, *OVERSIGHT)
def receipt_document(request: SignedInRequest, code: str) -> HttpResponseBase:
    return documents.download(get_object_or_404(parties.receipts_for(request.user), code=code).document)


@allow(*AGENTS, *OVERSIGHT)
def receipt_content(request: SignedInRequest, code: str) -> HttpResponseBase:
    """The very bytes whose SHA-256 the receipt states."""
    content = canonical_json(get_object_or_404(parties.receipts_for(request.user), code=code).content)
    return documents.attachment(name=f"{code}.json", content=content, content_type="application/json")


@public
def lists_document(request: HttpRequest, code: str) -> HttpResponseBase:
    if document := called_or_404(code).lists_document:
        return documents.download(document)
    raise Http404
