"""Where each debt stands, read from the ledger in a fixed number of queries."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import models
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from auctions.models import Guarantee, Review, Right
from market import clock
from market.money import ZERO
from settlement import ledger
from settlement.models import Account, Debt, Entry, Instalment, Posting


class State(models.TextChoices):
    AWAITED = "awaited", _("Awaiting payment")
    UNSECURED = "unsecured", _("Awaiting the performance guarantee")
    MISSED = "missed", _("Deadline missed")
    INSTALMENTS = "instalments", _("Paying in instalments")
    OVERDUE = "overdue", _("Overdue")
    PAID = "paid", _("Paid")
    ANNULLED = "annulled", _("Annulled")


@dataclass(frozen=True)
class Part:
    instalment: Instalment
    amount_usd: Decimal
    unpaid_usd: Decimal
    paid_in_time_usd: Decimal  # by the debt's first deadline


@dataclass
class Standing:
    debt: Debt
    parts: list[Part]
    interest_usd: Decimal
    forfeit_usd: Decimal
    today: date
    is_secured: bool = False

    @property
    def total_usd(self) -> Decimal:
        return sum((part.amount_usd for part in self.parts), ZERO)

    @property
    def unpaid_usd(self) -> Decimal:
        return sum((part.unpaid_usd for part in self.parts), ZERO)

    @property
    def owed_usd(self) -> Decimal:
        return self.unpaid_usd + self.interest_usd + self.forfeit_usd

    @property
    def overdue(self) -> list[Part]:
        return [part for part in self.parts if part.unpaid_usd and part.instalment.due_on < self.today]

    @property
    def overdue_usd(self) -> Decimal:
        return sum((part.unpaid_usd for part in self.overdue), ZERO) + self.interest_usd + self.forfeit_usd

    @property
    def next_part(self) -> Part | None:
        return next((part for part in self.parts if part.unpaid_usd), None)

    @property
    def is_first_paid(self) -> bool:
        return self.parts[0].paid_in_time_usd == self.parts[0].amount_usd

    @property
    def to_secure_usd(self) -> Decimal:
        """3.3.10: what is still owed after the first payment."""
        return sum((part.amount_usd - part.paid_in_time_usd for part in self.parts[1:]), ZERO)

    @property
    def is_met(self) -> bool:
        """3.3.8 to 3.3.10: paid in time, or its first instalment was and the rest is guaranteed."""
        return not self.debt.right.annulled_at and self.is_first_paid and self.is_secured

    @property
    def state(self) -> State:
        if self.debt.right.annulled_at:
            return State.ANNULLED
        if self.is_met:
            return State.OVERDUE if self.overdue_usd else State.INSTALMENTS if self.unpaid_usd else State.PAID
        if self.today > self.debt.due_on:
            return State.MISSED
        return State.UNSECURED if self.is_first_paid else State.AWAITED


def of(debt: Debt) -> Standing:
    return of_all(Debt.objects.filter(pk=debt.pk))[0]


def of_all(debts: QuerySet[Debt]) -> list[Standing]:
    """An agent's debts in one auction share its performance guarantees, so those are read together."""
    wanted = set(debts.values_list("pk", flat=True))
    if not wanted:
        return []
    rights = Right.objects.filter(pk__in=wanted)
    family = Debt.objects.filter(
        right__auction__in=rights.values("auction"), right__agent__in=rights.values("agent")
    )
    standings = _read(family)
    _secure(standings)
    return [standing for standing in standings if standing.debt.pk in wanted]


def open_debts() -> QuerySet[Debt]:
    """Those on which something is owed, or that await their settlement."""
    accounts = (Account.RIGHTS_DUE, Account.INTEREST_DUE, Account.FORFEIT_DUE)
    totals = Posting.objects.filter(account__in=accounts).order_by().values("right")
    owing = totals.annotate(total=models.Sum("cents")).exclude(total=0).values("right")
    return Debt.objects.filter(Q(pk__in=owing) | Q(settlement=None, right__annulled_at=None))


def performance_guarantees() -> QuerySet[Guarantee]:
    """Those that the EOR holds."""
    return Guarantee.objects.filter(purpose=Guarantee.Purpose.PERFORMANCE, released_at=None).order_by("pk")


def _read(debts: QuerySet[Debt]) -> list[Standing]:
    found = list(
        debts.select_related("right__agent", "right__auction", "right__request", "invoice").prefetch_related(
            "instalments"
        )
    )
    owed: defaultdict[tuple[int, object], Decimal] = defaultdict(lambda: ZERO)
    ids, by = [debt.pk for debt in found], ("right", "month")
    charged = ledger.balances(Account.RIGHTS_DUE, by=by, right__in=ids, entry__kind=Entry.Kind.CHARGE)
    in_time = ledger.balances(
        Account.RIGHTS_DUE,
        by=by,
        right__in=ids,
        entry__kind=Entry.Kind.APPLICATION,
        entry__value_date__lte=F("right__debt__due_on"),
    )
    accounts = (Account.RIGHTS_DUE, Account.INTEREST_DUE, Account.FORFEIT_DUE)
    for (right, month, account), amount in ledger.balances(
        *accounts, by=(*by, "account"), right__in=ids
    ).items():
        owed[right, month if account == Account.RIGHTS_DUE else account] += amount
    today = clock.today()
    return [
        Standing(
            debt,
            [
                Part(i, charged[debt.pk, i.month], owed[debt.pk, i.month], ZERO - in_time[debt.pk, i.month])
                for i in debt.instalments.all()
            ],
            owed[debt.pk, Account.INTEREST_DUE.value],
            owed[debt.pk, Account.FORFEIT_DUE.value],
            today,
        )
        for debt in found
    ]


def _secure(standings: list[Standing]) -> None:
    """Guarantees cover rights in order, and a right that was once covered keeps its place."""
    auctions = {standing.debt.right.auction_id for standing in standings}
    valid = list(
        Guarantee.objects.filter(
            purpose=Guarantee.Purpose.PERFORMANCE, review=Review.VALID, auction__in=auctions
        )
    )
    used: defaultdict[tuple[int, int], Decimal] = defaultdict(lambda: ZERO)
    for standing in sorted(standings, key=lambda s: s.debt.right.request.guarantee_released_at is None):
        debt, need = standing.debt, standing.to_secure_usd
        owner = (debt.right.auction_id, debt.right.agent_id)
        if debt.right.annulled_at or not standing.is_first_paid:
            continue
        lodged = sum(
            guarantee.value_usd
            for guarantee in valid
            if (guarantee.auction_id, guarantee.agent_id) == owner and _meets(guarantee, debt.due_on)
        )
        if not need or debt.settlement_id or used[owner] + need <= lodged:
            standing.is_secured = True
            used[owner] += need


def _meets(guarantee: Guarantee, deadline: date) -> bool:
    """Whether it was held when the deadline ended. Its later release or execution does not undo that."""
    went_back = guarantee.released_at is not None and clock.day_of(guarantee.released_at) <= deadline
    return clock.day_of(guarantee.lodged_at) <= deadline and not went_back
