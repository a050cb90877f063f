"""Applying a payment to the debts that it names, and taking an application back."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Sum

from market.models import User
from market.money import ZERO
from settlement import ledger
from settlement.ledger import Line, OverdrawnError
from settlement.models import Account, Debt, Entry, Payment, Voucher

FUNDED_BY = {
    Account.RIGHTS_DUE: Account.FUNDS,
    Account.FORFEIT_DUE: Account.FUNDS,
    Account.INTEREST_DUE: Account.INTEREST_FUNDS,
}


def unapplied(payment: Payment) -> Decimal:
    return ZERO - ledger.balance(Account.UNAPPLIED, entry__reference=payment.code)


def credits(**filters: Any) -> dict[str, Decimal]:
    """What is left of each payment that has something left, by its code."""
    left = ledger.balances(Account.UNAPPLIED, by="entry__reference", **filters)
    return {code: -amount for code, amount in left.items()}


def apply(
    *, actor: User | None, payment: Payment, debt: Debt, account: Account, owed: Mapping[date, Decimal]
) -> None:
    """Pay what is `owed`, oldest month first, as far as the payment reaches."""
    if not any(owed.values()):
        return
    left, agent, lines = unapplied(payment), debt.right.agent_id, []
    for month, amount in sorted(owed.items()):
        if (paid := min(left, amount)) > 0:
            left -= paid
            lines += [
                Line(account, -paid, agent, month, debt.pk),
                Line(FUNDED_BY[account], paid, None, month, debt.pk),
            ]
    if total := sum((line.amount_usd for line in lines if line.amount_usd > 0), ZERO):
        ledger.post(
            key=ledger.next_key(f"application:{payment}"),
            kind=Entry.Kind.APPLICATION,
            reference=payment.code,
            lines=[Line(Account.UNAPPLIED, total, agent), Line(Account.BANK, -total), *lines],
            actor=actor,
            value_date=payment.value_date,
        )


def take_back(*, actor: User | None, debt: Debt, account: Account) -> None:
    """Return to its payments what they paid of this account. What has been paid out stays applied."""
    applied = ledger.standing(kind=Entry.Kind.APPLICATION, postings__right=debt.pk, postings__account=account)
    for entry in applied.reverse():
        with suppress(OverdrawnError):
            ledger.reverse(entry, actor=actor)


def awaited_from_banks(debt: Debt) -> Decimal:
    """What executed guarantees have yet to bring in for this debt."""
    demands = Voucher.objects.filter(kind=Voucher.Kind.DEMAND, right=debt.pk)
    received = Payment.objects.filter(demand__in=demands, reversed_at=None)
    demanded, paid = (rows.aggregate(usd=Sum("amount_usd"))["usd"] or ZERO for rows in (demands, received))
    return max(ZERO, round(demanded - paid, 2))
