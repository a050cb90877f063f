"""Sending schedules, readings and prices, seeing what stands, and mending it."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any

from django.contrib import messages
from django.db.models import Max, Min
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from deviations import deadlines, figure_sheets, figures, holds, intervals, parties
from deviations.evidence import Evidence
from deviations.forms.fields import DayForm, MonthForm, chosen
from deviations.forms.metering import CorrectionForm, UploadForm
from deviations.labels import LABELS, period_runs
from deviations.models import DayFigures, MeteringPoint, Series, Submission
from market import clock, documents
from market.access import SignedInRequest, allow
from market.forms import errors_shown_on
from market.views.acts import form_page, page_of, posted
from market.views.listing import Column, Listing
from market.views.spreadsheets import workbook

UPLOADS = {
    "schedules": (
        gettext_lazy("Upload schedules"),
        gettext_lazy("The energy scheduled on each tie line in each period. An export is positive."),
    ),
    "readings": (
        gettext_lazy("Upload readings"),
        gettext_lazy(
            "What the main and backup meters recorded, by interval or by whole hour. An export is positive."
        ),
    ),
    "prices": (
        gettext_lazy("Upload prices"),
        gettext_lazy(
            "US$/MWh at the tie nodes; other nodes are passed over. The EOR sends ex-post and ex-ante "
            "prices, and each operator its national ones (7.3)."
        ),
    ),
}


@allow(*parties.READERS)
def index(request: SignedInRequest) -> HttpResponse:
    form, day = chosen(request, DayForm, _yesterday())
    evidence, areas = Evidence(first=day, last=day), parties.areas_for(request.user)
    own = {area.code for area in areas}
    points = [point for point in evidence.points if point.area_id in own and point.is_in_service(day)]
    sent = (
        Submission.objects.filter(figures__area__in=areas)
        .annotate(first_day=Min("figures__day"), last_day=Max("figures__day"))
        .select_related("sent_by", "file")
    )
    context = {
        "title": _("Schedules and readings"),
        "form": form,
        "day": day,
        "rows": [(point, _coverage(evidence, point, day)) for point in points],
        "page": page_of(request, sent.order_by("-pk")),
        "may_send": request.user.role in parties.SENDERS,
    }
    return render(request, "deviations/figures.html", context)


@allow(*parties.SENDERS)
def upload(request: SignedInRequest, kind: str) -> HttpResponse:
    sheet, form = _sheet_kind(kind), UploadForm(**posted(request))
    if form.is_bound and form.is_valid():
        with errors_shown_on(form):
            file: Any = form.source()
            _tell(
                request,
                figure_sheets.upload(
                    actor=request.user, kind=sheet, file=file, reason=form.cleaned_data["reason"]
                ),
            )
            return redirect("deviations:figures")
    title, lead = UPLOADS[kind]
    context = {
        "title": title,
        "lead": lead,
        "form": form,
        "kind": kind,
        "day_form": DayForm(initial={"day": _yesterday()}),
        "submit": title,
        "back": reverse("deviations:figures"),
    }
    return render(request, "deviations/upload.html", context)


@allow(*parties.SENDERS)
def blank_form(request: SignedInRequest, kind: str) -> FileResponse:
    sheet, (_form, day) = _sheet_kind(kind), chosen(request, DayForm, _yesterday())
    return workbook(sheet.table(), figure_sheets.blank_rows(reader=request.user, kind=sheet, day=day))


@allow(*parties.READERS)
def sent_file(request: SignedInRequest, pk: int) -> FileResponse:
    file = get_object_or_404(parties.files_sent_for(request.user), pk=pk).file
    if file is None:
        raise Http404
    return documents.download(file)


@allow(*parties.READERS)
def point_day(request: SignedInRequest, pk: int, day: date) -> HttpResponse:
    point = get_object_or_404(parties.points_for(request.user), pk=pk)
    versions = DayFigures.objects.filter(day=day, area=point.area_id, place__in=(point.line, point.node))
    own = [
        row
        for row in versions.select_related("submission__sent_by")
        if row.place == figures.Key.of(point, row.series, day).place
    ]
    context = {
        "point": point,
        "day": day,
        "rows": _periods(point, day, range(24)),
        "replaced": list(_replaced(own)),
        "may_send": parties.acts_for(request.user, point.area_id),
    }
    return render(request, "deviations/point_day.html", context)


@allow(*parties.SENDERS)
def correct(request: SignedInRequest, pk: int, day: date, period: int) -> HttpResponse:
    point = get_object_or_404(parties.points_for(request.user), pk=pk)
    if period > 23:
        raise Http404
    back = reverse("deviations:point_day", args=[pk, day])

    def act(data: dict[str, Any]) -> str:
        values = {series: data[series] for series in Series.values if data.get(series) is not None}
        figures.correct(
            actor=request.user, point=point, day=day, period=period, values=values, reason=data["reason"]
        )
        return back

    context = {
        "title": _("Mend period %(period)s of %(day)s") % {"period": period, "day": f"{day:%d/%m/%Y}"},
        "lead": _("%(point)s. Fill in only what changes, for the whole hour. The old value is kept.")
        % {"point": point},
        "rows": _periods(point, day, [period]),
        "submit": _("Save"),
        "back": back,
    }
    form = CorrectionForm(series=figures.series_for(request.user), **posted(request))
    return form_page(
        request,
        form=form,
        act=act,
        done=_("The figures were saved."),
        template="deviations/correct.html",
        context=context,
    )


@allow(*parties.READERS)
def to_mend(request: SignedInRequest) -> HttpResponseBase:
    form, month = chosen(request, MonthForm, _yesterday().replace(day=1))
    found = holds.find(reader=request.user, month=month)
    lists = {"holds": found.holds, "estimates": found.estimates, "mismatches": found.mismatches}
    shown = request.GET["show"] if request.GET.get("show") in lists else "holds"
    context = {
        "title": _("Periods to mend"),
        "form": form,
        "found": found,
        "readings_due": deadlines.local_readings(month),
        "shown": shown,
        "may_send": request.user.role in parties.SENDERS,
    }
    columns = (
        Column("day", _("Day")),
        Column("periods", _("Periods"), value=lambda item: period_runs(item.periods)),
        Column("area", _("Area")),
        Column("place", _("Line or node")),
        Column("kind", _("Cause"), value=lambda item: LABELS[item.kind]),
    )
    listing = Listing(request, lists[shown], columns, name=_("Periods to mend"))
    return listing.response("deviations/holds.html", context)


def _yesterday() -> date:
    return clock.today() - timedelta(days=1)


def _sheet_kind(name: str) -> figure_sheets.SheetKind:
    if name not in figure_sheets.KINDS:
        raise Http404
    return figure_sheets.KINDS[name]


def _tell(request: SignedInRequest, receipt: figures.Receipt) -> None:
    done = _("The file was read. New hourly figures: %(added)s. Corrected: %(corrected)s.")
    messages.success(request, done % {"added": receipt.added, "corrected": receipt.corrected})
    if receipt.duplicated:
        text = _("Figures given twice: %(count)s. Their periods are held until you send the right value.")
        messages.warning(request, text % {"count": receipt.duplicated})
    if receipt.incomplete:
        text = _(
            "Readings that lack part of their hour: %(count)s. They count only once the hour is complete."
        )
        messages.warning(request, text % {"count": receipt.incomplete})


def _coverage(evidence: Evidence, point: MeteringPoint, day: date) -> list[int]:
    """How many periods have a schedule, a main reading, a backup reading and some price."""
    energy = [
        sum(evidence.value(point, series, day, period) is not None for period in range(24))
        for series in (Series.SCHEDULE, *figures.READINGS)
    ]
    return [*energy, sum(evidence.prices(point, day, period)[1] is not None for period in range(24))]


def _cell(sent: Any) -> dict[str, Any]:
    return {"intervals": sent, "value": intervals.total(sent), "is_duplicate": intervals.has_duplicate(sent)}


def _periods(point: MeteringPoint, day: date, periods: Iterable[int]) -> list[dict[str, Any]]:
    evidence = Evidence(first=day, last=day)
    point = evidence.points[evidence.points.index(point)]  # this one has its meters
    rows = []
    for period in periods:
        prices, origin = evidence.prices(point, day, period)
        rows.append(
            {
                "period": period,
                "energy": [
                    _cell(evidence.sent(point, series, day, period))
                    for series in (Series.SCHEDULE, *figures.READINGS)
                ],
                "reading": evidence.reading(point, day, period),
                "price": prices.first_available()[0],
                "price_origin": origin,
                "price_is_duplicate": bool(
                    set(evidence.duplicated(point, day, period)) & set(figures.PRICES)
                ),
            }
        )
    return rows


def _replaced(versions: Iterable[DayFigures]) -> Iterator[dict[str, Any]]:
    """Each value that a later version replaced."""
    earlier: dict[str, DayFigures] = {}
    for row in versions:
        for period, old in sorted(earlier[row.series].hours.items()) if row.series in earlier else ():
            if row.hours[period] != old:
                yield {"row": row, "period": period, "before": _cell(old), "after": _cell(row.hours[period])}
        earlier[row.series] = row
