"""Uploading a network and reviewing it."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from market import clock, documents, network_drafts, network_export, network_map
from market.access import SignedInRequest, allow, require
from market.forms import DateField, ReasonField, errors_shown_on
from market.models import OVERSIGHT, STAFF, Area, NetworkDraft
from market.views.acts import form_page, outcome_shown, page_of, posted
from solver.case import KEYS, row_key
from solver.network_differences import NetworkDifferences
from solver.network_import import ImportedNetwork
from tables.limits import MAX_FILE_BYTES, MEGABYTE

TABLE_NAMES = {
    "nodes": _("Nodes"),
    "lines": _("Lines"),
    "groups": _("Groups"),
    "group_lines": _("Lines of groups"),
}


class SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFilesField(forms.FileField):
    widget = SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        uploads = [clean_one(upload, initial) for upload in data or [None]]
        if sum(upload.size for upload in uploads) > MAX_FILE_BYTES:
            text = _("Send at most %(limit)s MB at a time.")
            raise forms.ValidationError(text % {"limit": MAX_FILE_BYTES // MEGABYTE})
        return uploads


class UploadForm(forms.Form):
    name = forms.CharField(
        label=_("Name"),
        max_length=network_drafts.MAX_NAME_LENGTH,
        help_text=_("Everyone sees it once the network is accepted."),
    )
    uploads = SeveralFilesField(
        label=_("Files"),
        allow_empty_file=True,  # the reader names an empty file, and lets an optional table be one
        help_text=_(
            "A PSS/E RAW file (32, 33 or 35), a MATPOWER case, or the portal's tables as one workbook, "
            "a ZIP or several CSV files. Up to 50 MB."
        ),
    )


class ChoicesForm(forms.Form):
    """A control area for each area of the file, and the reference node."""

    def __init__(self, draft: NetworkDraft, network: ImportedNetwork, data: Any = None) -> None:
        super().__init__(data)
        self.file_areas = {f"area_{index}": area for index, area in enumerate(network.areas)}
        choices = [("", _("Choose…")), *Area.objects.values_list("code", "name")]
        for name, area in self.file_areas.items():
            self.fields[name] = forms.ChoiceField(
                label=gettext("Area %(area)s") % {"area": f"{area.area} {area.name}".strip()},
                choices=choices,
                initial=draft.area_map.get(area.area),
            )
        self.fields["reference_node"] = forms.CharField(
            label=_("Reference node"),
            initial=draft.reference_node,
            max_length=100,
            widget=forms.TextInput({"list": "nodes", "autocomplete": "off"}),
            help_text=_(
                "It stays that of the version in force unless there are grounds to change it (D2.1)."
            ),
        )

    def area_map(self) -> dict[str, str]:
        return {area.area: self.cleaned_data[name] for name, area in self.file_areas.items()}


class AcceptForm(forms.Form):
    in_force_from = DateField(
        label=_("In force from"),
        initial=clock.today,
        help_text=_("Every line in it must be in commercial operation by this day (3.1.3)."),
    )
    reference_reason = ReasonField(
        label=_("Grounds for changing the reference node"),
        required=False,
        help_text=_("Needed only if it changes. They are published with the version."),
    )
    seen_fingerprint = forms.CharField(widget=forms.HiddenInput)


@dataclass(frozen=True)
class Difference:
    """A row that was added, removed or changed. `values` are (column, old, new)."""

    table: str
    kind: str
    key: str
    values: list[tuple[str, str, str]]


@allow(*STAFF)
def upload(request: SignedInRequest) -> HttpResponse:
    def act(data: dict[str, Any]) -> str:
        network_drafts.check_size(sum(file.size for file in data["uploads"]))
        files = [(file.name, file.read()) for file in data["uploads"]]
        return network_drafts.upload(actor=request.user, name=data["name"], files=files).get_absolute_url()

    return form_page(
        request,
        form=UploadForm(**posted(request)),
        act=act,
        done=gettext("The network was read. Review it, and then accept or discard it."),
        template="market/network_upload.html",
        context={
            "title": _("Upload a network"),
            "submit": _("Upload and preview"),
            "back": reverse("market:networks"),
        },
    )


@allow(*STAFF)
def blank_workbook(request: HttpRequest) -> FileResponse:
    content = network_export.blank_workbook()
    return documents.attachment(name="network.xlsx", content=content, content_type=documents.XLSX)


@allow(*OVERSIGHT)
def review(request: SignedInRequest, pk: int) -> HttpResponse:
    draft = get_object_or_404(NetworkDraft, pk=pk)
    if draft.status == NetworkDraft.Status.ACCEPTED:
        return redirect(draft.version)
    if request.method == "POST":
        require(request.user, *STAFF)
        if not draft.is_open:
            messages.error(request, _("This network has already been accepted or discarded."))
            return redirect(draft)
    network, step = network_drafts.imported(draft), request.POST.get("step")
    seen = {"seen_fingerprint": network_drafts.fingerprint(draft)}
    is_stale = step == "accept" and request.POST.get("seen_fingerprint") != seen["seen_fingerprint"]
    choices = ChoicesForm(draft, network, request.POST if step and not is_stale else None)
    acceptance = AcceptForm(request.POST if step == "accept" else None, initial=seen)

    if step == "configure" and choices.is_valid():
        with errors_shown_on(choices):
            network_drafts.configure(
                actor=request.user,
                draft=draft,
                reference_node=choices.cleaned_data["reference_node"],
                area_map=choices.area_map(),
            )
            messages.success(request, _("The areas and the reference node were saved."))
            return redirect(draft)
    if acceptance.is_valid() and choices.is_bound and choices.has_changed():
        acceptance.add_error(None, _("You changed the areas or the reference node. Save them first."))
    if acceptance.is_valid():
        with errors_shown_on(acceptance):
            version = network_drafts.accept(actor=request.user, draft=draft, **acceptance.cleaned_data)
            done = _("The network was accepted as version %(number)s.")
            messages.success(request, done % {"number": version.number})
            return redirect(version)
    if is_stale:
        # The page that shows the refusal also shows the present choices.
        acceptance.data = {**request.POST.dict(), **seen}

    context = {"draft": draft, "network": network, "choices": choices, "acceptance": acceptance}
    return render(request, "market/network_draft.html", context | _preview(request, draft))


@allow(*STAFF)
@require_POST
def discard(request: SignedInRequest, pk: int) -> HttpResponse:
    with outcome_shown(request, gettext("The network was discarded.")):
        network_drafts.discard(actor=request.user, draft=get_object_or_404(NetworkDraft, pk=pk))
    return redirect("market:networks")


@allow(*OVERSIGHT)
def source(request: HttpRequest, pk: int) -> FileResponse:
    return documents.download(get_object_or_404(NetworkDraft, pk=pk).source)


def _preview(request: HttpRequest, draft: NetworkDraft) -> dict[str, Any]:
    preview = network_drafts.preview(draft)
    context: dict[str, Any] = {"preview": preview}
    if content := preview.content:
        names = dict(Area.objects.values_list("code", "name"))
        context["map"] = network_map.draw(nodes=content.nodes, lines=content.lines, area_names=names)
    if preview.differences:
        context["totals"] = [
            (name, getattr(preview.differences, table)) for table, name in TABLE_NAMES.items()
        ]
        context["page"] = page_of(request, list(_listed(preview.differences)))
    return context


def _listed(differences: NetworkDifferences) -> Iterator[Difference]:
    """Removals first, since they are the likeliest to be a mistake. Columns are named as in the tables."""
    for kind in ("removed", "changed", "added"):
        for table in network_export.TABLES:
            if table.name not in TABLE_NAMES:
                continue
            title, key = str(TABLE_NAMES[table.name]), row_key(table.name)
            labels = {column.name: column.label(get_language() or "es") for column in table.columns}
            for row in getattr(getattr(differences, table.name), kind):
                if kind == "changed":
                    values = [(labels[f.field], _shown(f.old), _shown(f.new)) for f in row.fields]
                    yield Difference(title, kind, row.key, values)
                    continue
                cells = (
                    (f.name, getattr(row, f.name)) for f in fields(row) if f.name not in KEYS[table.name]
                )
                values = [
                    (labels[name], "", _shown(value)) for name, value in cells if value not in (None, "")
                ]
                yield Difference(title, kind, " ".join(key(row)).strip(), values)


def _shown(value: object) -> str:
    if value in (None, ""):
        return "—"
    return f"{value:.12g}" if isinstance(value, float) else str(value)
