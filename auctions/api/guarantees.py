"""Guarantees."""

from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from auctions import guarantees, parties
from auctions.api.calls import AUCTION, called
from auctions.api.requests import READERS
from auctions.filing import MAX_AMOUNT_USD
from auctions.models import Auction, Guarantee
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Day, Scan, Usd
from market.api.serializers import Body, Record
from market.models import Document, Scope
from market.money import CENT

api = Endpoints("Guarantees")
GUARANTEE = "guarantees/<slug:code>"


class GuaranteeSerializer(Record):
    state = serializers.ChoiceField(Guarantee.State.choices)

    class Meta:
        model = Guarantee
        fields = ["code", "auction", "agent", "purpose", "state", "kind", "issuer", "reference", "value_usd"]
        fields += ["executed_usd", "expires_on", "proof", "lodged_at", "released_at", "review", "review_note"]


class GuaranteeInUseSerializer(GuaranteeSerializer):
    committed_usd = serializers.SerializerMethodField(help_text="What its requests hold of it.")

    class Meta(GuaranteeSerializer.Meta):
        fields = [*GuaranteeSerializer.Meta.fields, "committed_usd"]

    @extend_schema_field(Usd())
    def get_committed_usd(self, guarantee: Guarantee) -> str:
        return Usd().to_representation(guarantees.committed(guarantee))


class InstrumentSerializer(Body):
    kind = serializers.ChoiceField(Guarantee.Kind.choices)
    issuer = serializers.CharField(max_length=120)
    reference = serializers.CharField(max_length=60)
    value_usd = Usd(validators=[MinValueValidator(CENT), MaxValueValidator(MAX_AMOUNT_USD)])
    expires_on = Day(required=False, allow_null=True, help_text="Needed unless it is a cash deposit.")
    proof = Scan()


class GuaranteeFilter(FilterSet):
    auction = CharFilter("auction__code")
    agent = CharFilter("agent__code")

    class Meta:
        model = Guarantee
        fields = ["purpose", "kind", "review"]


@api.lists("guarantees/", GuaranteeSerializer, roles=READERS, filters=GuaranteeFilter, named="guarantees")
def guarantee_list(request: SignedInRequest) -> QuerySet[Guarantee]:
    """Your agent's guarantees. The EOR and the regulator read them after the close."""
    return parties.guarantees_for(request.user)


@api.reads(f"{GUARANTEE}/", GuaranteeInUseSerializer, roles=READERS)
def guarantee(request: SignedInRequest, code: str) -> Guarantee:
    """A guarantee."""
    return get_object_or_404(parties.guarantees_for(request.user), code=code)


@api.downloads(f"{GUARANTEE}/proof/", "*/*", roles=READERS)
def guarantee_proof(request: SignedInRequest, code: str) -> Document:
    """Its proof."""
    return get_object_or_404(parties.guarantees_for(request.user), code=code).proof


@api.writes(
    f"{AUCTION}/guarantees/", InstrumentSerializer, GuaranteeSerializer, scope=Scope.FILING, about=called
)
def lodge_guarantee(request: SignedInRequest, auction: Auction, **instrument: Any) -> Guarantee:
    """Lodge a guarantee for requests in an auction (3.2.7)."""
    return guarantees.lodge(
        actor=request.user, auction=auction, instrument=guarantees.Instrument(**instrument)
    )


@api.writes(
    f"{GUARANTEE}/replace/", InstrumentSerializer, GuaranteeSerializer, scope=Scope.FILING, about=guarantee
)
def replace_guarantee(request: SignedInRequest, old: Guarantee, **instrument: Any) -> Guarantee:
    """Lodge a guarantee that takes over the requests of another."""
    return guarantees.lodge(
        actor=request.user, auction=old.auction, instrument=guarantees.Instrument(**instrument), replaces=old
    )


@api.writes(
    f"{GUARANTEE}/withdraw/", None, GuaranteeSerializer, scope=Scope.FILING, about=guarantee, status=200
)
def withdraw_guarantee(request: SignedInRequest, held: Guarantee) -> Guarantee:
    """Withdraw a guarantee that backs no request."""
    guarantees.withdraw(actor=request.user, guarantee=held)
    return Guarantee.objects.get(pk=held.pk)
