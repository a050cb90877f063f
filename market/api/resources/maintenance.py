"""Maintenance requests (SOLMANT)."""

from typing import Any

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, ChoiceFilter, FilterSet
from rest_framework import serializers

from market import maintenance
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Code, Hours, Moment
from market.api.filters import DayFilter
from market.api.serializers import Body, Record
from market.models import Area, MaintenanceRequest, Scope

api = Endpoints("Maintenance")


class MaintenanceRequestSerializer(Record):
    class Meta:
        model = MaintenanceRequest
        fields = ["code", "state", "area", "neighbour", "network", "line", "line_ends"]
        fields += ["equipment", "place", "disconnects", "is_programmed", "is_daily", "starts_at", "ends_at"]
        fields += ["restoration_hours", "description", "urgency", "switching", "remarks", "applicant"]
        fields += ["company", "filed_by", "filed_at", "decided_by", "decided_at", "conditions"]
        fields += ["refusal_reason", "cancelled_by", "cancelled_at", "cancellation_reason"]


def _note() -> serializers.CharField:
    return serializers.CharField(max_length=2000, required=False, allow_blank=True)


class WorkSerializer(Body):
    area = Code(lambda user: Area.objects.all(), required=False, help_text="Only staff need give it.")
    line = serializers.CharField(max_length=200)
    equipment = serializers.CharField(max_length=200, required=False, allow_blank=True)
    place = serializers.CharField(max_length=200)
    disconnects = serializers.BooleanField()
    is_programmed = serializers.BooleanField()
    is_daily = serializers.BooleanField(default=False, help_text="Each day, between the same hours.")
    starts_at = Moment()
    ends_at = Moment()
    restoration_hours = Hours()
    description = serializers.CharField(max_length=2000)
    urgency = _note()
    switching = _note()
    remarks = _note()
    applicant = serializers.CharField(max_length=150)
    company = serializers.CharField(max_length=200)


class CancellationSerializer(Body):
    reason = serializers.CharField(max_length=2000)


class MaintenanceFilter(FilterSet):
    state = ChoiceFilter("status", choices=MaintenanceRequest.Status.choices)
    area = CharFilter(method="at_either_end")
    from_day = DayFilter("ends_at", "date__gte", help_text="Work that lasts until this day or later.")
    to_day = DayFilter("starts_at", "date__lte", help_text="Work that starts on this day or earlier.")

    class Meta:
        model = MaintenanceRequest
        fields = ["line"]

    def at_either_end(self, requests: QuerySet, name: str, area: str) -> QuerySet:
        return requests.filter(Q(area=area) | Q(neighbour=area))


@api.lists(
    "maintenance-requests/",
    MaintenanceRequestSerializer,
    roles=maintenance.READERS,
    filters=MaintenanceFilter,
)
def maintenance_requests(request: SignedInRequest) -> QuerySet[MaintenanceRequest]:
    """The requests of your area, and your neighbours' for the tie lines into it."""
    return maintenance.visible_to(request.user)


@api.writes("maintenance-requests/", WorkSerializer, MaintenanceRequestSerializer, scope=Scope.MAINTENANCE)
def file_maintenance(
    request: SignedInRequest, *, line: str, area: Area | None = None, **work: Any
) -> MaintenanceRequest:
    """Request maintenance (RTMER, Anexo C)."""
    return maintenance.file(actor=request.user, area=area, line=line, work=maintenance.Work(**work))


@api.reads("maintenance-requests/<slug:code>/", MaintenanceRequestSerializer, roles=maintenance.READERS)
def maintenance_request(request: SignedInRequest, code: str) -> MaintenanceRequest:
    """A maintenance request."""
    return get_object_or_404(maintenance.visible_to(request.user), code=code)


@api.writes(
    "maintenance-requests/<slug:code>/cancel/",
    CancellationSerializer,
    MaintenanceRequestSerializer,
    scope=Scope.MAINTENANCE,
    about=maintenance_request,
    status=200,
)
def cancel_maintenance(request: SignedInRequest, work: MaintenanceRequest, reason: str) -> MaintenanceRequest:
    """Cancel a request of your own."""
    return maintenance.cancel(actor=request.user, request=work, reason=reason)
