from collections.abc import Iterator
from datetime import date
from typing import Any

import numpy as np
from django.conf import settings
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from market import clock, documents
from market.access import SignedInRequest, allow
from market.models import AGENTS, OVERSIGHT, STAFF, User
from market.views.acts import form_page, page_of, posted
from settlement.models import Predispatch, PredispatchImport
from settlement.operation import exports, imports, inputs, predispatch, statements
from settlement.operation.energy import Dispatcher, HeldUpError
from settlement.operation.forms import MonthForm, PredispatchForm
from solver.contract_reduction import NOT_REDUCED
from tables import Problem, template
from tables.hourly import from_millionths
from tables.predispatch import TABLES

RECENT_IMPORTS = 10


@allow(*AGENTS, *OVERSIGHT)
def month_of_days(request: SignedInRequest) -> HttpResponse:
    form = MonthForm(request.GET)
    asked = form.cleaned_data["month"] if form.is_valid() else None
    latest = Predispatch.objects.values_list("day", flat=True).last()
    month = (asked or latest or clock.today()).replace(day=1)
    days = predispatch.days_of(month)
    held = predispatch.in_force(days)
    uploads = PredispatchImport.objects.select_related("job", "uploaded_by").prefetch_related("files")
    context = {
        "title": _("Predispatch"),
        "month": month,
        "form": form if form.errors else MonthForm(initial={"month": month}),
        "days": [(day, held.get(day)) for day in days] if held else [],
        "imports": uploads[:RECENT_IMPORTS] if request.user.has_oversight else [],
    }
    return render(request, "settlement/operation/predispatch.html", context)


@allow(*STAFF)
def upload(request: SignedInRequest) -> HttpResponse:
    return form_page(
        request,
        form=PredispatchForm(**posted(request)),
        act=lambda data: imports.start_import(actor=request.user, **data).get_absolute_url(),
        done=_("The files were sent to a worker."),
        template="market/import.html",
        context={
            "title": _("Import the predispatch"),
            "lead": _(
                "Up to 31 days at once. The EOR's ZIP gives prices and contracts: a month also needs "
                "the flows and losses, which go in the template."
            ),
            "templates": {_("Download the template"): reverse("settlement:predispatch_template")},
            "submit": _("Import"),
            "back": reverse("settlement:predispatch"),
        },
    )


@allow(*STAFF)
def blank_tables(request: SignedInRequest) -> FileResponse:
    content = template(TABLES, get_language() or settings.LANGUAGE_CODE, translate=_)
    return documents.attachment(
        name=f"{_('Predispatch').lower()}.xlsx", content=content, content_type=documents.XLSX
    )


@allow(*OVERSIGHT)
def import_outcome(request: SignedInRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(PredispatchImport.objects.select_related("job", "uploaded_by"), pk=pk)
    context = {
        "title": _("Predispatch import %(number)s") % {"number": found.pk},
        "upload": found,
        "job": found.job,
        "problems": [Problem.from_json(problem).render(_) for problem in found.problems],
        "days": [(version.day, version) for version in found.days.all()],
    }
    return render(request, "settlement/operation/import.html", context)


@allow(*AGENTS, *OVERSIGHT)
def day_page(request: SignedInRequest, day: date, version: int) -> HttpResponse:
    shown = get_object_or_404(Predispatch, day=day, version=version)
    versions = list(Predispatch.objects.filter(day=day).select_related("source"))
    context: dict[str, Any] = {
        "title": _("Predispatch of %(day)s") % {"day": f"{day:%d/%m/%Y}"},
        "shown": shown,
        "latest": versions[-1],
        "versions": [(one, predispatch.spans(one.changed_periods)) for one in reversed(versions)],
    }
    try:
        context["page"] = page_of(request, list(reductions(shown, request.user)))
    except HeldUpError as error:
        # The causes may name other agents' contracts.
        context |= {"is_held_up": True, "obstacles": error.obstacles if request.user.has_oversight else []}
    return render(request, "settlement/operation/day.html", context)


def reductions(version: Predispatch, reader: User) -> Iterator[dict[str, Any]]:
    day, month = version.day, inputs.gather(version.day.replace(day=1))
    if not version.flow_hours or day not in month.networks:
        return
    energy = Dispatcher(month).energy(version, predispatch.tables_of(version))
    for period, position in np.argwhere(energy.cause != NOT_REDUCED).tolist():
        right = month.rights[position].right
        if statements.may_see(reader, right.agent):
            yield {
                "period": period,
                "right": right,
                "contract": month.contract_codes(day)[right.pk],
                "declared": from_millionths(energy.declared[period, position]),
                "mwh": from_millionths(energy.settled[period, position]),
                "limit": energy.limits[energy.cause[period, position]],
            }


@allow(*OVERSIGHT)
def download(request: SignedInRequest, day: date, version: int) -> FileResponse:
    content = exports.predispatch_zip(get_object_or_404(Predispatch, day=day, version=version))
    name = f"predispatch-{day}-v{version}.zip"
    return documents.attachment(name=name, content=content, content_type="application/zip")
