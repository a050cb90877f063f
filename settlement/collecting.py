"""What follows from money coming in: it is applied, interest is charged, and guarantees are released."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from django.db.models import F, QuerySet

from auctions import guarantees
from auctions.models import PurchaseRequest
from market.models import User
from market.money import ZERO
from settlement import application, interest, ledger, standing
from settlement.models import Account, Debt, Payment
from settlement.standing import Part, Standing


def collect(*, actor: User | None, debts: QuerySet[Debt]) -> None:
    """Bring these debts up to date. It changes nothing if they already are. The caller holds the lock."""
    ids = list(debts.values_list("pk", flat=True))
    for payment in _with_money_left(ids):
        _spend(actor, payment)
    _release_guarantees(actor, standing.of_all(Debt.objects.filter(pk__in=ids)))


def _with_money_left(debts: list[int]) -> QuerySet[Payment]:
    payments = Payment.objects.filter(code__in=list(application.credits()), debts__in=debts)
    # An executed guarantee goes first, or the agent's own credit would pay what it was executed for.
    return payments.distinct().order_by(F("demand_id").asc(nulls_last=True), "value_date", "pk")


def _spend(actor: User | None, payment: Payment) -> None:
    """First what has fallen due, then late interest and forfeits, and then instalments still to come.

    Money that arrives after the first deadline does not mend a default: it stays as the agent's credit.
    """
    named = standing.of_all(payment.debts.all())
    payable = [
        found
        for found in named
        if not found.debt.right.annulled_at and (found.is_met or payment.value_date <= found.debt.due_on)
    ]

    def has_fallen_due(part: Part) -> bool:
        return part.instalment.number == 1 or part.instalment.due_on < payment.value_date

    unpaid = [(found.debt, part) for found in payable for part in found.parts if part.unpaid_usd]
    _pay_instalments(actor, payment, [(debt, part) for debt, part in unpaid if has_fallen_due(part)])
    if any(found.overdue for found in payable):
        interest.charge(actor=actor, right__in=[found.debt.pk for found in payable])
    for debt in (found.debt for found in named if found.overdue_usd):
        # While a bank has a guarantee to pay, the agent's own money is not taken for the same forfeit.
        takes_forfeit = debt.right.annulled_at and (
            payment.demand_id or not application.awaited_from_banks(debt)
        )
        for account in [Account.INTEREST_DUE, *([Account.FORFEIT_DUE] if takes_forfeit else [])]:
            owed = ledger.balances(account, by="month", right=debt.pk)
            application.apply(actor=actor, payment=payment, debt=debt, account=account, owed=owed)
    _pay_instalments(actor, payment, [(debt, part) for debt, part in unpaid if not has_fallen_due(part)])


def _pay_instalments(actor: User | None, payment: Payment, parts: list[tuple[Debt, Part]]) -> None:
    """Invoice by invoice up to the first deadline, so that each is paid in full; after it, by month."""
    left = application.unapplied(payment) if parts else ZERO
    owed: defaultdict[Debt, dict[date, Decimal]] = defaultdict(dict)
    for debt, part in sorted(
        parts, key=lambda pair: pair[1].instalment.month if payment.value_date > pair[0].due_on else date.min
    ):
        if paid := min(left, part.unpaid_usd):
            owed[debt][part.instalment.month] = paid
            left -= paid
    for debt, months in owed.items():
        application.apply(actor=actor, payment=payment, debt=debt, account=Account.RIGHTS_DUE, owed=months)


def _release_guarantees(actor: User | None, standings: list[Standing]) -> None:
    rights = [found.debt.right for found in standings]
    for found in standings:
        right = found.debt.right
        if found.is_met and not right.request.guarantee_released_at:
            purchases = PurchaseRequest.objects.filter(pk=right.request_id)
            guarantees.release(actor=actor, auction=right.auction, purchases=purchases)
    held = standing.performance_guarantees().filter(
        auction__in={right.auction_id for right in rights}, agent__in={right.agent_id for right in rights}
    )
    owing = {
        (found.debt.right.auction_id, found.debt.right.agent_id) for found in standings if found.unpaid_usd
    }
    for guarantee in (g for g in held if (g.auction_id, g.agent_id) not in owing):
        backed = {"right__auction": guarantee.auction_id, "right__agent": guarantee.agent_id}
        if not ledger.balance(Account.RIGHTS_DUE, Account.INTEREST_DUE, **backed) and not interest.held_up(
            **backed
        ):
            guarantees.hand_back(actor=actor, guarantee=guarantee)
