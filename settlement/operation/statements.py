"""Reading settled months: the version in force, each agent's totals, and who may see which rows."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import SupportsInt

from django.db.models import QuerySet

from market.models import Agent, User
from market.money import ZERO
from settlement.models import LineIncome, OperatingStatement, RightRent


@dataclass(frozen=True)
class AgentTotal:
    """A positive amount is a credit to the agent."""

    agent: Agent
    rent_usd: Decimal = ZERO
    net_cvt_usd: Decimal = ZERO
    ivdt_usd: Decimal = ZERO

    @property
    def total_usd(self) -> Decimal:
        return self.rent_usd + self.net_cvt_usd + self.ivdt_usd


def dollars(cents: SupportsInt) -> Decimal:
    return Decimal(int(cents)).scaleb(-2)


def in_force(month: date) -> OperatingStatement | None:
    return OperatingStatement.objects.filter(month=month).select_related("inputs").last()


def all_in_force() -> dict[date, OperatingStatement]:
    return {statement.month: statement for statement in OperatingStatement.objects.select_related("inputs")}


def agent_totals(statement: OperatingStatement) -> list[AgentTotal]:
    # Added here, because SQLite would add them as floats.
    sums: defaultdict[int, list[Decimal]] = defaultdict(lambda: [ZERO] * 3)
    for agent, rent in statement.rents.values_list("agent", "rent_usd"):
        sums[agent][0] += rent
    for agent, cvt, rent, ivdt in statement.incomes.values_list("agent", "cvt_usd", "rent_usd", "ivdt_usd"):
        sums[agent][1] += cvt - rent
        sums[agent][2] += ivdt
    return [AgentTotal(agent, *sums[agent.pk]) for agent in Agent.objects.filter(pk__in=sums)]


def may_see(user: User, agent: Agent) -> bool:
    return user.has_oversight or user.agent_id == agent.pk


def rents_for(user: User) -> QuerySet[RightRent]:
    return RightRent.objects.all() if user.has_oversight else RightRent.objects.filter(agent=user.agent_id)


def incomes_for(user: User) -> QuerySet[LineIncome]:
    return LineIncome.objects.all() if user.has_oversight else LineIncome.objects.filter(agent=user.agent_id)
