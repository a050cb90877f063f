"""An agent's account, and the ledger and settlements that the regulator reads."""

from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django_filters import FilterSet
from rest_framework import serializers

from auctions.api.requests import READERS
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Month, Usd
from market.api.filters import DayFilter
from market.api.serializers import Record
from market.documents import PDF
from market.models import OVERSIGHT, Agent, Document
from market.money import ZERO
from settlement import accounts, ledger, standing
from settlement.models import Account, Entry, Posting, Settlement
from settlement.operation.statements import may_see

api = Endpoints("Accounts and ledger")
ACCOUNT = "accounts/<slug:agent>"


class AgentAccountSerializer(serializers.Serializer):
    agent = serializers.CharField()
    owed_usd = Usd()
    overdue_usd = Usd()
    credit_usd = Usd(help_text="What the EOR owes the agent.")


class MovementSerializer(serializers.Serializer):
    entry = serializers.IntegerField(source="number")
    value_date = serializers.DateField()
    concept = serializers.CharField()
    reference = serializers.CharField()
    is_reversal = serializers.BooleanField()
    voucher = serializers.CharField(allow_null=True)
    amount_usd = Usd(help_text="Positive if the agent owes it.")
    balance_usd = Usd()


class MonthIncomeSerializer(serializers.Serializer):
    month = Month()
    rent_usd = Usd()
    net_cvt_usd = Usd()
    ivdt_usd = Usd()
    paid_usd = Usd()
    interest_usd = Usd()


class PostingSerializer(Record):
    amount_usd = Usd(help_text="A debit is positive and a credit negative.")
    month = Month(allow_null=True)

    class Meta:
        model = Posting
        fields = ["account", "amount_usd", "agent", "month", "right", "guarantee"]


class LedgerEntrySerializer(Record):
    postings = PostingSerializer(many=True)

    class Meta:
        model = Entry
        fields = ["number", "kind", "reference", "value_date", "posted_at", "reverses", "postings"]


class BalanceSerializer(serializers.Serializer):
    account = serializers.ChoiceField(Account.choices)
    balance_usd = Usd()


class SettlementSerializer(Record):
    class Meta:
        model = Settlement
        fields = ["code", "bank_usd", "ledger_usd", "paid_out_usd", "last_entry", "settled_at", "settled_by"]


class EntryFilter(FilterSet):
    from_day = DayFilter("value_date", "gte")
    to_day = DayFilter("value_date", "lte")

    class Meta:
        model = Entry
        fields = ["kind", "reference"]


def _holder(request: SignedInRequest, code: str) -> Agent:
    agent = get_object_or_404(Agent, code=code)
    if not may_see(request.user, agent):
        raise Http404
    return agent


@api.reads(f"{ACCOUNT}/", AgentAccountSerializer, roles=READERS)
def account(request: SignedInRequest, agent: str) -> dict[str, Any]:
    """What your agent and the EOR owe each other."""
    holder = _holder(request, agent)
    debts = standing.of_all(standing.open_debts().filter(right__agent=holder))
    return {
        "agent": holder.code,
        "owed_usd": sum((debt.owed_usd for debt in debts), ZERO),
        "overdue_usd": sum((debt.overdue_usd for debt in debts), ZERO),
        "credit_usd": -ledger.balance(Account.UNAPPLIED, Account.IVDT_OWED, Account.YIELD_OWED, agent=holder),
    }


@api.lists(f"{ACCOUNT}/movements/", MovementSerializer, roles=READERS)
def account_movements(request: SignedInRequest, agent: str) -> list[accounts.Movement]:
    """Its movements, newest first."""
    return accounts.movements(_holder(request, agent))


@api.lists(f"{ACCOUNT}/income/", MonthIncomeSerializer, roles=READERS)
def account_income(request: SignedInRequest, agent: str) -> list[accounts.MonthIncome]:
    """What each operating month credited to it, and what it has been paid."""
    return accounts.income(_holder(request, agent))


@api.lists("ledger/entries/", LedgerEntrySerializer, roles=OVERSIGHT, filters=EntryFilter)
def ledger_entries(request: HttpRequest) -> QuerySet[Entry]:
    """The ledger, newest first."""
    postings = PostingSerializer.with_related(Posting.objects.all())
    return Entry.objects.reverse().prefetch_related(Prefetch("postings", postings))


@api.lists("ledger/balances/", BalanceSerializer, roles=OVERSIGHT)
def ledger_balances(request: HttpRequest) -> list[dict[str, Any]]:
    """The balance of each account. They add up to zero."""
    balances = ledger.balances(*Account, by="account")
    return [{"account": name, "balance_usd": balances[name]} for name in Account]


@api.lists("settlements/", SettlementSerializer, roles=OVERSIGHT)
def settlements(request: HttpRequest) -> QuerySet[Settlement]:
    """The funds checks and settlements (3.7.1), newest first."""
    return Settlement.objects.all()


@api.downloads("settlements/<slug:code>/settlement.pdf", PDF, roles=OVERSIGHT)
def settlement_document(request: HttpRequest, code: str) -> Document:
    """A settlement as it was issued."""
    return get_object_or_404(Settlement, code=code).document
