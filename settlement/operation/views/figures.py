"""The pages under a month: an agent's rights and lines, each one's days, and each day's hours."""

from datetime import date
from decimal import Decimal

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from market import networks
from market.access import SignedInRequest, allow
from market.models import AGENTS, OVERSIGHT, Agent
from market.views.acts import page_of
from settlement.models import OperatingStatement, SettledDay
from settlement.operation import breakdown, statements
from tables.numbers import plain_number


def _page(
    request: SignedInRequest, name: str, statement: OperatingStatement, **context: object
) -> HttpResponse:
    context |= {"statement": statement, "latest": statements.in_force(statement.month)}
    return render(request, f"settlement/operation/{name}.html", context)


def _places(figures: list[Decimal | None], *, least: int) -> int:
    """Enough decimal places to show every figure whole, so that a reader can redo the sum."""
    return max([least, *(len(plain_number(figure).partition(".")[2]) for figure in figures if figure)])


@allow(*AGENTS, *OVERSIGHT)
def agent_page(request: SignedInRequest, month: date, version: int, pk: int) -> HttpResponse:
    statement = get_object_or_404(OperatingStatement, month=month, version=version)
    agent = get_object_or_404(Agent, pk=pk)
    if not statements.may_see(request.user, agent):
        raise Http404
    rents = statement.rents.filter(agent=agent).select_related("right")
    page = page_of(request, statement.incomes.filter(agent=agent))
    return _page(request, "agent", statement, title=str(agent), rents=rents, page=page)


@allow(*AGENTS, *OVERSIGHT)
def market_day(request: SignedInRequest, month: date, version: int, day: date) -> HttpResponse:
    settled = get_object_or_404(SettledDay, statement__month=month, statement__version=version, day=day)
    title = _("The market on %(day)s") % {"day": f"{day:%d/%m/%Y}"}
    hours = list(breakdown.market_by_hour(settled))
    return _page(request, "market_day", settled.statement, title=title, day=settled, hours=hours)


@allow(*AGENTS, *OVERSIGHT)
def rent_page(request: SignedInRequest, pk: int, day: date | None = None) -> HttpResponse:
    rent = get_object_or_404(statements.rents_for(request.user), pk=pk)
    title = _("Congestion rent of %(right)s") % {"right": rent.right.code}
    if day is None:
        days = list(breakdown.rent_by_day(rent))
        return _page(request, "rent", rent.statement, title=title, rent=rent, agent=rent.agent, days=days)
    settled = get_object_or_404(rent.statement.days, day=day)
    hours = list(breakdown.rent_by_hour(rent, settled))
    return _page(
        request,
        "rent_hours",
        rent.statement,
        title=f"{title} · {day:%d/%m/%Y}",
        rent=rent,
        agent=rent.agent,
        day=settled,
        hours=hours,
        places=_places([price for hour in hours for price in hour["prices"]], least=2),
        total_usd=sum(hour["rent_usd"] for hour in hours),
    )


@allow(*AGENTS, *OVERSIGHT)
def income_page(request: SignedInRequest, pk: int, day: date | None = None) -> HttpResponse:
    income = get_object_or_404(statements.incomes_for(request.user), pk=pk)
    title, statement = _("Income of line %(line)s") % {"line": income.line}, income.statement
    if day is None:
        days = list(breakdown.income_by_day(income))
        return _page(request, "income", statement, title=title, income=income, agent=income.agent, days=days)
    settled = get_object_or_404(statement.days, day=day)
    if not (hours := list(breakdown.income_by_hour(income, settled))):
        raise Http404
    amounts = ("cvt_usd", "rent_usd", "net_cvt_usd", "ivdt_usd")
    return _page(
        request,
        "income_hours",
        statement,
        title=f"{title} · {day:%d/%m/%Y}",
        income=income,
        agent=income.agent,
        line=networks.content(settled.network).line_by_id[income.line],
        day=settled,
        hours=hours,
        places=_places([price for hour in hours for price in hour["prices"]], least=2),
        mw_places=_places([hour[name] for hour in hours for name in ("flow_mw", "loss_mw")], least=3),
        total={name: sum(hour[name] for hour in hours) for name in amounts},
    )
