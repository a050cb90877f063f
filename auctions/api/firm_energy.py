"""Firm-energy certificates."""

from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, FilterSet
from rest_framework import serializers

from auctions import firm_energy, parties
from auctions.filing import MAX_MW
from auctions.models import FirmEnergyCertificate
from auctions.views.firm_energy import READERS
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Code, Day, Mw, Scan
from market.api.serializers import Body, Record
from market.models import Agent, Document, Scope

api = Endpoints("Firm-energy certificates")
ALL = "firm-energy-certificates"
ONE = f"{ALL}/<slug:code>"


class FirmEnergyCertificateSerializer(Record):
    first_day = Day(source="valid_from", help_text="Of its validity.")
    last_day = Day(source="valid_to")

    class Meta:
        model = FirmEnergyCertificate
        fields = ["code", "filed_by", "holder", "area", "side", "reference", "issued_on", "issued_in"]
        fields += ["first_day", "last_day", "max_mwh", "injection_node", "withdrawal_node", "scan"]
        fields += ["filed_at", "review", "review_note", "reviewed_at"]


class CertificateContentSerializer(Body):
    side = serializers.ChoiceField(FirmEnergyCertificate.Side.choices)
    holder = Code(lambda user: Agent.objects.all(), help_text="The agent that it names.")
    reference = serializers.CharField(max_length=60)
    issued_on = Day()
    issued_in = serializers.CharField(max_length=120)
    first_day = Day(source="valid_from", help_text="Of its validity.")
    last_day = Day(source="valid_to")
    max_mwh = Mw(
        validators=[MinValueValidator(Decimal("0.001")), MaxValueValidator(MAX_MW)], help_text="In each hour."
    )
    injection_node = serializers.CharField(max_length=100)
    withdrawal_node = serializers.CharField(max_length=100)
    scan = Scan()


class ConfirmationSerializer(Body):
    is_confirmed = serializers.BooleanField(source="is_valid")
    note = serializers.CharField(max_length=2000, default="", allow_blank=True, help_text="Needed for a no.")


class CertificateFilter(FilterSet):
    holder = CharFilter("holder__code")

    class Meta:
        model = FirmEnergyCertificate
        fields = ["side", "review", "injection_node", "withdrawal_node"]


@api.lists(f"{ALL}/", FirmEnergyCertificateSerializer, roles=READERS, filters=CertificateFilter)
def firm_energy_certificates(request: SignedInRequest) -> QuerySet[FirmEnergyCertificate]:
    """Those that your agent registered or, for an authority, that its country issued."""
    return parties.certificates_for(request.user)


@api.writes(f"{ALL}/", CertificateContentSerializer, FirmEnergyCertificateSerializer, scope=Scope.FILING)
def register_firm_energy_certificate(request: SignedInRequest, **content: Any) -> FirmEnergyCertificate:
    """Register a certificate (3.2.8). Its authority is asked to confirm it."""
    return firm_energy.register(actor=request.user, content=firm_energy.CertificateContent(**content))


@api.reads(f"{ONE}/", FirmEnergyCertificateSerializer, roles=READERS)
def firm_energy_certificate(request: SignedInRequest, code: str) -> FirmEnergyCertificate:
    """A certificate."""
    return get_object_or_404(parties.certificates_for(request.user), code=code)


@api.downloads(f"{ONE}/scan/", "*/*", roles=READERS)
def firm_energy_scan(request: SignedInRequest, code: str) -> Document:
    """Its signed and sealed copy."""
    return get_object_or_404(parties.certificates_for(request.user), code=code).scan


@api.writes(
    f"{ONE}/review/",
    ConfirmationSerializer,
    FirmEnergyCertificateSerializer,
    scope=Scope.CONFIRMATIONS,
    about=firm_energy_certificate,
    status=200,
)
def review_firm_energy_certificate(
    request: SignedInRequest, certificate: FirmEnergyCertificate, **answer: Any
) -> FirmEnergyCertificate:
    """Say whether the authority issued it (3.2.9)."""
    firm_energy.review(actor=request.user, certificate=certificate, **answer)
    return FirmEnergyCertificate.objects.get(pk=certificate.pk)
