"""Conciliations of deviations. An operator reads its own area's part of those that are published."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import F, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django_filters import FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from deviations import conciliations, differences, parties, periods, statements
from deviations.arithmetic import FaultRole, NetRule
from deviations.evidence import Origin
from deviations.models import ConciliatedDay, Conciliation, Statement
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Figure, Price, Usd
from market.api.filters import DayFilter, FlagFilter
from market.api.serializers import Record
from market.documents import PDF, XLSX
from market.models import Document, User

api = Endpoints("Conciliation of deviations")
ONE = "deviations/conciliations/<int:id>"


def _own_areas(reader: User) -> list[str]:
    return [area.code for area in parties.areas_for(reader)]


class AreaTotalSerializer(serializers.Serializer):
    area = serializers.CharField()
    deviation_mwh = Figure(help_text="Positive if it exported more than was scheduled.")
    amount_usd = Usd()
    share_usd = Usd(help_text="Of the net.")
    total_usd = Usd(help_text="Positive if it is a credit.")


@extend_schema_field(AreaTotalSerializer(many=True))
class OwnTotals(serializers.Field):
    @cached_property
    def areas(self) -> list[str]:
        return _own_areas(self.context["request"].user)

    def to_representation(self, value: periods.Totals) -> Any:
        rows = [{"area": area, **value[area]} for area in self.areas if area in value]
        return AreaTotalSerializer(rows, many=True).data


class DeviationStatementSerializer(Record):
    class Meta:
        model = Statement
        fields = ["version", "reason", "published_at"]


class DeviationConciliationSerializer(Record):
    statement = DeviationStatementSerializer(allow_null=True, help_text="Null for a draft.")
    totals = OwnTotals()

    class Meta:
        model = Conciliation
        fields = ["id", "code", "first_day", "last_day", "finished_at", "statement", "held_count", "totals"]
        fields += ["sha256"]


class ConciliatedDaySerializer(Record):
    totals = OwnTotals()
    held_periods = serializers.ListField(child=serializers.IntegerField())
    fault_periods = serializers.ListField(child=serializers.IntegerField())

    class Meta:
        model = ConciliatedDay
        fields = ["day", "totals", "held_periods", "fault_periods"]


class TieFlowSerializer(serializers.Serializer):
    line = serializers.CharField()
    point = serializers.IntegerField()
    scheduled_mwh = Figure()
    metered_mwh = Figure()
    origin = serializers.ChoiceField(Origin.choices)
    basis = serializers.CharField(help_text="The meter's serial number, or the days that were averaged.")


class NodeDeviationSerializer(serializers.Serializer):
    node = serializers.CharField()
    deviation_mwh = Figure()
    price_usd_per_mwh = Price(source="price", allow_null=True)
    price_origin = serializers.ChoiceField(Origin.choices, source="origin", allow_null=True)
    lines = TieFlowSerializer(many=True)


class AreaPeriodSerializer(AreaTotalSerializer):
    role = serializers.ChoiceField([role.value for role in FaultRole])
    price_usd_per_mwh = Price(source="price", allow_null=True)
    factor = serializers.IntegerField()
    nodes = NodeDeviationSerializer(many=True)


class PeriodHoldSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(periods.Hold.choices)
    area = serializers.CharField()
    point = serializers.IntegerField()
    place = serializers.CharField(help_text="A line or a node.")


class ConciliatedPeriodSerializer(serializers.Serializer):
    period = serializers.IntegerField()
    is_held = serializers.BooleanField(help_text="By any area.")
    holds = PeriodHoldSerializer(many=True)
    faults = serializers.ListField(child=serializers.CharField(), help_text="Codes of disturbances.")
    net_usd = Usd(allow_null=True)
    net_rule = serializers.ChoiceField([rule.value for rule in NetRule], allow_null=True)
    areas = AreaPeriodSerializer(many=True)


class DifferenceSerializer(serializers.Serializer):
    area = serializers.CharField()
    day = serializers.DateField()
    period = serializers.IntegerField()
    before_usd = Usd(allow_null=True, help_text="Null if the period was held.")
    after_usd = Usd(allow_null=True)
    change_usd = Usd()


class StatementQuery(serializers.Serializer):
    area = serializers.CharField(required=False, max_length=3, help_text="Yours, or all, unless given.")


class ConciliationFilter(FilterSet):
    is_daily = FlagFilter(method="daily_or_not")
    from_day = DayFilter("last_day", "gte")
    to_day = DayFilter("first_day", "lte")

    class Meta:
        model = Conciliation
        fields = ["code"]

    def daily_or_not(self, found: QuerySet, name: str, is_daily: bool) -> QuerySet:
        return (found.filter if is_daily else found.exclude)(first_day=F("last_day"))


@api.lists(
    "deviations/conciliations/",
    DeviationConciliationSerializer,
    roles=parties.READERS,
    filters=ConciliationFilter,
)
def deviation_conciliations(request: SignedInRequest) -> QuerySet[Conciliation]:
    """The conciliations, newest first. Of one code, the statement with the highest version stands."""
    return parties.conciliations_for(request.user)


@api.reads(f"{ONE}/", DeviationConciliationSerializer, roles=parties.READERS)
def deviation_conciliation(request: SignedInRequest, id: int) -> Conciliation:
    """A conciliation."""
    return get_object_or_404(parties.conciliations_for(request.user), pk=id)


@api.lists(f"{ONE}/days/", ConciliatedDaySerializer, roles=parties.READERS)
def conciliated_days(request: SignedInRequest, id: int) -> QuerySet[ConciliatedDay]:
    """Its totals by day."""
    return deviation_conciliation(request, id).days.all()


@api.lists(f"{ONE}/days/<iso_day:day>/periods/", ConciliatedPeriodSerializer, roles=parties.READERS)
def conciliated_periods(request: SignedInRequest, id: int, day: date) -> list[periods.Record]:
    """A day's periods, down to each tie line's schedule and reading."""
    areas = _own_areas(request.user)

    def own(rows: Iterable[periods.Record]) -> list[periods.Record]:
        return [row for row in rows if row["area"] in areas]

    return [
        record
        | {"is_held": bool(record["holds"]), "holds": own(record["holds"]), "areas": own(record["areas"])}
        for record in conciliations.periods_of(get_object_or_404(conciliated_days(request, id), day=day))
    ]


@api.lists(f"{ONE}/changes/", DifferenceSerializer, roles=parties.READERS)
def conciliation_changes(request: SignedInRequest, id: int) -> list[differences.Difference]:
    """The totals that differ from the version published before it."""
    found = deviation_conciliation(request, id)
    if found.finished_at is None or (previous := differences.previous_statement(found)) is None:
        raise Http404
    return list(differences.by_period(previous.conciliation, found, areas=_own_areas(request.user)))


@api.downloads(f"{ONE}/statement.pdf", PDF, roles=parties.READERS, query=StatementQuery)
def deviation_statement_document(request: SignedInRequest, id: int, area: str = "") -> Document:
    """Its statement as it was issued."""
    return _file(request.user, id, area, "pdf")


@api.downloads(f"{ONE}/statement.xlsx", XLSX, roles=parties.READERS, query=StatementQuery)
def deviation_statement_workbook(request: SignedInRequest, id: int, area: str = "") -> Document:
    """Its statement as a workbook."""
    return _file(request.user, id, area, "xlsx")


def _file(reader: User, conciliation: int, area: str, extension: str) -> Document:
    return statements.file_of(
        reader=reader,
        statement=get_object_or_404(Statement, conciliation__pk=conciliation),
        area=get_object_or_404(parties.areas_for(reader), code=area) if area else reader.area,
        extension=extension,
    )
