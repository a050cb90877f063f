from collections.abc import Mapping
from datetime import date
from typing import Any

from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from market import charts, documents
from market.access import SignedInRequest, allow
from market.calendar import add_months, month_key
from market.models import AGENTS, OVERSIGHT, Role, User
from market.money import ZERO
from market.views.acts import outcome_shown
from settlement.models import OperatingRun, OperatingStatement, Predispatch
from settlement.models.operation import Income
from settlement.operation import exports, inputs, settling, statements
from settlement.operation.statements import AgentTotal

MONTHS_CHARTED = 24


@allow(*AGENTS, *OVERSIGHT)
def month_list(request: SignedInRequest) -> HttpResponse:
    settled = statements.all_in_force()
    months = sorted({*settled, *Predispatch.objects.dates("day", "month")}, reverse=True)
    context: dict[str, Any] = {
        "title": _("Operating months"),
        "months": [(month, settled.get(month)) for month in months],
        "net_charges": [month for month, statement in settled.items() if statement.is_net_charge],
    }
    if settled:
        span = [add_months(max(settled), -back) for back in reversed(range(MONTHS_CHARTED))]
        shown = {month_key(month): settled.get(month) for month in span if month >= min(settled)}
        context["chart"] = _adequacy(_("Revenue adequacy by month, in US$"), shown)
    return render(request, "settlement/operation/months.html", context)


def _adequacy(title: str, incomes: Mapping[str, Income | None]) -> charts.Chart:
    def of(name: str) -> list[Any]:
        return [getattr(income, name) if income else None for income in incomes.values()]

    series = [
        charts.Series("CVT", of("cvt_usd")),
        charts.Series(_("Congestion rent"), of("rent_usd")),
        charts.Series("IVDT", of("ivdt_usd")),
        charts.Series(_("Net CVT"), of("net_cvt_usd"), "line"),
    ]
    return charts.chart(title=title, categories=list(incomes), series=series)


@allow(*AGENTS, *OVERSIGHT)
def month_page(request: SignedInRequest, month: date, version: int | None = None) -> HttpResponse:
    """The version in force, or an earlier one. Staff also see whether the month can be settled."""
    versions = list(
        OperatingStatement.objects.filter(month=month).select_related("inputs", "run__started_by")
    )
    latest = versions[-1] if versions else None
    shown = latest if version is None else get_object_or_404(OperatingStatement, month=month, version=version)
    context: dict[str, Any] = {
        "title": _("Operating month: %(month)s") % {"month": date_format(month, "YEAR_MONTH_FORMAT")},
        "month": month,
        "statement": shown,
        "latest": latest,
        "versions": versions[::-1],
    }
    if shown:
        days = list(shown.days.select_related("predispatch"))
        previous = versions[shown.version - 2] if shown.version > 1 else None
        context |= {
            "days": days,
            "chart": _adequacy(_("Revenue adequacy by day, in US$"), {str(day.day.day): day for day in days}),
            "totals": _totals(shown, previous, request.user),
            "charges_usd": sum((-day.net_cvt_usd for day in days if day.is_net_charge), ZERO),
            "credits_usd": sum((day.net_cvt_usd for day in days if not day.is_net_charge), ZERO),
        }
    if request.user.has_oversight and shown == latest:
        now = inputs.gather(month)
        if not settling.is_up_to_date(latest, now):
            run = OperatingRun.objects.filter(month=month, statement=None).select_related("job").last()
            if run and latest and run.pk < latest.run_id:
                run = None
            context |= {"is_due": True, "gaps": list(now.gaps()), "run": run, "job": run and run.job}
    return render(request, "settlement/operation/month.html", context)


def _totals(shown: OperatingStatement, previous: OperatingStatement | None, reader: User) -> list[Any]:
    """Each agent's totals, with their change from the version before."""
    now = {total.agent: total for total in statements.agent_totals(shown)}
    before = {total.agent: total.total_usd for total in statements.agent_totals(previous)} if previous else {}
    agents = sorted({*now, *before}, key=lambda agent: agent.code)
    totals = [now.get(agent, AgentTotal(agent)) for agent in agents if statements.may_see(reader, agent)]
    return [(total, total.total_usd - before.get(total.agent, ZERO)) for total in totals]


@allow(Role.APPROVER)
@require_POST
def settle(request: SignedInRequest, month: date) -> HttpResponse:
    with outcome_shown(request, _("The month was sent to a worker.")):
        settling.start_run(actor=request.user, month=month)
    return redirect("settlement:operating_month", month)


@allow(*AGENTS, *OVERSIGHT)
def workbook(request: SignedInRequest, month: date, version: int) -> FileResponse:
    statement = get_object_or_404(OperatingStatement, month=month, version=version)
    return documents.attachment(
        name=f"operating-month-{month_key(month)}-v{version}.xlsx",
        content=exports.statement_workbook(statement, request.user),
        content_type=documents.XLSX,
    )
