"""Reading requests and their receipts."""

from typing import Any

from django.db.models import Q, QuerySet
from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, ChoiceFilter, FilterSet
from rest_framework import serializers

from auctions import guarantees, parties, verification
from auctions.api.calls import AUCTION
from auctions.models import PurchaseRequest, Receipt, RightKind
from auctions.receipts import document_of
from auctions.views.lookups import called_or_404
from market import documents
from market.access import SignedInRequest
from market.api.endpoints import PUBLIC, Endpoints
from market.api.fields import Mw, Text, Usd
from market.api.serializers import Record
from market.hashing import canonical_json
from market.models import AGENTS, OVERSIGHT, Document

api = Endpoints("Requests")
READERS = (*AGENTS, *OVERSIGHT)
BID = ["kind", "injection_node", "withdrawal_node", "mw", "amount_usd"]
SEALED = ["amount_usd", "reference", "guarantee", "guarantee_needed_usd", "guarantee_released_at"]
Status = PurchaseRequest.Status


class ListedRequestSerializer(Record):
    class Meta:
        model = PurchaseRequest
        fields = ["code", "auction", "agent", "state", *BID, "rejection_numeral"]


class PurchaseRequestSerializer(Record):
    is_sealed = serializers.SerializerMethodField(help_text=f"If so, these are null: {', '.join(SEALED)}.")
    amount_usd = Usd(allow_null=True, help_text="For all the MW and all the months.")
    reference = serializers.CharField(allow_null=True, help_text="The agent's own name for it.")
    guarantee_needed_usd = Usd(allow_null=True)

    class Meta:
        model = PurchaseRequest
        fields = ["code", "auction", "agent", "state", "filed_at", "is_sealed", *BID, *SEALED[1:]]
        fields += ["seller_certificate", "buyer_certificate", "rejection_numeral", "rejection_reason"]

    def get_is_sealed(self, purchase: PurchaseRequest) -> bool:
        return not parties.may_see_amounts(self.reader, purchase)

    def to_representation(self, instance: PurchaseRequest) -> dict[str, Any]:
        shown = super().to_representation(instance)
        shown["guarantee_needed_usd"] = Usd().to_representation(guarantees.needed_for(instance))
        if not self.reader.has_oversight and instance.published_status != instance.status:
            shown |= {"state": instance.published_status, "rejection_numeral": "", "rejection_reason": ""}
        return shown | dict.fromkeys(SEALED) if shown["is_sealed"] else shown


class ReceiptedOfferSerializer(serializers.Serializer):
    reference = serializers.CharField()
    kind = serializers.ChoiceField(RightKind.choices)
    injection_node = serializers.CharField()
    withdrawal_node = serializers.CharField()
    mw = Mw()
    amount_usd = Usd()


class ReceiptSerializer(Record):
    is_late = serializers.BooleanField(help_text="If so, what was sent is recorded but invalid (3.2.4).")
    offer = ReceiptedOfferSerializer(source="content.offer")

    class Meta:
        model = Receipt
        fields = ["code", "request", "act", "is_late", "received_at", "sent_by", "offer", "sha256"]


class CheckSerializer(serializers.Serializer):
    numeral = serializers.CharField()
    field = serializers.CharField()
    state = serializers.ChoiceField(["passed", "failed", "pending", "note"])
    text = Text()


class ChecklistSerializer(serializers.Serializer):
    request = serializers.CharField(source="purchase.code")
    state = serializers.ChoiceField(Status.choices, source="purchase.status")
    checks = CheckSerializer(many=True)


class ListFilter(FilterSet):
    agent = CharFilter("agent__code")
    state = ChoiceFilter("status", choices=Status.choices)

    class Meta:
        model = PurchaseRequest
        fields = ["kind", "injection_node", "withdrawal_node"]


class RequestFilter(ListFilter):
    """No filter may tell what the records themselves would hide."""

    auction = CharFilter("auction__code")
    state = ChoiceFilter(choices=Status.choices, method="as_published")
    reference = CharFilter(method="own_reference", help_text="Among your own requests.")

    def as_published(self, requests: QuerySet, name: str, status: str) -> QuerySet:
        if self.request.user.has_oversight:
            return requests.filter(status=status)
        undisclosed = Q(decided_at__isnull=False, auction__lists_published_at=None)
        has_it = Q(status=status)
        return requests.filter(has_it | undisclosed if status == Status.FILED else has_it & ~undisclosed)

    def own_reference(self, requests: QuerySet, name: str, reference: str) -> QuerySet:
        return requests.filter(reference=reference, agent=self.request.user.agent_id)


class ReceiptFilter(FilterSet):
    auction = CharFilter("request__auction__code")
    request = CharFilter("request__code")

    class Meta:
        model = Receipt
        fields = ["act"]


@api.lists("requests/", PurchaseRequestSerializer, roles=READERS, filters=RequestFilter)
def purchase_requests(request: SignedInRequest) -> QuerySet[PurchaseRequest]:
    """Your agent's requests. The regulator reads everyone's once their auction has closed."""
    return parties.requests_for(request.user)


@api.reads("requests/<slug:code>/", PurchaseRequestSerializer, roles=READERS)
def purchase_request(request: SignedInRequest, code: str) -> PurchaseRequest:
    """A request as it now stands. For its agent it stays `filed` until the lists are published."""
    return get_object_or_404(parties.requests_for(request.user), code=code)


@api.lists(f"{AUCTION}/lists/", ListedRequestSerializer, roles=PUBLIC, filters=ListFilter)
def listed_requests(request: HttpRequest, code: str) -> QuerySet[PurchaseRequest]:
    """The accepted and rejected requests, once the lists are published (3.2.10)."""
    return parties.listed_requests(called_or_404(code))


@api.lists(f"{AUCTION}/checklists/", ChecklistSerializer, roles=OVERSIGHT)
def checklists(request: SignedInRequest, code: str) -> list[verification.Checklist]:
    """The checks on each request, from the close until the final award (3.2.9)."""
    auction = called_or_404(code)
    return verification.checklists(auction) if auction.is_closed and not auction.awarded_at else []


@api.lists("receipts/", ReceiptSerializer, roles=READERS, filters=ReceiptFilter)
def receipts(request: SignedInRequest) -> QuerySet[Receipt]:
    """The receipt of each filing, replacement and withdrawal (3.2.5)."""
    return parties.receipts_for(request.user)


@api.reads("receipts/<slug:code>/", ReceiptSerializer, roles=READERS)
def receipt(request: SignedInRequest, code: str) -> Receipt:
    """A receipt."""
    return get_object_or_404(parties.receipts_for(request.user), code=code)


@api.downloads("receipts/<slug:code>/receipt.pdf", documents.PDF, roles=READERS)
def receipt_document(request: SignedInRequest, code: str) -> Document:
    """The receipt as it was issued."""
    return document_of(receipt(request, code))


@api.downloads("receipts/<slug:code>/content.json", "application/json", roles=READERS)
def receipt_content(request: SignedInRequest, code: str) -> FileResponse:
    """The very bytes whose SHA-256 the receipt states."""
    content = canonical_json(receipt(request, code).content)
    return documents.attachment(name=f"{code}.json", content=content, content_type="application/json")
