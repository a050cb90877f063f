"""Operating records and their breaches under the 2002 rules (RTMER, Anexo A)."""

from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, FilterSet
from rest_framework import serializers

from deviations import parties
from deviations.api.figures import SubmissionSerializer
from deviations.criteria import links, records, shedding, sheets
from deviations.models import Breach, CriteriaDay, RecordKind
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Day, Figure, Spreadsheet
from market.api.filters import DayFilter
from market.api.serializers import Body, Record
from market.documents import XLSX
from market.models import Scope

api = Endpoints("2002 rules: operating criteria")
ALL = "rules-2002/criteria"


class CriteriaDaySerializer(Record):
    submission = SubmissionSerializer()

    class Meta:
        model = CriteriaDay
        fields = ["id", "area", "kind", "day", "version", "record_count", "emergency_count", "submission"]
        related = ["submission__sent_by"]


class OperatingRecordsSerializer(CriteriaDaySerializer):
    records = serializers.ListField(child=serializers.DictField(), help_text="By the name of each column.")

    class Meta(CriteriaDaySerializer.Meta):
        fields = [*CriteriaDaySerializer.Meta.fields, "records"]


class BreachSerializer(Record):
    area = serializers.CharField(source="source.area_id")
    worst = Figure()
    limit = Figure()
    unit = serializers.CharField(help_text="Hz, or % of the nominal voltage or of demand.")
    disturbances = serializers.SerializerMethodField(help_text="The codes of those that it coincides with.")

    class Meta:
        model = Breach
        fields = [
            "area",
            "criterion",
            "node",
            "first_at",
            "last_at",
            "record_count",
            "worst",
            "limit",
            "unit",
        ]
        fields += ["in_emergency", "is_past_emergency_band", "disturbances"]

    @cached_property
    def links(self) -> links.Links:
        return links.Links(self.reader)

    def get_disturbances(self, breach: Breach) -> list[str]:
        return [disturbance.code for disturbance in self.links.of(breach)]


class SheddingStageSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    threshold_hz = Figure(allow_null=True)
    required_hz = Figure(allow_null=True)
    demand_percent = Figure(allow_null=True)
    required_percent = Figure(allow_null=True)
    relay_seconds = Figure(allow_null=True)
    differences = serializers.ListField(child=serializers.ChoiceField(shedding.Difference.choices))


class SheddingSchemeSerializer(serializers.Serializer):
    area = serializers.CharField()
    in_force_from = serializers.DateField()
    stages = SheddingStageSerializer(many=True)


class RecordsUploadSerializer(Body):
    kind = serializers.ChoiceField(RecordKind.choices)
    file = Spreadsheet()
    reason = serializers.CharField(
        max_length=2000, default="", allow_blank=True, help_text="Needed if it changes or drops a record."
    )


class RecordsTakenSerializer(serializers.Serializer):
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    records = serializers.IntegerField()
    changed_days = serializers.IntegerField(
        help_text="Each area's count apart. 0 if all had been sent before."
    )
    breaches = serializers.IntegerField()
    differing_stages = serializers.IntegerField(help_text="Of a load-shedding scheme.")


class KindQuery(serializers.Serializer):
    kind = serializers.ChoiceField(RecordKind.choices)


class SchemeQuery(serializers.Serializer):
    day = Day()


class CriteriaDayFilter(FilterSet):
    area = CharFilter("area_id")
    from_day = DayFilter("day", "gte")
    to_day = DayFilter("day", "lte")

    class Meta:
        model = CriteriaDay
        fields = ["kind"]


class BreachFilter(FilterSet):
    area = CharFilter("source__area_id")
    from_day = DayFilter("source__day", "gte")
    to_day = DayFilter("source__day", "lte")

    class Meta:
        model = Breach
        fields = ["criterion"]


@api.lists(f"{ALL}/records/", CriteriaDaySerializer, roles=parties.READERS, filters=CriteriaDayFilter)
def criteria_days(request: SignedInRequest) -> QuerySet[CriteriaDay]:
    """Every version of the days sent for your area, newest first."""
    return records.versions_for(request.user).defer("records").order_by("-pk")


@api.writes(f"{ALL}/records/", RecordsUploadSerializer, RecordsTakenSerializer, scope=Scope.RULES_2002)
def upload_operating_records(request: SignedInRequest, **sent: Any) -> records.Receipt:
    """Send voltages, frequencies, reserves or a load-shedding scheme. If a row is wrong, nothing is saved."""
    return records.upload(actor=request.user, **sent)


@api.downloads(f"{ALL}/records/form.xlsx", XLSX, roles=parties.READERS, query=KindQuery)
def operating_records_form(request: SignedInRequest, kind: str) -> FileResponse:
    """The blank table for one kind of record."""
    return sheets.blank_form(reader=request.user, kind=kind)


@api.reads(f"{ALL}/records/<int:id>/", OperatingRecordsSerializer, roles=parties.READERS)
def criteria_day(request: SignedInRequest, id: int) -> CriteriaDay:
    """One version of a day, with its records."""
    return get_object_or_404(criteria_days(request), pk=id)


@api.lists(f"{ALL}/breaches/", BreachSerializer, roles=parties.READERS, filters=BreachFilter)
def criteria_breaches(request: SignedInRequest) -> QuerySet[Breach]:
    """Where the records that stand for your area are past a limit of Anexo A."""
    return records.breaches_for(request.user)


@api.lists(f"{ALL}/disturbances/<slug:code>/breaches/", BreachSerializer, roles=parties.READERS)
def disturbance_breaches(request: SignedInRequest, code: str) -> QuerySet[Breach]:
    """The breaches that coincide with a disturbance."""
    disturbance = get_object_or_404(parties.disturbances_for(request.user), code=code)
    return links.breaches_during(reader=request.user, disturbance=disturbance)


@api.lists(f"{ALL}/schemes/", SheddingSchemeSerializer, roles=parties.READERS, query=SchemeQuery)
def shedding_schemes(request: SignedInRequest, day: date) -> list[dict[str, Any]]:
    """Your area's load-shedding scheme in force on a day, against the five stages."""
    return [
        {"area": area, "in_force_from": scheme.day, "stages": shedding.compare(scheme.records)}
        for area, scheme in records.schemes_in_force(reader=request.user, day=day).items()
    ]
