"""The meter register, and the schedules, readings and prices that are sent for it."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from deviations import deadlines, figure_sheets, figures, holds, meters, outages, parties, periods
from deviations.evidence import Evidence, Origin
from deviations.models import DayFigures, Meter, MeteringPoint, MeterReview, Series, Submission
from market import clock
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Day, Figure, Month, Mwh, Price, Spreadsheet
from market.api.filters import DayFilter
from market.api.serializers import Body, Record
from market.calendar import Calendar
from market.documents import XLSX
from market.models import Document, Scope
from market.views.spreadsheets import workbook

api = Endpoints("Metering")
POINT = "deviations/points/<int:id>"


class MeterReviewSerializer(Record):
    class Meta:
        model = MeterReview
        fields = ["reviewed_on", "inaccurate_from", "auditor", "findings"]


class MeterSerializer(Record):
    reviews = MeterReviewSerializer(many=True)
    review_due_on = serializers.SerializerMethodField()
    is_believed = serializers.SerializerMethodField(
        help_text="False from a failed review until it passes one."
    )

    class Meta:
        model = Meter
        fields = ["function", "serial", "make", "interval_minutes", "installed_on", "reviews"]
        fields += ["review_due_on", "is_believed"]

    def get_review_due_on(self, meter: Meter) -> date:
        return meters.review_due(meter)

    def get_is_believed(self, meter: Meter) -> bool:
        return meters.is_believed(meter, clock.today())


class MarketPeriodSerializer(serializers.Serializer):
    day = serializers.DateField()
    period = serializers.IntegerField()

    def to_representation(self, instance: outages.Hour) -> dict[str, Any]:
        day, period = instance
        return super().to_representation({"day": day, "period": period})


class MeterOutageSerializer(serializers.Serializer):
    began = MarketPeriodSerializer(help_text="The first period that only the backup meter has.")
    ended = MarketPeriodSerializer(allow_null=True, help_text="The first that the main meter has again.")
    repair_due_on = serializers.DateField(source="due")
    is_measurement_error = serializers.BooleanField(help_text="The time to repair it ran out.")


class MeteringPointSerializer(Record):
    meters = MeterSerializer(many=True)

    class Meta:
        model = MeteringPoint
        fields = ["id", "line", "node", "node_name", "area", "neighbour", "first_day", "last_day", "meters"]


class PointPeriodSerializer(serializers.Serializer):
    period = serializers.IntegerField()
    scheduled_mwh = Figure(allow_null=True, help_text="An export is positive.")
    metered_mwh = Figure(source="reading.mwh", allow_null=True)
    reading_origin = serializers.ChoiceField(Origin.choices, source="reading.origin", allow_null=True)
    price_usd_per_mwh = Price(allow_null=True)
    price_origin = serializers.ChoiceField(Origin.choices, allow_null=True)
    sent_twice = serializers.ListField(child=serializers.ChoiceField(Series.choices))


class IntervalSerializer(serializers.Serializer):
    period = serializers.IntegerField()
    minute = serializers.IntegerField(source="start")
    minutes = serializers.IntegerField(source="length")
    value = Figure(help_text="MWh or US$/MWh.")


class SubmissionSerializer(Record):
    class Meta:
        model = Submission
        fields = ["id", "sent_by", "sent_at", "reason"]


class DayFiguresSerializer(Record):
    submission = SubmissionSerializer()
    intervals = serializers.SerializerMethodField()

    class Meta:
        model = DayFigures
        fields = ["day", "area", "place", "series", "version", "submission", "intervals"]
        related = ["submission__sent_by"]

    @extend_schema_field(IntervalSerializer(many=True))
    def get_intervals(self, sent: DayFigures) -> Any:
        rows = [
            {"period": at, **part._asdict()} for at, parts in sorted(sent.hours.items()) for part in parts
        ]
        return IntervalSerializer(rows, many=True).data


class TroubleSerializer(serializers.Serializer):
    day = serializers.DateField()
    area = serializers.CharField()
    point = serializers.IntegerField()
    place = serializers.CharField(help_text="A line or a node.")
    kind = serializers.ChoiceField(
        [*periods.Hold.choices, (Origin.AVERAGE.value, Origin.AVERAGE.label), *holds.Mismatch.choices]
    )
    periods = serializers.ListField(child=serializers.IntegerField())


class FiguresTakenSerializer(serializers.Serializer):
    added = serializers.IntegerField(help_text="Hourly figures.")
    corrected = serializers.IntegerField()
    duplicated = serializers.IntegerField(help_text="Given twice, which holds their periods.")
    incomplete = serializers.IntegerField(help_text="Readings that lack part of their hour.")


class FiguresUploadSerializer(Body):
    kind = serializers.ChoiceField(list(figure_sheets.KINDS))
    file = Spreadsheet()
    reason = serializers.CharField(
        max_length=2000, default="", allow_blank=True, help_text="Needed if it changes a figure already sent."
    )


class PeriodFiguresSerializer(Body):
    day = Day()
    period = serializers.IntegerField(min_value=0, max_value=23)
    scheduled_mwh = Mwh(source=Series.SCHEDULE.value, required=False)
    main_mwh = Mwh(source=Series.MAIN.value, required=False)
    backup_mwh = Mwh(source=Series.BACKUP.value, required=False)
    national_usd_per_mwh = Price(source=Series.NATIONAL.value, required=False)
    reason = serializers.CharField(max_length=2000)


class FormQuery(serializers.Serializer):
    kind = serializers.ChoiceField(list(figure_sheets.KINDS))
    day = Day()


class TroubleQuery(serializers.Serializer):
    month = Month()


class OutageQuery(serializers.Serializer):
    from_day = Day(required=False, help_text="Unless given, the first day that can still be corrected.")


class FiguresFilter(FilterSet):
    area = CharFilter("area_id")
    from_day = DayFilter("day", "gte")
    to_day = DayFilter("day", "lte")

    class Meta:
        model = DayFigures
        fields = ["place", "series"]


@api.lists("deviations/points/", MeteringPointSerializer, roles=parties.READERS)
def metering_points(request: SignedInRequest) -> QuerySet[MeteringPoint]:
    """Your area's end of each tie line, with its meters and their reviews."""
    return parties.points_for(request.user).prefetch_related("meters__reviews")


@api.reads(f"{POINT}/", MeteringPointSerializer, roles=parties.READERS)
def metering_point(request: SignedInRequest, id: int) -> MeteringPoint:
    """A metering point."""
    return get_object_or_404(metering_points(request), pk=id)


@api.lists(f"{POINT}/outages/", MeterOutageSerializer, roles=parties.READERS, query=OutageQuery)
def meter_outages(request: SignedInRequest, id: int, from_day: date | None = None) -> list[outages.Outage]:
    """When the main meter was out while its backup worked (Anexo E, 5.2.1), latest first."""
    since = from_day or deadlines.earliest_correction(clock.today())
    return outages.at_point(metering_point(request, id), since=since, calendar=Calendar.load())


@api.lists(f"{POINT}/days/<iso_day:day>/periods/", PointPeriodSerializer, roles=parties.READERS)
def point_periods(request: SignedInRequest, id: int, day: date) -> list[dict[str, Any]]:
    """The schedule, reading and price that a conciliation would now take in each period of a day."""
    point, evidence, rows = metering_point(request, id), Evidence(first=day, last=day), []
    for period in range(24):
        prices, origin = evidence.prices(point, day, period)
        rows.append(
            {
                "period": period,
                "scheduled_mwh": evidence.value(point, Series.SCHEDULE, day, period),
                "reading": evidence.reading(point, day, period),
                "price_usd_per_mwh": prices.first_available()[0],
                "price_origin": origin,
                "sent_twice": evidence.duplicated(point, day, period),
            }
        )
    return rows


@api.writes(
    f"{POINT}/figures/",
    PeriodFiguresSerializer,
    FiguresTakenSerializer,
    scope=Scope.DEVIATIONS,
    about=metering_point,
)
def correct_figures(
    request: SignedInRequest, point: MeteringPoint, *, day: date, period: int, reason: str, **values: Decimal
) -> figures.Receipt:
    """Set figures of one period, for the whole hour. The old ones are kept."""
    return figures.correct(
        actor=request.user, point=point, day=day, period=period, values=values, reason=reason
    )


@api.lists("deviations/figures/", DayFiguresSerializer, roles=parties.READERS, filters=FiguresFilter)
def sent_figures(request: SignedInRequest) -> QuerySet[DayFigures]:
    """Every version of what was sent for your area, newest first."""
    return DayFigures.objects.filter(area__in=parties.areas_for(request.user)).order_by("-pk")


@api.writes("deviations/figures/", FiguresUploadSerializer, FiguresTakenSerializer, scope=Scope.DEVIATIONS)
def upload_figures(
    request: SignedInRequest, kind: str, file: tuple[str, bytes], reason: str
) -> figures.Receipt:
    """Send a table of schedules, readings or prices. If a row is wrong, nothing is saved."""
    return figure_sheets.upload(actor=request.user, kind=figure_sheets.KINDS[kind], file=file, reason=reason)


@api.downloads("deviations/figures/form.xlsx", XLSX, roles=parties.SENDERS, query=FormQuery)
def figures_form(request: SignedInRequest, kind: str, day: date) -> FileResponse:
    """A form with a row for each figure that your area owes for a day."""
    sheet = figure_sheets.KINDS[kind]
    return workbook(sheet.table(), figure_sheets.blank_rows(reader=request.user, kind=sheet, day=day))


@api.downloads("deviations/submissions/<int:id>/file/", "*/*", roles=parties.READERS)
def submission_file(request: SignedInRequest, id: int) -> Document:
    """A file that your area's users sent."""
    if file := get_object_or_404(parties.files_sent_for(request.user), pk=id).file:
        return file
    raise Http404


@api.lists("deviations/periods-to-mend/", TroubleSerializer, roles=parties.READERS, query=TroubleQuery)
def periods_to_mend(request: SignedInRequest, month: date) -> list[holds.Item]:
    """The periods of a month that are held, estimated, or at odds with the line's other end, in that order.

    The kinds `average`, `schedules_differ` and `readings_differ` hold nothing.
    """
    found = holds.find(reader=request.user, month=month)
    return [*found.holds, *found.estimates, *found.mismatches]
