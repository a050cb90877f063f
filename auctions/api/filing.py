"""Filing, replacing and withdrawing requests."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from auctions import call_terms, filing, guarantees, parties, request_sheets, requirements
from auctions.api.calls import AUCTION, called
from auctions.api.requests import ReceiptSerializer, purchase_request
from auctions.models import Auction, PurchaseRequest, Receipt, RightKind
from market import clock
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.errors import ApiError, messages_by_field, problems_in
from market.api.fields import Code, Mw, Spreadsheet, Usd
from market.api.idempotency import receipt_key
from market.api.serializers import Body
from market.errors import RuleError
from market.models import Role, Scope

api = Endpoints("Filing")
REQUEST = "requests/<slug:code>"


class PathSerializer(Body):
    injection_node = serializers.CharField(max_length=100)
    withdrawal_node = serializers.CharField(max_length=100)
    mw = Mw()


class BidSerializer(PathSerializer):
    kind = serializers.ChoiceField(RightKind.choices)
    amount_usd = Usd(help_text="For all the MW and all the months.")


class OfferSerializer(BidSerializer):
    guarantee = Code(parties.guarantees_for, required=False, allow_null=True)
    seller_certificate = Code(
        parties.certificates_for, required=False, allow_null=True, help_text="For a DF."
    )
    buyer_certificate = Code(parties.certificates_for, required=False, allow_null=True, help_text="For a DF.")
    reference = serializers.CharField(
        max_length=40, required=False, allow_blank=True, help_text="Your own name for it."
    )


class BatchSerializer(Body):
    requests = serializers.ListSerializer[Any](
        child=OfferSerializer(),
        allow_empty=False,
        max_length=request_sheets.MAX_REQUESTS,
        help_text=f"From 1 to {request_sheets.MAX_REQUESTS}.",
    )


class FormUploadSerializer(Body):
    file = Spreadsheet()


class ReceiptsSerializer(serializers.Serializer):
    receipts = ReceiptSerializer(many=True, help_text="In the order of the requests.")


class QuotedBidSerializer(PathSerializer):
    amount_usd = Usd(required=False, help_text="The minimum unless given.")


class QuoteSerializer(serializers.Serializer):
    minimum_amount_usd = Usd()
    guarantee_percent = serializers.IntegerField()
    guarantee_needed_usd = Usd()


@api.writes(f"{AUCTION}/requests/", OfferSerializer, ReceiptSerializer, scope=Scope.FILING, about=called)
def file_request(request: SignedInRequest, auction: Auction, **offer: Any) -> Receipt:
    """File a request (3.2.4).

    One that comes after the close is recorded as invalid and still gets a receipt: check `is_late`.
    """
    return filing.file_request(
        actor=request.user, auction=auction, offer=filing.Offer(**offer), key=receipt_key(request)
    )


@api.writes(
    f"{AUCTION}/requests/batch/", BatchSerializer, ReceiptsSerializer, scope=Scope.FILING, about=called
)
def file_requests(request: SignedInRequest, auction: Auction, requests: list[Any]) -> dict[str, Any]:
    """File several requests at one moment: all of them, or none."""
    offers = [filing.Offer(**offer) for offer in requests]
    try:
        filed = filing.file_requests(
            actor=request.user, auction=auction, offers=offers, key=receipt_key(request)
        )
    except filing.BatchError as error:
        refusals = {position: messages_by_field(refusal) for position, refusal in error.refusals.items()}
        raise ApiError(422, problems=problems_in(refusals, "requests")) from None
    return {"receipts": filed}


@api.writes(
    f"{AUCTION}/requests/upload/", FormUploadSerializer, ReceiptsSerializer, scope=Scope.FILING, about=called
)
def upload_requests(request: SignedInRequest, auction: Auction, file: tuple[str, bytes]) -> dict[str, Any]:
    """File the requests of a completed form: all of them, or none."""
    name, content = file
    filed = request_sheets.file_sheet(
        actor=request.user, auction=auction, name=name, content=content, key=receipt_key(request)
    )
    return {"receipts": filed}


@api.writes(
    f"{REQUEST}/replace/", OfferSerializer, ReceiptSerializer, scope=Scope.FILING, about=purchase_request
)
def replace_request(request: SignedInRequest, purchase: PurchaseRequest, **offer: Any) -> Receipt:
    """Put a whole new version in place of a request.

    After the close, the receipt has `is_late` and the last version stands.
    """
    return filing.replace_request(
        actor=request.user, purchase=purchase, offer=filing.Offer(**offer), key=receipt_key(request)
    )


@api.writes(f"{REQUEST}/withdraw/", None, ReceiptSerializer, scope=Scope.FILING, about=purchase_request)
def withdraw_request(request: SignedInRequest, purchase: PurchaseRequest) -> Receipt:
    """Withdraw a request before the close."""
    return filing.withdraw_request(actor=request.user, purchase=purchase, key=receipt_key(request))


@api.calculates(f"{AUCTION}/quote/", QuotedBidSerializer, QuoteSerializer, roles=(Role.TRADER,), about=called)
def quote(
    request: SignedInRequest,
    auction: Auction,
    *,
    mw: Decimal,
    amount_usd: Decimal | None = None,
    **nodes: str,
) -> dict[str, Any]:
    """The minimum price of a request (3.4.2) and the guarantee that it needs.

    It changes nothing. It is a POST so that amounts stay out of addresses and their logs.
    """
    filing.ensure_in_range(mw=mw, amount_usd=amount_usd or Decimal(0))
    enabled = call_terms.enabled_nodes(call_terms.data_in_force(auction))
    if unknown := [field for field, node in nodes.items() if node not in enabled]:
        raise RuleError(
            dict.fromkeys(unknown, _("Give the code of a node that this auction's call enabled."))
        )
    least = requirements.least_amount(auction, mw=mw, **nodes)
    agent = parties.acting_agent(request.user)
    percent = guarantees.percent_needed(agent=agent, term=auction.term, on=clock.today())
    return {
        "minimum_amount_usd": least,
        "guarantee_percent": percent,
        "guarantee_needed_usd": guarantees.amount_needed(
            least if amount_usd is None else amount_usd, percent
        ),
    }
