"""The weeks recomputed under the 2002 rules, from the list down to one period, and the tolls."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from deviations import parties
from deviations.models import RecomputedWeek
from deviations.rules_2002 import records, rule_set, statements, toll_table, week_tables, weeks
from deviations.rules_2002.labels import CONCEPTS, RULES
from deviations.rules_2002.records import Record
from deviations.rules_2002.summary import Summary
from market import charts, documents
from market.access import SignedInRequest, allow
from market.forms import errors_shown_on
from market.models import OVERSIGHT
from market.views.acts import form_page, outcome_shown, page_of, posted
from market.views.spreadsheets import ImportForm, workbook
from solver.rules_2002.system import SUBSTATIONS


@allow(*parties.READERS)
def index(request: SignedInRequest) -> HttpResponse:
    page, areas = page_of(request, weeks.weeks_for(request.user)), list(parties.areas_for(request.user))
    context = {
        "title": _("Prices and conciliation"),
        "page": page,
        "areas": areas,
        "rows": [(week, [week.totals.get(area.code) for area in areas]) for week in page],
    }
    return render(request, "deviations/rules_2002/weeks.html", context)


@allow(*OVERSIGHT)
def load(request: SignedInRequest) -> HttpResponse:
    form = ImportForm(**posted(request))
    form.fields["file"].help_text = _("One workbook with a sheet for each table, or a ZIP of CSV files.")

    def act(_data: dict[str, Any]) -> str:
        file: Any = form.source()
        return weeks.load(actor=request.user, file=file).get_absolute_url()

    context = {
        "title": _("Load a week"),
        "templates": {_("Download the template"): reverse("rules_2002:week_template")},
        "submit": _("Calculate"),
        "back": reverse("rules_2002:weeks"),
    }
    done, template = _("The calculation has started."), "deviations/rules_2002/load.html"
    return form_page(request, form=form, act=act, done=done, template=template, context=context)


@allow(*OVERSIGHT)
def blank_form(request: SignedInRequest) -> FileResponse:
    content = week_tables.workbook()
    return documents.attachment(name=f"{rule_set.CODE}.xlsx", content=content, content_type=documents.XLSX)


@allow(*OVERSIGHT)
def loaded_file(request: SignedInRequest, pk: int) -> FileResponse:
    return documents.download(_week(request, pk).file)


@allow(*OVERSIGHT)
@require_POST
def recompute(request: SignedInRequest, pk: int) -> HttpResponse:
    week = _week(request, pk)
    with outcome_shown(request, _("The calculation has started.")):
        week = weeks.recompute(actor=request.user, week=week)
    return redirect(week)


@allow(*OVERSIGHT)
@require_POST
def share(request: SignedInRequest, pk: int) -> HttpResponse:
    week = _week(request, pk)
    with outcome_shown(request, _("Each national operator can now read its statement.")):
        weeks.share(actor=request.user, week=week)
    return redirect(week)


@allow(*parties.READERS)
def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    week = _week(request, pk)
    versions = weeks.weeks_for(request.user).filter(starts_on=week.starts_on)
    context: dict[str, Any] = {"week": week, "job": week.job, "versions": versions}
    if week.finished_at:
        summary = Summary(week, list(parties.areas_for(request.user)))
        by_day = groupby(summary.periods, lambda record: record["day"])
        context |= {
            "summary": summary,
            "days": [(date.fromisoformat(day), _hour_cells(list(periods))) for day, periods in by_day],
            "chart": _price_chart(summary.mean_prices()),
        }
        if previous := versions.filter(version__lt=week.version).exclude(finished_at=None).first():
            before = (Decimal(previous.totals[area.code]["total_usd"]) for area in summary.areas)
            changes = [
                Decimal(now["total_usd"]) - old for now, old in zip(summary.totals, before, strict=True)
            ]
            context |= {"previous": previous, "changes": changes}
    return render(request, "deviations/rules_2002/week.html", context)


@allow(*parties.READERS)
def period_detail(request: SignedInRequest, pk: int, day: date, period: int) -> HttpResponse:
    week, areas = _week(request, pk), parties.areas_for(request.user)
    periods = records.periods_of(week, areas=[area.code for area in areas])
    hours = [(date.fromisoformat(record["day"]), record["period"]) for record in periods]
    if (day, period) not in hours:
        raise Http404
    at = hours.index((day, period))
    record = periods[at]
    context = {
        "week": week,
        "day": day,
        "record": record,
        "earlier": hours[at - 1] if at else None,
        "later": hours[at + 1] if at + 1 < len(hours) else None,
        "chain": zip(record["prices"], [*record["flows"], None], strict=True),
        "items": [(area, [one for one in record["items"] if one["area"] == area.code]) for area in areas],
        "substations": SUBSTATIONS,
        "concepts": CONCEPTS,
        "rules": RULES,
    }
    return render(request, "deviations/rules_2002/period.html", context)


@allow(*parties.READERS)
def statement(request: SignedInRequest, pk: int, extension: str, area: str | None = None) -> FileResponse:
    week = _week(request, pk)
    if extension not in statements.WRITERS or week.finished_at is None:
        raise Http404
    own = get_object_or_404(parties.areas_for(request.user), code=area) if area else None
    return documents.download(
        statements.file_of(reader=request.user, week=week, area=own, extension=extension)
    )


@allow(*parties.READERS)
def tolls(request: SignedInRequest) -> HttpResponse:
    context = {"title": _("Tolls"), **toll_table.of_anexo_f()}
    return render(request, "deviations/rules_2002/tolls.html", context)


@allow(*parties.READERS)
def own_tolls(request: SignedInRequest) -> HttpResponse:
    form = ImportForm(**posted(request))
    context = {"title": _("Tolls from your annuities"), "form": form, "submit": _("Calculate")}
    context["back"] = reverse("rules_2002:tolls")
    if form.is_bound and form.is_valid():
        with errors_shown_on(form):
            context |= toll_table.of_file(form.source())
    return render(request, "deviations/rules_2002/own_tolls.html", context)


@allow(*parties.READERS)
def annuities_form(request: SignedInRequest) -> FileResponse:
    return workbook(toll_table.ANNUITIES, toll_table.ANEXO_F)


def _week(request: SignedInRequest, pk: int) -> RecomputedWeek:
    return get_object_or_404(weeks.weeks_for(request.user), pk=pk)


def _hour_cells(periods: Sequence[Record]) -> list[Record]:
    return [
        {
            "period": record["period"],
            "has_severe_fault": bool(record["faulted_areas"]),
            "has_link_fault": any(flow["available_mwh"] is not None for flow in record["flows"]),
        }
        for record in periods
    ]


def _price_chart(prices: Mapping[str, Decimal | None]) -> charts.Chart:
    return charts.chart(
        title=_("Mean nodal price of the week, from north to south (US$/MWh)"),
        categories=list(prices),
        series=[charts.Series(_("Mean price"), list(prices.values()))],
    )
