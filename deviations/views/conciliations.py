"""Conciliations, from the list down to one period's nodes and rule."""

from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.db.models import Exists, F, OuterRef
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from deviations import conciliations, differences, parties, revisions, statements
from deviations.forms.fields import DayForm, MonthForm
from deviations.models import Conciliation, Statement
from deviations.periods import SUMMED, Record
from market import clock
from market.access import SignedInRequest, allow
from market.calendar import add_months
from market.errors import RuleError
from market.models import STAFF, Area
from market.views.acts import form_page, posted
from market.views.listing import Column, Listing


@allow(*parties.READERS)
def index(request: SignedInRequest) -> HttpResponseBase:
    visible = parties.conciliations_for(request.user)
    latest = visible.filter(~Exists(visible.filter(code=OuterRef("code"), pk__gt=OuterRef("pk"))))
    daily, one_day = request.GET.get("kind") == "daily", {"first_day": F("last_day")}
    found = (latest.filter(**one_day) if daily else latest.exclude(**one_day)).order_by("-first_day")
    areas = list(parties.areas_for(request.user))
    columns = (
        Column("first_day", _("Day") if daily else _("Month")),
        Column("state", _("State"), value=_state_in_words, sorts=False),
        Column("held_count", _("Held periods"), is_number=True),
        *_area_columns(areas),
    )
    listing = Listing(request, found, columns, name=_("Conciliation of deviations"))
    if export := listing.export():
        return export
    context = listing.context()
    context |= {
        "title": listing.name,
        "daily": daily,
        "rows": [(conciliation, _cells(conciliation.totals, areas)) for conciliation in context["page"]],
        "outdated": set(revisions.outdated(latest).values_list("pk", flat=True)),
    }
    return render(request, "deviations/conciliations.html", context)


@allow(*STAFF)
def start_day(request: SignedInRequest) -> HttpResponse:
    return form_page(
        request,
        form=DayForm(**posted(request), initial={"day": clock.today() - timedelta(days=1)}),
        act=lambda data: conciliations.start_day(actor=request.user, **data).get_absolute_url(),
        done=_("The calculation has started."),
        context=_start_context(_("Conciliate a day")),
    )


@allow(*STAFF)
def start_month(request: SignedInRequest) -> HttpResponse:
    return form_page(
        request,
        form=MonthForm(**posted(request), initial={"month": add_months(clock.today(), -1)}),
        act=lambda data: conciliations.start_month(actor=request.user, **data).get_absolute_url(),
        done=_("The calculation has started."),
        context=_start_context(_("Conciliate a month")),
    )


@allow(*STAFF)
@require_POST
def start_again(request: SignedInRequest, pk: int) -> HttpResponse:
    conciliation = get_object_or_404(parties.conciliations_for(request.user), pk=pk)
    try:
        conciliation = conciliations.start_again(actor=request.user, conciliation=conciliation)
    except RuleError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(conciliation)


@allow(*parties.READERS)
def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    visible = parties.conciliations_for(request.user)
    conciliation = get_object_or_404(visible, pk=pk)
    areas = list(parties.areas_for(request.user))
    days = list(conciliation.days.select_related("detail"))
    previous = differences.previous_statement(conciliation) if days else None
    changes = (
        differences.by_area(previous.conciliation, conciliation, areas=[area.code for area in areas])
        if previous
        else []
    )
    change_of = {change.area: change.change_usd for change in changes}
    totals = [(area, conciliation.totals[area.code]) for area in areas if area.code in conciliation.totals]
    context: dict[str, Any] = {
        "conciliation": conciliation,
        "job": conciliation.job,
        "areas": areas,
        "totals": [(area, row, change_of.get(area.code)) for area, row in totals],
        "sums": {name: sum((Decimal(row[name]) for _area, row in totals), Decimal(0)) for name in SUMMED},
        "previous": previous,
        "replaced_by": Statement.objects.filter(code=conciliation.code, conciliation_id__gt=pk).last(),
        "versions": visible.filter(code=conciliation.code).select_related("started_by"),
        "is_outdated": revisions.is_outdated(conciliation),
        "obstacle": None if conciliation.is_published else statements.obstacle_to_publishing(conciliation),
    }
    if conciliation.is_monthly:
        context["days"] = [(day, _cells(day.totals, areas)) for day in days]
    elif days:
        context |= {"day": days[0].day, "periods": _period_rows(conciliations.periods_of(days[0]), areas)}
    return render(request, "deviations/conciliation.html", context)


@allow(*parties.READERS)
def day_detail(request: SignedInRequest, pk: int, day: date) -> HttpResponse:
    conciliation = get_object_or_404(parties.conciliations_for(request.user), pk=pk)
    conciliated = get_object_or_404(conciliation.days, day=day)
    areas = list(parties.areas_for(request.user))
    context = {
        "conciliation": conciliation,
        "day": day,
        "areas": areas,
        "periods": _period_rows(conciliations.periods_of(conciliated), areas),
        "day_totals": _cells(conciliated.totals, areas),
    }
    return render(request, "deviations/day.html", context)


@allow(*parties.READERS)
def period_detail(request: SignedInRequest, pk: int, day: date, period: int) -> HttpResponse:
    conciliation = get_object_or_404(parties.conciliations_for(request.user), pk=pk)
    if period > 23:
        raise Http404
    record = conciliations.periods_of(get_object_or_404(conciliation.days, day=day))[period]
    names = {area.code: area.name for area in parties.areas_for(request.user)}
    holds = [hold for hold in record["holds"] if hold["area"] in names]
    context = {
        "conciliation": conciliation,
        "day": day,
        "period": period,
        "areas": [(names[area["area"]], area) for area in record["areas"] if area["area"] in names],
        "holds": holds,
        "is_held_by_others": len(holds) < len(record["holds"]),
        "fault_codes": record["faults"],
        "faults": parties.disturbances_for(request.user).filter(code__in=record["faults"]),
        **{name: record.get(name) for name in ("net_usd", "net_rule", "takers", "takers_mwh")},
    }
    return render(request, "deviations/period.html", context)


def _start_context(title: str) -> dict[str, str]:
    lead = _("The result is a draft, which national operators see only when an approver publishes it.")
    return {
        "title": title,
        "lead": lead,
        "submit": _("Calculate"),
        "back": reverse("deviations:conciliations"),
    }


def _state_in_words(conciliation: Conciliation) -> str:
    if conciliation.is_published:
        return _("Version %(version)s, published") % {"version": conciliation.statement.version}
    return _("Draft") if conciliation.finished_at else _("Not calculated")


def _area_columns(areas: list[Area]) -> list[Column]:
    def column(area: Area, figure: str, label: str) -> Column:
        def value(conciliation: Conciliation) -> Decimal | None:
            totals = conciliation.totals.get(area.code)
            return Decimal(totals[figure]) if totals else None

        return Column(f"{area.code}_{figure}", label, value=value, is_number=True, sorts=False)

    if len(areas) > 1:
        return [column(area, "total_usd", f"{area.code} (US$)") for area in areas]
    return [
        column(areas[0], "deviation_mwh", _("Deviation (MWh)")),
        column(areas[0], "total_usd", _("Total (US$)")),
    ]


def _cells(figures: Mapping[str, Record], areas: Iterable[Area]) -> list[Record | None]:
    return [figures.get(area.code) for area in areas]


def _period_rows(records: Iterable[Record], areas: Iterable[Area]) -> list[tuple[Record, list[Any]]]:
    return [(record, _cells({area["area"]: area for area in record["areas"]}, areas)) for record in records]
