from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from auctions import bid_books, call_terms, guarantees, parties, receipt_tracing, receipts, verification
from auctions.models import Auction, PurchaseRequest
from auctions.views.lookups import auction_tab, called_or_404
from market import documents
from market.access import SignedInRequest, allow, has_role, public
from market.hashing import canonical_json
from market.models import AGENTS, OVERSIGHT, User
from market.views.listing import Column, Listing

FIGURES = (
    Column("mw", "MW", is_number=True),
    Column("amount_usd", gettext_lazy("Offer, US$"), is_number=True),
)
LISTED_COLUMNS = (
    Column("code", gettext_lazy("Request")),
    Column("agent", gettext_lazy("Agent"), "agent__code"),
    Column("kind", gettext_lazy("Kind")),
    Column("injection_node", gettext_lazy("Injection node")),
    Column("withdrawal_node", gettext_lazy("Withdrawal node")),
    *FIGURES,
    Column("status", gettext_lazy("State"), value=lambda purchase: purchase.get_status_display()),
    Column("rejection_numeral", gettext_lazy("Numeral"), sorts=False, is_shown=False),
)
OWN_COLUMNS = (
    Column("code", gettext_lazy("Request")),
    Column("reference", gettext_lazy("Reference"), sorts=False, is_shown=False),
    Column("filed_at", gettext_lazy("Filed at")),
    Column("kind", gettext_lazy("Kind")),
    Column(
        "injection_node",
        gettext_lazy("Nodes"),
        value=lambda purchase: f"{purchase.injection_node} → {purchase.withdrawal_node}",
    ),
    *FIGURES,
    # An order by the stored status would give away decisions that are not published yet.
    Column(
        "status", gettext_lazy("State"), value=lambda purchase: purchase.published_status.label, sorts=False
    ),
)


@public
def auction_requests(request: HttpRequest, code: str) -> HttpResponseBase:
    auction, user = called_or_404(code), request.user
    listed = parties.listed_requests(auction).select_related("agent")
    search = ("code", "agent__code", "injection_node", "withdrawal_node")
    listing = Listing(request, listed, LISTED_COLUMNS, name=f"{_('Requests')} {auction}", search=search)
    if export := listing.export():
        return export
    context = {"labels": call_terms.node_labels(call_terms.data_in_force(auction)), **listing.context()}
    if isinstance(user, User) and has_role(user, *AGENTS, *OVERSIGHT):
        records = parties.requests_for(user).filter(auction=auction).select_related("agent", "auction")
        if user.has_oversight and auction.lists_published_at:
            records = records.exclude(pk__in=parties.listed_requests(auction))
        context["records"] = [(purchase, parties.may_see_amounts(user, purchase)) for purchase in records]
    return auction_tab(request, auction, "requests", context)


@allow(*AGENTS)
def own_requests(request: SignedInRequest) -> HttpResponseBase:
    purchases = parties.requests_for(request.user).select_related("auction", "right").order_by("-pk")
    search = ("code", "reference", "injection_node", "withdrawal_node")
    listing = Listing(request, purchases, OWN_COLUMNS, name=_("My requests"), search=search)
    return listing.response("auctions/own_requests.html", {"open_auctions": Auction.objects.open()})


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
        "book": bid_books.book_of(auction),
        "trace": receipt_tracing.trace(purchase),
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
    receipt = get_object_or_404(parties.receipts_for(request.user), code=code)
    return documents.download(receipts.document_of(receipt))


@allow(*AGENTS, *OVERSIGHT)
def receipt_content(request: SignedInRequest, code: str) -> HttpResponseBase:
    """The very bytes whose SHA-256 the receipt states."""
    content = canonical_json(get_object_or_404(parties.receipts_for(request.user), code=code).content)
    return documents.attachment(name=f"{code}.json", content=content, content_type="application/json")


@public
def bid_book(request: HttpRequest, code: str) -> HttpResponseBase:
    if book := bid_books.book_of(called_or_404(code)):
        return documents.download(book.document)
    raise Http404


@public
def lists_document(request: HttpRequest, code: str) -> HttpResponseBase:
    if document := called_or_404(code).lists_document:
        return documents.download(document)
    raise Http404
