from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from auctions import parties as auction_parties
from market.access import SignedInRequest, allow
from market.models import AGENTS, OVERSIGHT, Agent
from market.money import ZERO
from market.views.listing import Listing
from settlement import accounts, application, ledger, standing
from settlement.models import Account, Debt
from settlement.views import columns

RECENT = 24


@allow(*AGENTS)
def own_account(request: SignedInRequest) -> HttpResponseBase:
    return _account(request, Agent.objects.get(users=request.user))


@allow(*OVERSIGHT)
def agent_account(request: SignedInRequest, code: str) -> HttpResponseBase:
    return _account(request, get_object_or_404(Agent, code=code))


def _account(request: SignedInRequest, agent: Agent) -> HttpResponseBase:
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
    }
    listing = Listing(request, accounts.movements(agent), columns.movements(), name=_("Statement of account"))
    return listing.response("settlement/account.html", context)
