"""The yield on cash guarantees (3.8.2) and on annual rights paid at once (D9.4.2)."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import F

from auctions.models import Guarantee, Review, Term
from market import clock
from market.calendar import add_months
from settlement import ledger
from settlement.ledger import Line, OverdrawnError
from settlement.models import Account, Entry, Rate
from settlement.parameters import Period, Rates


def post_earned() -> None:
    rates = Rates.load(Rate.Kind.YIELD)
    _post_on_deposits(rates)
    posted = ledger.balances(Account.FUNDS, by=("right", "month"), entry__kind=Entry.Kind.YIELD)
    prepaid = _prepaid_months()
    for right, month in sorted({*prepaid, *posted}):
        earned = rates.interest(prepaid[right, month])
        if earned is not None and earned != posted[right, month]:
            _post_on_funds(right, month, earned - posted[right, month])


def held_up() -> tuple[int, int]:
    """How many guarantees, and how many months of rights paid at once, wait for a rate."""
    rates = Rates.load(Rate.Kind.YIELD)
    return (
        sum(rates.interest(periods) is None for _, periods in _returned_cash()),
        sum(rates.interest(periods) is None for periods in _prepaid_months().values()),
    )


def _post_on_deposits(rates: Rates) -> None:
    """Post the difference from what was posted before. A yield that has been paid out is not taken back."""
    posted = ledger.balances(Account.GUARANTEE_CASH, by="guarantee", entry__kind=Entry.Kind.YIELD)
    unpaid = ledger.balances(Account.YIELD_OWED, by="guarantee")  # Credits, so they are negative.
    for guarantee, periods in _returned_cash():
        earned = rates.interest(periods)
        if earned is not None and (difference := max(earned - posted[guarantee.pk], unpaid[guarantee.pk])):
            ledger.post(
                key=ledger.next_key(f"yield:{guarantee}"),
                kind=Entry.Kind.YIELD,
                reference=guarantee.code,
                lines=[
                    Line(Account.GUARANTEE_CASH, difference, guarantee_id=guarantee.pk),
                    Line(Account.YIELD_OWED, -difference, guarantee.agent_id, guarantee_id=guarantee.pk),
                ],
            )


def _post_on_funds(right: int, month: date, amount: Decimal) -> None:
    with suppress(OverdrawnError):  # A yield that has been paid out is not taken back.
        ledger.post(
            key=ledger.next_key(f"yield:{month:%Y-%m}"),
            kind=Entry.Kind.YIELD,
            reference=f"{month:%Y-%m}",
            lines=[
                Line(Account.FUNDS, amount, None, month, right),
                Line(Account.IVDT, -amount, None, month, right),
            ],
        )


def _returned_cash() -> Iterator[tuple[Guarantee, list[Period]]]:
    """From the day after it was lodged to the day it went back, less what was executed on the way."""
    executions = ledger.balances(
        Account.GUARANTEE_CASH, by=("guarantee", "entry__value_date"), entry__kind=Entry.Kind.EXECUTION
    )
    cash = Guarantee.objects.filter(kind=Guarantee.Kind.CASH, review=Review.VALID)
    for guarantee in cash.exclude(released_at=None).order_by("pk"):
        until = clock.day_of(guarantee.released_at or clock.now())
        executed = [(usd, day, until) for (held, day), usd in executions.items() if held == guarantee.pk]
        yield guarantee, [(guarantee.value_usd, clock.day_of(guarantee.lodged_at), until), *executed]


def _prepaid_months() -> defaultdict[tuple[int, date], list[Period]]:
    """Each month that is over, of a right paid at once, has earned from the payment to its own last day."""
    in_time = {
        "right__auction__term": Term.ANNUAL,
        "right__annulled_at": None,
        "entry__value_date__lte": F("right__debt__due_on"),
    }
    charged = ledger.balances(
        Account.RIGHTS_DUE, by="right", entry__kind=Entry.Kind.CHARGE, right__auction__term=Term.ANNUAL
    )
    paid = ledger.balances(
        Account.RIGHTS_DUE,
        by=("right", "month", "entry__value_date"),
        entry__kind=Entry.Kind.APPLICATION,
        **in_time,
    )
    for (right, *_), amount in paid.items():
        charged[right] += amount
    this_month, found = clock.today().replace(day=1), defaultdict(list)
    for (right, month, paid_on), amount in paid.items():
        if not charged[right] and month < this_month:
            found[right, month].append((-amount, paid_on, add_months(month, 1) - timedelta(days=1)))
    return found
