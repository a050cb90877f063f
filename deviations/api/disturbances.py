"""Disturbances and the reports on them (RTMER, Anexo B)."""

from datetime import date
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import FileResponse, Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django_filters import CharFilter, FilterSet
from rest_framework import serializers

from deviations import disturbances, parties, report_sheets
from deviations.forms.fields import MAX_ATTACHMENTS
from deviations.models import Classification, ClassifiedArea, Disturbance, Report
from market import documents
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Code, Moment, Scan, Spreadsheet
from market.api.filters import DayFilter
from market.api.serializers import Body, DocumentSerializer, Record
from market.calendar import Calendar
from market.models import Document, Scope
from tables import template

api = Endpoints("Disturbances")
ALL = "deviations/disturbances"
ONE = f"{ALL}/<slug:code>"


class ClassifiedAreaSerializer(Record):
    class Meta:
        model = ClassifiedArea
        fields = ["area", "is_responsible"]


class ClassificationSerializer(Record):
    areas = ClassifiedAreaSerializer(many=True)

    class Meta:
        model = Classification
        fields = ["version", "first_day", "first_period", "last_day", "last_period", "areas", "reason"]
        fields += ["decided_at"]


class DisturbanceSerializer(Record):
    report_due_on = serializers.SerializerMethodField(help_text="Null once the final report is filed.")
    classifications = ClassificationSerializer(many=True, help_text="The first one stands.")

    class Meta:
        model = Disturbance
        fields = ["code", "area", "title", "occurred_at", "report_due_on", "published_at", "observations"]
        fields += ["classifications"]

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar.load()

    def get_report_due_on(self, disturbance: Disturbance) -> date | None:
        return disturbances.report_due(disturbance, self.calendar)


class AttachmentSerializer(DocumentSerializer):
    id = serializers.IntegerField()


class ReportSerializer(Record):
    sections = serializers.DictField(child=serializers.CharField())
    tables = serializers.DictField(child=serializers.ListField(child=serializers.DictField()))
    attachments = AttachmentSerializer(many=True)

    class Meta:
        model = Report
        fields = [
            "disturbance",
            "kind",
            "sections",
            "tables",
            "attachments",
            "due_on",
            "filed_by",
            "filed_at",
        ]


def _section(name: str) -> serializers.CharField:
    return serializers.CharField(
        source=f"sections.{name}",
        max_length=disturbances.MAX_SECTION_LENGTH,
        help_text=disturbances.FINAL_SECTIONS[name],
    )


class AccountOfEventsSerializer(Body):
    before = _section("before")
    events = _section("events")
    after = _section("after")
    restoration = _section("restoration")
    unserved = _section("unserved")
    measures = _section("measures")
    attachments = serializers.ListField(child=Scan(), required=False, max_length=MAX_ATTACHMENTS)


class NoticeSerializer(AccountOfEventsSerializer):
    area = Code(parties.areas_for)
    title = serializers.CharField(max_length=200)
    occurred_at = Moment()


class FinalReportSerializer(AccountOfEventsSerializer):
    summary = _section("summary")
    protections = _section("protections")
    conclusions = _section("conclusions")
    file = Spreadsheet(source="tables")
    is_provisional = serializers.BooleanField(default=False)


class DisturbanceFilter(FilterSet):
    area = CharFilter("area_id")
    from_day = DayFilter("occurred_at", "date__gte")
    to_day = DayFilter("occurred_at", "date__lte")

    class Meta:
        model = Disturbance
        fields: list[str] = []


@api.lists(
    f"{ALL}/", DisturbanceSerializer, roles=parties.READERS, filters=DisturbanceFilter, named="disturbances"
)
def disturbance_list(request: SignedInRequest) -> QuerySet[Disturbance]:
    """Your area's disturbances, those that name it, and those that are published."""
    return parties.disturbances_for(request.user).prefetch_related("reports", "classifications__areas")


@api.writes(f"{ALL}/", NoticeSerializer, DisturbanceSerializer, scope=Scope.DEVIATIONS)
def file_disturbance_notice(request: SignedInRequest, **notice: Any) -> Disturbance:
    """File the first notice of a disturbance. It cannot be changed."""
    return disturbances.file_notice(actor=request.user, **notice)


@api.downloads(f"{ALL}/form.xlsx", documents.XLSX, roles=parties.SENDERS)
def disturbance_form(request: SignedInRequest) -> FileResponse:
    """The blank tables of a final report."""
    content = template(report_sheets.TABLES, get_language() or settings.LANGUAGE_CODE, translate=_)
    return documents.attachment(name="anexo-b.xlsx", content=content, content_type=documents.XLSX)


@api.reads(f"{ONE}/", DisturbanceSerializer, roles=parties.READERS)
def disturbance(request: SignedInRequest, code: str) -> Disturbance:
    """A disturbance, and how the EOR classified it."""
    return get_object_or_404(disturbance_list(request), code=code)


@api.lists(f"{ONE}/reports/", ReportSerializer, roles=parties.READERS)
def disturbance_reports(request: SignedInRequest, code: str) -> QuerySet[Report]:
    """Its reports. Other areas' operators read them once they are published."""
    found = disturbance(request, code)
    if not parties.may_read_reports(request.user, found):
        raise Http404
    return Report.objects.filter(disturbance=found).prefetch_related("attachments")


@api.writes(
    f"{ONE}/reports/", FinalReportSerializer, ReportSerializer, scope=Scope.DEVIATIONS, about=disturbance
)
def file_final_report(request: SignedInRequest, found: Disturbance, **report: Any) -> Report:
    """File the final report, with its tables. It cannot be changed."""
    return disturbances.file_final_report(actor=request.user, disturbance=found, **report)


@api.downloads(f"{ONE}/attachments/<int:id>/", "*/*", roles=parties.READERS)
def disturbance_attachment(request: SignedInRequest, code: str, id: int) -> Document:
    """A file attached to one of its reports."""
    attached = Document.objects.filter(pk__in=disturbance_reports(request, code).values("attachments"))
    return get_object_or_404(attached, pk=id)
