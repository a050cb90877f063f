"""A month's income from the sale of rights (IVDT), from its charge until the transmission agents are paid.

It is credited to `Account.IVDT` and held there until the operating month is shared out (D9.4), which moves it
to each transmission agent's `Account.IVDT_OWED`. Settlements then pay that, as far as it has been collected.
"""

from datetime import date
from decimal import Decimal

from settlement import ledger
from settlement.models import Account, Entry

INCOME = (Entry.Kind.CHARGE, Entry.Kind.ANNULMENT, Entry.Kind.FORFEIT, Entry.Kind.YIELD)


def of_month(month: date) -> Decimal:
    """Charges for the month, less annulments, plus forfeited guarantees and the yield of D9.4.2."""
    return -ledger.balance(Account.IVDT, month=month, entry__kind__in=INCOME)


def collected(month: date) -> Decimal:
    """How much of it has come in, whether or not it has since been paid out."""
    return of_month(month) - ledger.balance(Account.RIGHTS_DUE, Account.FORFEIT_DUE, month=month)


def shares(month: date) -> dict[int, Decimal]:
    """Each transmission agent's part, by its id. Empty until the month is shared out."""
    owed = ledger.balances(Account.IVDT_OWED, by="agent", month=month, entry__kind=Entry.Kind.OPERATION)
    return {agent: -amount for agent, amount in owed.items()}
