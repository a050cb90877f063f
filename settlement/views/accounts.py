from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from auctions import parties as auction_parties
from market.access import SignedInRequest, allow
from market.models import AGENTS, OVERSIGHT, Agent
from market.money import ZERO
from market.views.acts import page_of
from settlement import accounts, application, ledger, standing
from settlement.models import Account, Debt

RECENT = 24


@allow(*AGENTS)
def own_account(request: SignedInRequest) -> HttpResponse:
    return _account(request, Agent.objects.get(users=request.user))


@allow(*OVERSIGHT)
def agent_account(request: SignedInRequest, code: str) -> HttpResponse:
    return _account(request, get_object_or_404(Agent, code=code))


def _account(request: SignedInRequest, agent: Agent) -> HttpResponse:
    debts = Debt.objects.filter(right__agent=agent)
    owing = [
        found for found in standing.of_all(standing.open_debts().filter(right__agent=agent)) if found.owed_usd
    ]
    credits = application.credits(agent=agent)
    held = auction_parties.guarantees_for(request.user).filter(agent=agent, released_at=None)
    context = {
        "agent": agent,
        "owing": owing,
        "owed_usd": sum((found.owed_usd for found in owing), ZERO),
        "overdue_usd": sum((found.overdue_usd for found in owing), ZERO),
        "credit_usd": -ledger.balance(Account.UNAPPLIED, Account.IVDT_OWED, Account.YIELD_OWED, agent=agent),
        "credits": credits,
        "payments": agent.payments.filter(code__in=list(credits)).select_related("agent"),
        "debts": debts.select_related("right__auction", "right__certificate").reverse()[:RECENT],
        "guarantees": held.select_related("auction"),
        "income": accounts.income(agent)[:RECENT],
        "page": page_of(request, accounts.movements(agent)),
    }
    return render(request, "settlement/account.html", context)
