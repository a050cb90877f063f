"""Accepted network versions. Their tables are public; their source files and AC data are not."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any, cast

from django import forms
from django.core.cache import cache
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from market import clock, documents, network_export, network_map, networks
from market.access import allow, has_role, public
from market.models import OVERSIGHT, Area, NetworkDraft, NetworkVersion
from market.networks import NetworkContent
from market.views.acts import page_of
from market.views.listing import Column, Listing
from solver.case import Line, Node

CACHE_SECONDS = 3600

NODE_COLUMNS = (
    Column("node", _("Node")),
    Column("name", _("Name")),
    Column("area", _("Area")),
    Column("kv", "kV", is_number=True),
    Column("latitude", _("Latitude"), is_number=True),
    Column("longitude", _("Longitude"), is_number=True),
)
LINE_COLUMNS = (
    Column("line", _("Line")),
    Column("from_node", _("From node")),
    Column("to_node", _("To node")),
    Column("r_pu", "r (p.u.)", is_number=True),
    Column("x_pu", "x (p.u.)", is_number=True),
    Column("limit_mw", _("Limit (MW)"), is_number=True),
    Column("reverse_limit_mw", _("Reverse limit (MW)"), is_number=True),
    Column("owner", _("Owner")),
)


class SearchForm(forms.Form):
    """A value that is not valid filters nothing."""

    q = forms.CharField(label=_("Number or name"), required=False, max_length=100, widget=forms.SearchInput)
    area = forms.ChoiceField(label=_("Area"), required=False)

    def __init__(self, request: HttpRequest, content: NetworkContent) -> None:
        super().__init__(request.GET)
        self.content = content
        names = [(code, name) for code, name in _area_names().items() if code in content.areas]
        cast(forms.ChoiceField, self.fields["area"]).choices = [("", _("All")), *names]
        self.is_valid()
        self.words = _plain(self.cleaned_data.get("q", "")).split()

    def finds_node(self, node: Node) -> bool:
        return self._finds({node.area}, node.node, node.name)

    def finds_line(self, line: Line) -> bool:
        start, end = self.content.ends(line)
        return self._finds(
            {start.area, end.area}, line.line, start.node, start.name, end.node, end.name, line.owner
        )

    def _finds(self, areas: set[str], *texts: str) -> bool:
        if (area := self.cleaned_data.get("area")) and area not in areas:
            return False
        folded = _plain(" ".join(texts)) if self.words else ""
        return all(word in folded for word in self.words)


class LineSearchForm(SearchForm):
    ties = forms.BooleanField(label=_("Tie lines only"), required=False)


class RtrSearchForm(SearchForm):
    everything = forms.BooleanField(label=_("Also the lines outside the RTR"), required=False)


@public
def versions(request: HttpRequest) -> HttpResponseBase:
    drafts = NetworkDraft.objects.filter(status=NetworkDraft.Status.OPEN).select_related(
        "uploaded_by", "source"
    )
    context = {
        "drafts": drafts if has_role(request.user, *OVERSIGHT) else (),
        **_standing(),
    }
    columns = (
        Column("number", _("Version"), value=str),
        Column("in_force_from", _("In force from")),
        Column("node_count", _("Nodes"), is_number=True),
        Column("line_count", _("Lines"), is_number=True),
        Column("reference_node", _("Reference node")),
    )
    listing = Listing(request, NetworkVersion.objects.all(), columns, name=str(_("Networks")))
    return listing.response("market/networks.html", context)


@public
def overview(request: HttpRequest, number: int) -> HttpResponse:
    version, content = _opened(number)
    names = _area_names()
    nodes = Counter(node.area for node in content.nodes)
    lines = Counter((area, len(areas)) for areas in map(content.areas_of, content.lines) for area in areas)
    return _tab(
        request,
        version,
        "overview",
        areas=[(names[area], nodes[area], lines[area, 1], lines[area, 2]) for area in content.areas],
        reference=content.node_by_id[content.reference_node],
        drawing=partial(network_map.draw, nodes=content.nodes, lines=content.lines, area_names=names),
    )


@public
def nodes(request: HttpRequest, number: int) -> HttpResponseBase:
    version, content = _opened(number)
    form = SearchForm(request, content)
    listing = Listing(request, [*filter(form.finds_node, content.nodes)], NODE_COLUMNS, name=str(_("Nodes")))
    return listing.export() or _tab(request, version, "nodes", form=form, **listing.context())


@public
def lines(request: HttpRequest, number: int) -> HttpResponseBase:
    version, content = _opened(number)
    form = LineSearchForm(request, content)
    found = list(filter(form.finds_line, content.lines))
    if form.cleaned_data["ties"]:
        found = [line for line in found if len(content.areas_of(line)) > 1]
    listing = Listing(request, found, LINE_COLUMNS, name=str(_("Lines")))
    shown = listing.context()
    rows = [(line, *content.ends(line)) for line in shown["page"]]
    return listing.export() or _tab(request, version, "lines", form=form, rows=rows, **shown)


@public
def groups(request: HttpRequest, number: int) -> HttpResponse:
    version, content = _opened(number)
    members = defaultdict(list)
    for member in content.group_lines:
        members[member.group].append(member)
    page = page_of(request, [(group, members[group.group]) for group in content.groups])
    return _tab(request, version, "groups", page=page)


@public
def rtr(request: HttpRequest, number: int) -> HttpResponseBase:
    version, content = _opened(number)
    form, tested = RtrSearchForm(request, content), networks.rtr(version)
    members = [row for row in tested.lines if row.belongs]
    shown = tested.lines if form.cleaned_data["everything"] else members
    found = [row for row in shown if form.finds_line(content.line_by_id[row.line])]
    columns = (
        Column("line", _("Line")),
        Column(
            "from_node", _("From node"), value=lambda row: content.line_by_id[row.line].from_node, sorts=False
        ),
        Column("to_node", _("To node"), value=lambda row: content.line_by_id[row.line].to_node, sorts=False),
        Column("sensitivity", _("Sensitivity"), is_number=True),
        Column(
            "exporting_area",
            _("Transfer that moves it most"),
            value=lambda row: row.exporting_area and f"{row.exporting_area} – {row.importing_area}",
        ),
        Column("belongs", _("In the RTR")),
    )
    listing = Listing(request, sorted(found, key=lambda row: -row.sensitivity), columns, name="RTR")
    paged = listing.context()
    rows = [
        (row, 100 * row.sensitivity, *content.ends(content.line_by_id[row.line])) for row in paged["page"]
    ]
    return listing.export() or _tab(
        request, version, "rtr", form=form, rows=rows, rtr=tested, member_count=len(members), **paged
    )


@public
def tables_workbook(request: HttpRequest, number: int) -> FileResponse:
    return _export(number, "network-{}.xlsx", network_export.workbook, documents.XLSX)


@public
def tables_archive(request: HttpRequest, number: int) -> FileResponse:
    return _export(number, "network-{}.zip", network_export.csv_archive, network_export.ZIP)


@public
def rtr_workbook(request: HttpRequest, number: int) -> FileResponse:
    return _export(number, "rtr-{}.xlsx", network_export.rtr_workbook, documents.XLSX)


@allow(*OVERSIGHT)
def ac_data(request: HttpRequest, number: int) -> FileResponse:
    version = get_object_or_404(NetworkVersion, number=number)
    if version.ac_data is None:
        raise Http404
    return documents.download(version.ac_data)


def _plain(text: str) -> str:
    """
    >>> _plain("Ahuachapán")
    'ahuachapan'
    """
    letters = unicodedata.normalize("NFKD", text.casefold())
    return letters if letters.isascii() else "".join(c for c in letters if not unicodedata.combining(c))


def _opened(number: int) -> tuple[NetworkVersion, NetworkContent]:
    version = get_object_or_404(NetworkVersion.objects.select_related("content"), number=number)
    return version, networks.content(version)


def _area_names() -> dict[str, str]:
    return dict(Area.objects.values_list("code", "name"))


def _standing() -> dict[str, Any]:
    today = clock.today()
    return {"today": today, "current": networks.in_force(today)}


def _tab(request: HttpRequest, version: NetworkVersion, tab: str, **context: Any) -> HttpResponse:
    frame = {"version": version, "content": networks.content(version), "tab": tab, **_standing()}
    return render(request, f"market/network_{tab}.html", frame | context)


def _export(
    number: int, name: str, write: Callable[[NetworkVersion], bytes], content_type: str
) -> FileResponse:
    """A large network's workbook takes seconds to write, and anyone may ask for it, so it is cached."""
    version = get_object_or_404(NetworkVersion, number=number)
    name = name.format(number)
    key = f"{name}:{get_language()}:{version.accepted_at.timestamp()}:{version.sha256}"
    if (content := cache.get(key)) is None:
        cache.set(key, content := write(version), CACHE_SECONDS)
    return documents.attachment(name=name, content=content, content_type=content_type)
