"""The 2002 rules. An operator reads its own area's part of the weeks that were shared."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django_filters import FilterSet
from rest_framework import serializers

from deviations import parties
from deviations.api.conciliations import StatementQuery
from deviations.arithmetic import FaultRole
from deviations.models import RecomputedWeek
from deviations.rules_2002 import records, rule_set, statements, toll_table, week_tables, weeks
from market import documents
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Figure, Mw, Mwh, Price, Spreadsheet, Usd
from market.api.filters import DayFilter
from market.api.serializers import Body, Record
from market.documents import PDF, XLSX
from market.models import OVERSIGHT, Document, Scope
from market.views.spreadsheets import workbook
from solver.rules_2002.borders import Rule
from solver.rules_2002.conciliation import Concept

api = Endpoints("2002 rules: prices and conciliation")
ALL = "rules-2002/weeks"
ONE = f"{ALL}/<int:id>"
BY_OVERSIGHT: dict[str, Any] = {"scope": Scope.RULES_2002, "roles": OVERSIGHT}
CONCEPTS = [concept.value for concept in Concept]


class Labelled(serializers.Serializer):
    rule_set = serializers.SerializerMethodField(help_text=f"Always `{rule_set.CODE}`.")

    def get_rule_set(self, _found: Any) -> str:
        return rule_set.CODE


class Week2002Serializer(Labelled, Record):
    code = serializers.CharField(source="__str__")
    first_day = serializers.DateField(source="starts_on")
    last_day = serializers.DateField(source="ends_on")
    sha256 = serializers.CharField(source="result.sha256", allow_null=True, help_text="Of its result.")

    class Meta:
        model = RecomputedWeek
        fields = ["rule_set", "id", "code", "first_day", "last_day", "version", "job", "finished_at"]
        fields += ["shared_at", "sha256"]


class Upload2002Serializer(Body):
    file = Spreadsheet()


class Comparison2002Serializer(serializers.Serializer):
    area = serializers.CharField()
    transitional_mwh = Mwh(help_text="The deviation under the 2002 rules.")
    transitional_usd = Usd()
    present_mwh = Mwh(help_text="The deviation under CRIE-68-2016.")
    present_usd = Usd()
    difference_usd = Usd(help_text="Present less transitional.")


class PeriodComparison2002Serializer(Comparison2002Serializer):
    role = serializers.ChoiceField([role.value for role in FaultRole])
    price_usd_per_mwh = Price(source="price", allow_null=True)
    factor = serializers.IntegerField()
    valued_usd = Usd()
    share_usd = Usd()


class Concept2002Serializer(serializers.Serializer):
    concept = serializers.ChoiceField(CONCEPTS)
    mwh = Mwh()
    amount_usd = Usd(allow_null=True, help_text="Positive if it is a credit, and null if it has no price.")


class Total2002Serializer(Labelled, Comparison2002Serializer):
    concepts = Concept2002Serializer(many=True)
    total_usd = Usd(help_text="Positive if it is a credit.")
    compensation_mwh = Mwh()


class Item2002Serializer(Concept2002Serializer):
    area = serializers.CharField()
    subject = serializers.CharField(help_text="An offer, a link or a border.")
    price_usd_per_mwh = Price(source="price", allow_null=True)
    compensation_mwh = Mwh()


class NodePrice2002Serializer(serializers.Serializer):
    node = serializers.CharField()
    price_usd_per_mwh = Price(source="price", allow_null=True)
    is_unique = serializers.BooleanField()
    lowest_usd_per_mwh = Price(source="lowest", allow_null=True, help_text="Null if it has no bound.")
    highest_usd_per_mwh = Price(source="highest", allow_null=True)


class Flow2002Serializer(serializers.Serializer):
    link = serializers.CharField()
    scheduled_mwh = Mwh(help_text="Positive to the south.")
    available_mwh = Mwh(allow_null=True, help_text="Null unless the link had a fault.")
    assigned_mwh = Mwh()


class Award2002Serializer(serializers.Serializer):
    offer = serializers.CharField(source="code")
    area = serializers.CharField()
    injection_node = serializers.CharField(allow_null=True)
    withdrawal_node = serializers.CharField(allow_null=True)
    mw = Mw()
    price_usd_per_mwh = Price(source="price")
    scheduled_mwh = Mwh()
    assigned_mwh = Mwh()


class Border2002Serializer(serializers.Serializer):
    border = serializers.CharField()
    north_area = serializers.CharField()
    south_area = serializers.CharField()
    north_mwh = Mwh(help_text="Like the others, positive to the south.")
    south_mwh = Mwh()
    metered_mwh = Mwh(help_text="At the border.")
    scheduled_mwh = Mwh()
    deviation_mwh = Mwh()
    rule = serializers.ChoiceField([rule.value for rule in Rule], help_text="The numeral of Anexo G.")
    price_usd_per_mwh = Price(source="price", allow_null=True)
    amount_usd = Usd(allow_null=True, help_text="The northern area's credit.")


class Period2002Serializer(Labelled):
    day = serializers.DateField()
    period = serializers.IntegerField()
    is_tied = serializers.BooleanField(help_text="Another dispatch is as good.")
    lacks = serializers.ListField(
        child=serializers.CharField(), default=list, help_text="`curves` and `fee`, if they count as zero."
    )
    faulted_areas = serializers.ListField(child=serializers.CharField())
    prices = NodePrice2002Serializer(many=True)
    flows = Flow2002Serializer(many=True)
    awards = Award2002Serializer(many=True)
    borders = Border2002Serializer(many=True)
    items = Item2002Serializer(many=True)
    compared = PeriodComparison2002Serializer(many=True)


class Annuity2002Serializer(serializers.Serializer):
    name = serializers.CharField()
    area = serializers.CharField(allow_null=True)
    annuity_kusd = Figure(help_text="In thousands of US$.")
    capacity_mw = Mw()
    toll_usd_per_mwh = Price(source="toll")
    printed_usd_per_mwh = Price(source="printed_toll", allow_null=True)
    reproduces = serializers.BooleanField(allow_null=True)


class TollLine2002Serializer(Annuity2002Serializer):
    km = Figure()
    value_kusd = Figure(help_text="The new replacement value, in thousands of US$.")


class AreaToll2002Serializer(serializers.Serializer):
    area = serializers.CharField()
    toll_usd_per_mwh = Price(source="toll")
    printed_usd_per_mwh = Price(source="printed_toll", allow_null=True)


class OwnTolls2002Serializer(Labelled):
    lines = Annuity2002Serializer(many=True)
    areas = AreaToll2002Serializer(many=True)
    total_usd_per_mwh = Price(source="total")


class Tolls2002Serializer(OwnTolls2002Serializer):
    lines = TollLine2002Serializer(many=True)
    printed_usd_per_mwh = Price(source="printed_total")


class WeekFilter(FilterSet):
    first_day = DayFilter("starts_on", "exact")

    class Meta:
        model = RecomputedWeek
        fields = ["version"]


@api.reads("rules-2002/tolls/", Tolls2002Serializer, roles=parties.READERS)
def tolls_2002(request: SignedInRequest) -> dict[str, Any]:
    """The tolls of Anexo F, as computed and as printed."""
    return toll_table.of_anexo_f()


@api.calculates("rules-2002/tolls/", Upload2002Serializer, OwnTolls2002Serializer, roles=parties.READERS)
def calculate_tolls_2002(request: SignedInRequest, file: tuple[str, bytes]) -> dict[str, Any]:
    """The tolls of a table of annuities and capacities. Nothing is saved."""
    return toll_table.of_file(file)


@api.downloads("rules-2002/tolls/form.xlsx", XLSX, roles=parties.READERS)
def tolls_2002_form(request: SignedInRequest) -> FileResponse:
    """The table of annuities, filled in with Anexo F."""
    return workbook(toll_table.ANNUITIES, toll_table.ANEXO_F)


@api.lists(f"{ALL}/", Week2002Serializer, roles=parties.READERS, filters=WeekFilter)
def weeks_2002(request: SignedInRequest) -> QuerySet[RecomputedWeek]:
    """The recomputed weeks, latest first."""
    return weeks.weeks_for(request.user)


@api.writes(f"{ALL}/", Upload2002Serializer, Week2002Serializer, **BY_OVERSIGHT)
def load_week_2002(request: SignedInRequest, file: tuple[str, bytes]) -> RecomputedWeek:
    """Load a week and start its calculation. If a row is wrong, nothing is saved."""
    return weeks.load(actor=request.user, file=file)


@api.downloads(f"{ALL}/form.xlsx", XLSX, roles=OVERSIGHT)
def week_2002_form(request: SignedInRequest) -> FileResponse:
    """The workbook to fill in."""
    return documents.attachment(
        name=f"{rule_set.CODE}.xlsx", content=week_tables.workbook(), content_type=XLSX
    )


@api.reads(f"{ONE}/", Week2002Serializer, roles=parties.READERS)
def week_2002(request: SignedInRequest, id: int) -> RecomputedWeek:
    """A week, with the progress of its calculation."""
    return get_object_or_404(weeks.weeks_for(request.user), pk=id)


@api.downloads(f"{ONE}/file/", "*/*", roles=OVERSIGHT)
def week_2002_file(request: SignedInRequest, id: int) -> Document:
    """The file that was loaded."""
    return week_2002(request, id).file


@api.writes(f"{ONE}/recompute/", None, Week2002Serializer, about=week_2002, **BY_OVERSIGHT)
def recompute_week_2002(request: SignedInRequest, week: RecomputedWeek) -> RecomputedWeek:
    """Calculate the same file again, as the week's next version."""
    return weeks.recompute(actor=request.user, week=week)


@api.writes(f"{ONE}/share/", None, Week2002Serializer, about=week_2002, status=200, **BY_OVERSIGHT)
def share_week_2002(request: SignedInRequest, week: RecomputedWeek) -> RecomputedWeek:
    """Let each national operator read its part."""
    return weeks.share(actor=request.user, week=week)


@api.lists(f"{ONE}/totals/", Total2002Serializer, roles=parties.READERS)
def week_2002_totals(request: SignedInRequest, id: int) -> list[records.Record]:
    """Each area's statement, and its deviations under both sets of rules. Empty until it is calculated."""
    totals = week_2002(request, id).totals
    return [{"area": area, **totals[area]} for area in _own_areas(request) if area in totals]


@api.lists(f"{ONE}/days/<iso_day:day>/periods/", Period2002Serializer, roles=parties.READERS)
def week_2002_periods(request: SignedInRequest, id: int, day: date) -> list[records.Record]:
    """A day's periods: prices, flows, offers, borders, items and the comparison."""
    periods = records.periods_of(week_2002(request, id), areas=_own_areas(request))
    return [record for record in periods if record["day"] == day.isoformat()]


@api.downloads(f"{ONE}/statement.pdf", PDF, roles=parties.READERS, query=StatementQuery)
def week_2002_document(request: SignedInRequest, id: int, area: str = "") -> Document:
    """Its statement as it was issued."""
    return _statement(request, id, area, "pdf")


@api.downloads(f"{ONE}/statement.xlsx", XLSX, roles=parties.READERS, query=StatementQuery)
def week_2002_workbook(request: SignedInRequest, id: int, area: str = "") -> Document:
    """Its statement as a workbook."""
    return _statement(request, id, area, "xlsx")


def _own_areas(request: SignedInRequest) -> list[str]:
    return [area.code for area in parties.areas_for(request.user)]


def _statement(request: SignedInRequest, id: int, area: str, extension: str) -> Document:
    reader = request.user
    own = get_object_or_404(parties.areas_for(reader), code=area) if area else reader.area
    return statements.file_of(reader=reader, week=week_2002(request, id), area=own, extension=extension)
