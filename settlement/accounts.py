"""An agent's account with the EOR, read from the ledger."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from market.models import Agent
from settlement import ledger
from settlement.models import Account, Entry

# The accounts that say what an agent and the EOR owe each other. Guarantees and the energy market are apart.
CURRENT = (
    Account.RIGHTS_DUE,
    Account.INTEREST_DUE,
    Account.FORFEIT_DUE,
    Account.UNAPPLIED,
    Account.IVDT_OWED,
    Account.YIELD_OWED,
)


@dataclass(frozen=True)
class Movement:
    """A positive amount is one that the agent owes."""

    number: int
    value_date: date
    concept: str
    reference: str
    is_reversal: bool
    voucher: str | None
    amount_usd: Decimal
    balance_usd: Decimal


@dataclass(frozen=True)
class MonthIncome:
    month: date
    rent_usd: Decimal
    net_cvt_usd: Decimal
    ivdt_usd: Decimal
    paid_usd: Decimal
    interest_usd: Decimal


def movements(agent: Agent) -> list[Movement]:
    """Newest first. Applying a payment moves nothing between the agent and the EOR, so it is not one."""
    fields = ("number", "value_date", "kind", "reference", "reverses", "voucher__code")
    found, balance = [], Decimal(0)
    amounts = ledger.balances(*CURRENT, by=tuple(f"entry__{field}" for field in fields), agent=agent)
    for (number, day, kind, reference, reverses, voucher), amount in amounts.items():
        balance += amount
        concept = str(Entry.Kind(kind).label)
        found.append(
            Movement(number, day, concept, reference, reverses is not None, voucher, amount, balance)
        )
    return found[::-1]


def income(agent: Agent) -> list[MonthIncome]:
    """What each operating month credited to it, newest first, and what it has been paid of that."""
    accounts = (Account.RENT, Account.NET_CVT, Account.IVDT_OWED, Account.INTEREST_OWED)
    found = ledger.balances(*accounts, by=("month", "account", "entry__kind"), agent=agent)
    return [
        MonthIncome(
            month,
            -found[month, Account.RENT, Entry.Kind.OPERATION],
            -found[month, Account.NET_CVT, Entry.Kind.OPERATION],
            -found[month, Account.IVDT_OWED, Entry.Kind.OPERATION],
            found[month, Account.IVDT_OWED, Entry.Kind.PAYOUT],
            found[month, Account.INTEREST_OWED, Entry.Kind.PAYOUT],
        )
        for month in sorted({month for month, *_ in found}, reverse=True)
    ]
