"""What the pages that import and export a table share."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from market import documents
from market.forms import SpreadsheetField, errors_shown_on
from tables import Source, Table, template
from tables.limits import MAX_FILE_BYTES


class ImportForm(forms.Form):
    file = SpreadsheetField(label=gettext_lazy("File"))

    def source(self) -> Source:
        upload = self.cleaned_data["file"]
        # One byte past the limit is enough for the reader to refuse the file.
        return upload.name, upload.read(MAX_FILE_BYTES + 1)


def import_page(
    request: HttpRequest,
    *,
    form: ImportForm,
    act: Callable[[Source], tuple[int, int]],
    title: str,
    lead: str,
    templates: Mapping[str, str],
    back: str,
) -> HttpResponse:
    """`act` returns how many rows it added and changed. `templates` maps each link's label to its address."""
    if form.is_bound and form.is_valid():
        with errors_shown_on(form):
            added, changed = act(form.source())
            done = _("The file was imported. New rows: %(added)s. Changed rows: %(changed)s.")
            messages.success(request, done % {"added": added, "changed": changed})
            return redirect(back)
    context = {"title": title, "lead": lead, "templates": templates, "submit": _("Import"), "back": back}
    return render(request, "market/import.html", {"form": form, **context})


def workbook(table: Table, rows: Iterable[Mapping[str, Any]] = ()) -> FileResponse:
    """The table's form in the reader's language, empty or filled in."""
    language = get_language() or settings.LANGUAGE_CODE
    content = template(table, language, rows={table.name: rows}, translate=_)
    name = f"{table.label(language)}.xlsx"
    return documents.attachment(name=name, content=content, content_type=documents.XLSX)
