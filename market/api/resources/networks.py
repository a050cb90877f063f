"""Network versions, which are public, and their drafts and AC data, which are not."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django_filters import ChoiceFilter, FilterSet
from rest_framework import serializers

from market import clock, networks
from market.api.endpoints import PUBLIC, Endpoints
from market.api.fields import Mw
from market.api.serializers import Record
from market.documents import XLSX
from market.models import OVERSIGHT, Document, NetworkDraft, NetworkVersion
from market.network_export import ZIP
from market.views import networks as pages
from solver.case import Line, Node

api = Endpoints("Networks")
VERSION = "networks/<int:number>"


class NetworkSerializer(Record):
    class Meta:
        model = NetworkVersion
        fields = ["number", "name", "in_force_from", "reference_node", "reference_reason"]
        fields += ["node_count", "line_count", "sha256", "accepted_at"]


class NodeSerializer(serializers.Serializer):
    node = serializers.CharField()
    area = serializers.CharField()
    name = serializers.CharField()
    kv = serializers.FloatField(allow_null=True)
    latitude = serializers.FloatField(allow_null=True)
    longitude = serializers.FloatField(allow_null=True)


class LineSerializer(serializers.Serializer):
    line = serializers.CharField()
    from_node = serializers.CharField()
    to_node = serializers.CharField()
    r_pu = serializers.FloatField()
    x_pu = serializers.FloatField()
    limit_mw = Mw(allow_null=True, help_text="Null is no limit.")
    reverse_limit_mw = Mw(allow_null=True, help_text="Null is the same as `limit_mw`.")
    owner = serializers.CharField()


class GroupSerializer(serializers.Serializer):
    group = serializers.CharField()
    limit_mw = Mw(allow_null=True)
    month = serializers.CharField(allow_null=True)


class GroupLineSerializer(serializers.Serializer):
    group = serializers.CharField()
    line = serializers.CharField()
    sign = serializers.IntegerField()


class NetworkGroupsSerializer(serializers.Serializer):
    groups = GroupSerializer(many=True)
    group_lines = GroupLineSerializer(many=True)


class RtrLineSerializer(serializers.Serializer):
    line = serializers.CharField()
    sensitivity = serializers.FloatField(help_text="The greatest change in its flow per MW of a transfer.")
    exporting_area = serializers.CharField(allow_null=True)
    importing_area = serializers.CharField(allow_null=True)
    belongs = serializers.BooleanField()


class NetworkDraftSerializer(Record):
    area_map = serializers.DictField(child=serializers.CharField(allow_null=True))

    class Meta:
        model = NetworkDraft
        fields = ["id", "name", "state", "source", "area_map", "reference_node", "uploaded_by", "uploaded_at"]


class AreaQuery(serializers.Serializer):
    area = serializers.CharField(required=False, max_length=3)


class DraftFilter(FilterSet):
    state = ChoiceFilter("status", choices=NetworkDraft.Status.choices)

    class Meta:
        model = NetworkDraft
        fields: list[str] = []


@api.lists("networks/", NetworkSerializer, roles=PUBLIC, named="networks")
def network_list(request: HttpRequest) -> QuerySet[NetworkVersion]:
    """The network's versions, newest first."""
    return NetworkVersion.objects.all()


@api.reads("networks/in-force/", NetworkSerializer, roles=PUBLIC)
def network_in_force(request: HttpRequest) -> NetworkVersion:
    """The version in force today."""
    if version := networks.in_force(clock.today()):
        return version
    raise Http404


@api.reads(f"{VERSION}/", NetworkSerializer, roles=PUBLIC)
def network(request: HttpRequest, number: int) -> NetworkVersion:
    """A version of the network."""
    return get_object_or_404(NetworkVersion, number=number)


@api.lists(f"{VERSION}/nodes/", NodeSerializer, roles=PUBLIC, query=AreaQuery)
def network_nodes(request: HttpRequest, number: int, area: str = "") -> list[Node]:
    """Its nodes."""
    return [node for node in networks.content(network(request, number)).nodes if area in ("", node.area)]


@api.lists(f"{VERSION}/lines/", LineSerializer, roles=PUBLIC, query=AreaQuery)
def network_lines(request: HttpRequest, number: int, area: str = "") -> list[Line]:
    """Its lines. A tie line is in both its areas."""
    content = networks.content(network(request, number))
    return [line for line in content.lines if not area or area in content.areas_of(line)]


@api.reads(f"{VERSION}/groups/", NetworkGroupsSerializer, roles=PUBLIC)
def network_groups(request: HttpRequest, number: int) -> networks.NetworkContent:
    """Its groups of lines that share a limit."""
    return networks.content(network(request, number))


@api.lists(f"{VERSION}/rtr/", RtrLineSerializer, roles=PUBLIC)
def network_rtr(request: HttpRequest, number: int) -> Sequence[Any]:
    """Which lines belong to the regional transmission network (RTMER, Anexo D)."""
    return networks.rtr(network(request, number)).lines


@api.downloads(f"{VERSION}/rtr.xlsx", XLSX, roles=PUBLIC)
def network_rtr_workbook(request: HttpRequest, number: int) -> HttpResponseBase:
    """The regional transmission network, as a workbook."""
    return pages.rtr_workbook(request, number)


@api.downloads(f"{VERSION}/tables.xlsx", XLSX, roles=PUBLIC)
def network_workbook(request: HttpRequest, number: int) -> HttpResponseBase:
    """Its tables, as a workbook."""
    return pages.tables_workbook(request, number)


@api.downloads(f"{VERSION}/tables.zip", ZIP, roles=PUBLIC)
def network_archive(request: HttpRequest, number: int) -> HttpResponseBase:
    """Its tables, as CSV files."""
    return pages.tables_archive(request, number)


@api.downloads(f"{VERSION}/ac-data.json", "application/json", roles=OVERSIGHT)
def network_ac_data(request: HttpRequest, number: int) -> Document:
    """Its data for the AC load flow, if it has any."""
    if document := network(request, number).ac_data:
        return document
    raise Http404


@api.lists("network-drafts/", NetworkDraftSerializer, roles=OVERSIGHT, filters=DraftFilter)
def network_drafts(request: HttpRequest) -> QuerySet[NetworkDraft]:
    """The networks that staff have uploaded."""
    return NetworkDraft.objects.all()


@api.downloads("network-drafts/<int:id>/source/", "*/*", roles=OVERSIGHT)
def network_draft_source(request: HttpRequest, id: int) -> Document:
    """The file that was uploaded."""
    return get_object_or_404(NetworkDraft, pk=id).source
