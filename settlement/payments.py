"""Recording what the bank received, matching it by its reference, and mending mistakes."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import guarantees
from market import audit, clock
from market.access import require
from market.errors import RuleError
from market.models import STAFF, User
from market.money import written
from market.notifications import notify
from market.numbering import next_number
from market.validation import check_fields, stated_reason
from market.wording import message
from settlement import application, collecting, interest, ledger, standing, vouchers
from settlement.ledger import Line
from settlement.models import Account, Debt, Entry, Payment, Voucher
from settlement.papers.vouchers import refund_body, reversal_body
from tables.messages import Message

MAX_AMOUNT_USD = Decimal(10**10)
# Banks drop hyphens, add blanks and change case.
VOUCHER_CODE = re.compile(r"(?<![A-Z])(FAC|ND|EG)[\s._/-]*(\d{6})(?!\d)", re.IGNORECASE | re.ASCII)
RIGHT_CODE = re.compile(r"(?<![A-Z])([AM]\d{4})[\s._/-]*(\d{4})(?!\d)", re.IGNORECASE | re.ASCII)


@dataclass(frozen=True)
class Transfer:
    """A credit to the collection account, as the bank reports it."""

    bank_id: str
    value_date: date
    amount_usd: Decimal
    reference: str = ""
    payer: str = ""


def codes_in(reference: str) -> list[str]:
    """
    >>> codes_in("Pago fac000012 y FAC 000013, derecho m2702/0001")
    ['FAC-000012', 'FAC-000013', 'M2702-0001']
    """
    found = [*VOUCHER_CODE.findall(reference), *RIGHT_CODE.findall(reference)]
    return [f"{series.upper()}-{number}" for series, number in found]


def is_own_transfer(reference: str) -> bool:
    """A cash guarantee is a payment from its execution, so the bank's line for it is not a second one."""
    return Payment.objects.filter(
        demand__code__in=codes_in(reference), bank_id__in=codes_in(reference)
    ).exists()


@transaction.atomic
def record(*, actor: User, transfer: Transfer) -> Payment:
    require(actor, *STAFF)
    ledger.lock()
    if not 0 < transfer.amount_usd <= MAX_AMOUNT_USD:
        raise RuleError(
            {
                "amount_usd": _("Give an amount above zero, up to US$ %(most)s.")
                % {"most": written(MAX_AMOUNT_USD)}
            }
        )
    if transfer.value_date > clock.today():
        raise RuleError({"value_date": _("The value date cannot be in the future.")})
    if same := Payment.objects.filter(bank_id__iexact=transfer.bank_id.strip(), reversed_at=None).first():
        raise RuleError({"bank_id": _("This transaction is already recorded, as %(code)s.") % {"code": same}})
    if is_own_transfer(transfer.reference):
        raise RuleError({"reference": _("That guarantee was cash, and was recorded when it was executed.")})
    return receive(actor=actor, transfer=transfer)


def receive(*, actor: User, transfer: Transfer) -> Payment:
    """The caller holds the ledger's lock."""
    codes = codes_in(transfer.reference)
    # The debit note of a reversal names no right, so it stands for those of the payment that it undid.
    undone = Voucher.objects.filter(code__in=codes, right=None).values("entry__reference")
    named = Debt.objects.filter(
        Q(right__vouchers__code__in=codes) | Q(right__code__in=codes) | Q(payments__code__in=undone)
    )
    debts = list(named.exclude(invoice=None).select_related("right__agent").distinct())
    if len({debt.right.agent_id for debt in debts}) > 1:
        debts = []
    payment = Payment(
        **{**vars(transfer), "bank_id": transfer.bank_id.strip()},
        code=f"P-{next_number('payment'):06}",
        agent=debts[0].right.agent if debts else None,
        demand=Voucher.objects.filter(code__in=codes, kind=Voucher.Kind.DEMAND).first() if debts else None,
        recorded_at=clock.now(),
    )
    check_fields(payment, exclude=["agent", "demand", "reversed_at"])
    payment.save()
    payment.debts.add(*debts)
    ledger.post(
        key=f"receipt:{payment}",
        kind=Entry.Kind.RECEIPT,
        reference=payment.code,
        lines=[
            Line(Account.BANK, payment.amount_usd),
            Line(Account.UNAPPLIED, -payment.amount_usd, payment.agent_id),
        ],
        actor=actor,
        value_date=payment.value_date,
    )
    if debts:
        collecting.collect(actor=actor, debts=payment.debts.all())
        _acknowledge(payment)
    _log(
        actor, "payment.recorded", payment, message(gettext_noop("Recorded payment %(code)s."), code=payment)
    )
    return payment


@transaction.atomic
def assign(*, actor: User, payment: Payment, debt: Debt) -> None:
    """Put what is left of a payment towards a debt that its reference did not name."""
    require(actor, *STAFF)
    payment, left = _with_money_left(payment)
    agent = debt.right.agent
    if payment.agent is None:
        payment.agent = agent
        payment.demand = (
            debt.right.vouchers.filter(kind=Voucher.Kind.DEMAND).first()
            if application.awaited_from_banks(debt)
            else None
        )
        payment.save(update_fields=["agent", "demand"])
        ledger.post(
            key=f"match:{payment}",
            kind=Entry.Kind.MATCH,
            reference=payment.code,
            lines=[Line(Account.UNAPPLIED, left), Line(Account.UNAPPLIED, -left, agent.pk)],
            actor=actor,
            value_date=payment.value_date,
        )
        _acknowledge(payment)
    elif payment.agent != agent:
        raise RuleError(
            {"debt": _("The payment belongs to another agent. If that is a mistake, reverse it.")}
        )
    payment.debts.add(debt)
    collecting.collect(actor=actor, debts=payment.debts.all())
    text = gettext_noop("Assigned payment %(code)s to %(invoice)s.")
    _log(actor, "payment.assigned", payment, message(text, code=payment, invoice=debt))


@transaction.atomic
def refund(*, actor: User, payment: Payment) -> None:
    """Pay back what is left of an excess, repeated, late or stray payment."""
    require(actor, *STAFF)
    payment, left = _with_money_left(payment)
    entry = ledger.post(
        key=ledger.next_key(f"refund:{payment}"),
        kind=Entry.Kind.REFUND,
        reference=payment.code,
        lines=[Line(Account.UNAPPLIED, left, payment.agent_id), Line(Account.BANK, -left)],
        actor=actor,
    )
    summary = message(gettext_noop("What was left of payment %(code)s is refunded."), code=payment)
    if payment.agent:
        vouchers.issue(
            actor=actor,
            kind=Voucher.Kind.PAYMENT_ORDER,
            agent=payment.agent,
            entry=entry,
            amount_usd=left,
            body=partial(refund_body, payment=payment),
            notice=summary,
        )
    _log(actor, "payment.refunded", payment, summary)


@transaction.atomic
def reverse(*, actor: User, payment: Payment, reason: str) -> None:
    """Undo a payment that was recorded wrongly, or that the bank took back."""
    require(actor, *STAFF)
    reason, payment = stated_reason(reason), _locked(payment)
    entries = list(ledger.standing(reference=payment.code).reverse())
    if any(entry.kind == Entry.Kind.REFUND for entry in entries):
        raise RuleError(_("Part of this payment was refunded, so it cannot be reversed."))
    if payment.demand and payment.bank_id == payment.demand.code:
        raise RuleError(_("This is an executed cash guarantee, so it cannot be reversed."))
    reversals = [ledger.reverse(entry, actor=actor) for entry in entries]
    payment.reversed_at, payment.reversal_reason = clock.now(), reason
    payment.save(update_fields=["reversed_at", "reversal_reason"])
    _reopen(payment)
    summary = message(
        gettext_noop("Payment %(code)s was reversed. Reason: %(reason)s"), code=payment, reason=reason
    )
    if payment.agent:
        vouchers.issue(
            actor=actor,
            kind=Voucher.Kind.DEBIT_NOTE,
            agent=payment.agent,
            entry=reversals[-1],
            amount_usd=payment.amount_usd,
            body=partial(reversal_body, payment=payment),
            notice=summary,
        )
    interest.charge(actor=actor, right__in=payment.debts.values("pk"))
    collecting.collect(actor=actor, debts=payment.debts.all())
    _log(actor, "payment.reversed", payment, summary)


def _reopen(payment: Payment) -> None:
    """A right that loses its first payment has to be settled again, or defaults."""
    first_paid = payment.debts.filter(due_on__gte=payment.value_date, right__annulled_at=None)
    settled = dict(first_paid.exclude(settlement=None).values_list("pk", "settlement"))
    first_paid.update(settlement=None)
    for found in standing.of_all(first_paid):
        if found.is_met:
            if found.debt.pk in settled:
                Debt.objects.filter(pk=found.debt.pk).update(settlement=settled[found.debt.pk])
        elif found.debt.pk not in settled:
            # After a settlement the bid guarantee has really gone back; before it, it is held again.
            with suppress(RuleError):
                guarantees.hold_again(found.debt.right.request)
                found.debt.right.request.save(update_fields=["guarantee_released_at"])


def _locked(payment: Payment) -> Payment:
    ledger.lock()
    payment = Payment.objects.get(pk=payment.pk)
    if payment.reversed_at:
        raise RuleError(_("This payment has been reversed."))
    return payment


def _with_money_left(payment: Payment) -> tuple[Payment, Decimal]:
    payment = _locked(payment)
    if not (left := application.unapplied(payment)):
        raise RuleError(_("Nothing is left of this payment."))
    return payment, left


def _acknowledge(payment: Payment) -> None:
    notify(
        users=User.objects.filter(agent=payment.agent_id),
        subject=message(gettext_noop("Payment %(code)s was received"), code=payment),
        body=message(
            gettext_noop("Its value date is %(day)s. Its page shows how it was applied."),
            day=payment.value_date,
        ),
        url=payment.get_absolute_url(),
    )


def _log(actor: User, action: str, payment: Payment, summary: Message) -> None:
    audit.record(actor=actor, action=action, subject=payment, summary=summary)
