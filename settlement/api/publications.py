"""What settlement publishes: conciliations, the DTER and certificates of ownership."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from auctions.api.calls import AUCTION
from auctions.api.requests import READERS
from auctions.api.rights import RightSerializer
from market.access import SignedInRequest
from market.api.endpoints import PUBLIC, Endpoints
from market.api.fields import Month, Usd
from market.api.filters import MonthFilter
from market.api.serializers import Record
from market.documents import PDF, XLSX
from market.models import Document
from settlement import certificates, parties, sections
from settlement.models import Certificate, Conciliation, Dter
from settlement.views.auctions import awarded_or_404

api = Endpoints("Settlement publications")
DTER = "dters/<iso_month:month>/<int:version>"


class SectionRowSerializer(serializers.Serializer):
    texts = serializers.ListField(child=serializers.CharField())
    amounts_usd = serializers.ListField(child=Usd())


class SectionSerializer(serializers.Serializer):
    key = serializers.ChoiceField(list(sections.LAYOUTS))
    title = serializers.CharField()
    text_headers = serializers.ListField(child=serializers.CharField())
    amount_headers = serializers.ListField(child=serializers.CharField())
    rows = SectionRowSerializer(many=True)
    totals_usd = serializers.ListField(child=Usd(), source="totals")


@extend_schema_field(SectionSerializer(many=True))
class Sections(serializers.Field):
    def to_representation(self, value: sections.Stored) -> Any:
        return SectionSerializer(list(self._tables(value)), many=True).data

    def _tables(self, stored: sections.Stored) -> Iterator[dict[str, Any]]:
        for section in sections.shown(stored):
            yield vars(section) | {
                "rows": [{"texts": texts, "amounts_usd": usd} for texts, usd in section.rows]
            }


class AuctionConciliationSerializer(Record):
    sections = Sections()

    class Meta:
        model = Conciliation
        fields = ["auction", "version", "ivdt_usd", "published_at", "sections"]


class DterSerializer(Record):
    month = Month()

    class Meta:
        model = Dter
        fields = ["month", "version", "published_at"]


class DterContentSerializer(DterSerializer):
    sections = Sections()

    class Meta(DterSerializer.Meta):
        fields = [*DterSerializer.Meta.fields, "sections"]


class OwnershipCertificateSerializer(Record):
    right = RightSerializer()
    validity = serializers.SerializerMethodField()

    class Meta:
        model = Certificate
        fields = ["code", "validity", "issued_at", "document", "right"]
        related = ["right__debt", "right__auction", "right__agent"]

    @extend_schema_field(serializers.ChoiceField(certificates.Validity.choices))
    def get_validity(self, certificate: Certificate) -> str:
        return certificates.validity(certificate)


class DterFilter(FilterSet):
    month = MonthFilter()

    class Meta:
        model = Dter
        fields: list[str] = []


class CertificateFilter(FilterSet):
    auction = CharFilter("right__auction__code")
    agent = CharFilter("right__agent__code")
    right = CharFilter("right__code")

    class Meta:
        model = Certificate
        fields: list[str] = []


@api.lists(f"{AUCTION}/conciliations/", AuctionConciliationSerializer, roles=PUBLIC)
def auction_conciliations(request: HttpRequest, code: str) -> QuerySet[Conciliation]:
    """Each version of an auction's conciliation (3.5.1). The last one stands."""
    return awarded_or_404(code).conciliations.all()


@api.downloads(f"{AUCTION}/conciliations/<int:version>/conciliation.pdf", PDF, roles=PUBLIC)
def auction_conciliation_document(request: HttpRequest, code: str, version: int) -> Document:
    """A conciliation as it was issued."""
    return get_object_or_404(awarded_or_404(code).conciliations, version=version).document


@api.lists("dters/", DterSerializer, roles=PUBLIC, filters=DterFilter)
def dters(request: HttpRequest) -> QuerySet[Dter]:
    """The monthly DTER-DT (3.5.2), newest first."""
    return Dter.objects.defer("sections")


@api.reads(f"{DTER}/", DterContentSerializer, roles=PUBLIC)
def dter(request: HttpRequest, month: date, version: int) -> Dter:
    """A DTER-DT with its tables."""
    return get_object_or_404(Dter, month=month, version=version)


@api.downloads(f"{DTER}/dter.pdf", PDF, roles=PUBLIC)
def dter_document(request: HttpRequest, month: date, version: int) -> Document:
    """A DTER-DT as it was issued."""
    return dter(request, month, version).document


@api.downloads(f"{DTER}/dter.xlsx", XLSX, roles=PUBLIC)
def dter_workbook(request: HttpRequest, month: date, version: int) -> Document:
    """A DTER-DT as a workbook."""
    return dter(request, month, version).workbook


@api.lists("ownership-certificates/", OwnershipCertificateSerializer, roles=PUBLIC, filters=CertificateFilter)
def ownership_certificates(request: HttpRequest) -> QuerySet[Certificate]:
    """The certificates of ownership (3.9.1)."""
    return Certificate.objects.prefetch_related("right__months")


@api.reads("ownership-certificates/<slug:code>/", OwnershipCertificateSerializer, roles=PUBLIC)
def ownership_certificate(request: HttpRequest, code: str) -> Certificate:
    """Whether a certificate's right stands, and the hash of its PDF."""
    return get_object_or_404(Certificate, code=code)


@api.downloads("ownership-certificates/<slug:code>/certificate.pdf", PDF, roles=READERS)
def ownership_certificate_document(request: SignedInRequest, code: str) -> Document:
    """A certificate of your own, as it was issued."""
    return get_object_or_404(parties.certificates_for(request.user), code=code).document
