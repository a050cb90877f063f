"""Late interest (3.6.2). It runs from the day after an instalment's deadline to the day it is paid."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from django.db.models import F
from django.utils.translation import gettext_noop

from market.models import User
from market.money import ZERO
from market.wording import message
from settlement import application, ledger, vouchers
from settlement.ledger import Line
from settlement.models import Account, Debt, Entry, Rate, Voucher
from settlement.papers.vouchers import interest_body
from settlement.parameters import Period, Rates
from settlement.standing import Standing

Key = tuple[int, date]  # a debt and a month


def charge(*, actor: User | None = None, **filters: Any) -> None:
    """Charge, or credit, the difference between the interest earned and the interest charged so far."""
    rates, late = Rates.load(Rate.Kind.LATE_INTEREST), _paid_late(**filters)
    charged = ledger.balances(
        Account.INTEREST_DUE, by=("right", "month"), entry__kind=Entry.Kind.INTEREST, **filters
    )
    for key in sorted({*late, *charged}):
        earned = rates.interest(late[key])
        if earned is not None and earned != charged[key]:
            _adjust(actor, Debt.objects.get(pk=key[0]), key[1], earned - charged[key], late[key], rates)


def held_up(**filters: Any) -> set[int]:
    """The debts that were paid late on days for which no rate has been entered."""
    rates = Rates.load(Rate.Kind.LATE_INTEREST)
    return {key[0] for key, periods in _paid_late(**filters).items() if rates.interest(periods) is None}


def running(standing: Standing) -> Decimal | None:
    """What the overdue instalments would earn if they were paid today."""
    rates = Rates.load(Rate.Kind.LATE_INTEREST)
    earned = [rates.interest([(p.unpaid_usd, p.instalment.due_on, standing.today)]) for p in standing.overdue]
    return None if None in earned else sum((amount for amount in earned if amount), ZERO)


def _paid_late(**filters: Any) -> defaultdict[Key, list[Period]]:
    due_on = "right__debt__instalments__due_on"
    paid = ledger.balances(
        Account.RIGHTS_DUE,
        by=("right", "month", due_on, "entry__value_date"),
        entry__kind=Entry.Kind.APPLICATION,
        right__debt__instalments__month=F("month"),
        right__debt__instalments__due_on__lt=F("entry__value_date"),
        **filters,
    )
    late = defaultdict(list)
    for (right, month, due, paid_on), amount in paid.items():
        late[right, month].append((-amount, due, paid_on))
    return late


def _adjust(
    actor: User | None, debt: Debt, month: date, difference: Decimal, periods: list[Period], rates: Rates
) -> None:
    right, unpaid = debt.right, partial(ledger.balance, Account.INTEREST_DUE, right=debt.pk, month=month)
    if unpaid() + difference < 0:
        if ledger.balance(Account.INTEREST_FUNDS, month=month):
            application.take_back(actor=actor, debt=debt, account=Account.INTEREST_DUE)
        # Interest that has reached the transmission agents can no longer be credited back.
        if not (difference := max(difference, -unpaid())):
            return
    entry = ledger.post(
        key=ledger.next_key(f"interest:{right}"),
        kind=Entry.Kind.INTEREST,
        reference=right.code,
        lines=[
            Line(Account.INTEREST_DUE, difference, right.agent_id, month, right.pk),
            Line(Account.INTEREST_OWED, -difference, None, month, right.pk),
        ],
        actor=actor,
    )
    if difference > 0:
        kind, text = (
            Voucher.Kind.DEBIT_NOTE,
            gettext_noop("An instalment of %(right)s was paid late, and has earned interest (3.6.2)."),
        )
    else:
        kind, text = (
            Voucher.Kind.CREDIT_NOTE,
            gettext_noop("The late interest on %(right)s was corrected in your favour."),
        )
    vouchers.issue(
        actor=actor,
        kind=kind,
        agent=right.agent,
        entry=entry,
        right=right,
        amount_usd=abs(difference),
        body=partial(interest_body, month=month, periods=periods, rates=rates),
        notice=message(text, right=right),
    )
