"""Default (3.3.11, 3.3.12). The portal lists missed first payments, and staff confirm each."""

from functools import partial

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import guarantees
from auctions.models import PurchaseRequest, Review, Right
from auctions.notices import log, with_role
from market import agents, clock
from market.access import require
from market.errors import RuleError
from market.models import STAFF, Role, User
from market.money import ZERO, share_out
from market.notifications import notify
from market.wording import message
from settlement import (
    application,
    collecting,
    conciliation,
    custody,
    deadlines,
    interest,
    ledger,
    standing,
    vouchers,
)
from settlement.ledger import Line
from settlement.models import Account, Debt, Entry, Voucher
from settlement.papers.vouchers import annulment_body, forfeit_body
from settlement.standing import Standing, State


def candidates() -> list[Standing]:
    past = Debt.objects.filter(due_on__lt=clock.today(), settlement=None, right__annulled_at=None)
    return [found for found in standing.of_all(past) if found.state == State.MISSED]


def reason_for(found: Standing) -> Right.AnnulmentReason:
    return Right.AnnulmentReason.NO_GUARANTEE if found.is_first_paid else Right.AnnulmentReason.UNPAID


def obstacles(found: Standing) -> list[str]:
    debt, right = found.debt, found.debt.right
    if found.state == State.ANNULLED:
        return [_("Right %(right)s is already annulled.") % {"right": right}]
    if found.is_met:
        return [_("The agent has met its first payment, so there is no default.")]
    if found.state != State.MISSED:
        return [_("The agent has until the end of %(day)s.") % {"day": f"{debt.due_on:%d/%m/%Y}"}]
    if debt.sent_on is None:
        return [_("The invoice's e-mail has not left yet, so the agent's five days have not begun (3.3.8).")]
    pending = standing.performance_guarantees().filter(
        agent=right.agent, auction=right.auction, review=Review.PENDING
    )
    text = _("Performance guarantee %(code)s has not been checked yet.")
    return [text % {"code": guarantee} for guarantee in pending] if found.is_first_paid else []


@transaction.atomic
def confirm(*, actor: User, debt: Debt) -> None:
    require(actor, *STAFF)
    ledger.lock()
    deadlines.note_sendings()
    found = standing.of(debt)
    if refusals := obstacles(found):
        raise RuleError(refusals)
    debt, right = found.debt, found.debt.right
    if right.agent.defaulted_on is None:
        agents.record_default(actor=actor, agent=right.agent, on=clock.today(), reason=f"{right} (3.3.11)")
    right.annulled_at, right.annulment_reason = clock.now(), reason_for(found)
    right.save(update_fields=["annulled_at", "annulment_reason"])
    _cancel_charges(actor, debt)
    interest.charge(actor=actor, right=right)
    _forfeit(actor, found)
    guarantees.release(
        actor=actor, auction=right.auction, purchases=PurchaseRequest.objects.filter(right=right)
    )
    collecting.collect(actor=actor, debts=Debt.objects.filter(pk=debt.pk))
    custody.keep_books()

    published = conciliation.publish(actor=actor, auction=right.auction)
    subject = message(
        gettext_noop("Right %(right)s of %(agent)s is annulled"), right=right, agent=right.agent.code
    )
    notify(
        users=with_role(Role.REGULATOR) | right.agent.users.all(),
        subject=subject,
        body=conciliation.reason_of(right),
        url=reverse("settlement:auction", args=[right.auction.code]),
        attachment=published.document,
    )
    log(
        actor,
        "right.annulled",
        subject,
        auction=right.auction,
        subject=right,
        details={"reason": right.annulment_reason},
    )


def _cancel_charges(actor: User, debt: Debt) -> None:
    """A part payment goes back to the agent's credit, and the invoice is cancelled by a credit note."""
    right = debt.right
    application.take_back(actor=actor, debt=debt, account=Account.RIGHTS_DUE)
    unpaid = ledger.balances(Account.RIGHTS_DUE, by="month", right=right)
    entry = ledger.post(
        key=f"annulment:{right}",
        kind=Entry.Kind.ANNULMENT,
        reference=right.code,
        lines=[
            Line(account, sign * amount, right.agent_id, month, right.pk)
            for month, amount in unpaid.items()
            for account, sign in ((Account.IVDT, 1), (Account.RIGHTS_DUE, -1))
        ],
        actor=actor,
    )
    if unpaid:
        vouchers.issue(
            actor=actor,
            kind=Voucher.Kind.CREDIT_NOTE,
            agent=right.agent,
            entry=entry,
            right=right,
            amount_usd=sum(unpaid.values(), ZERO),
            body=partial(annulment_body, debt=debt, amounts=unpaid),
            notice=message(
                gettext_noop("It cancels invoice %(invoice)s, whose right is annulled."), invoice=debt
            ),
        )


def _forfeit(actor: User, found: Standing) -> None:
    """What the request held of its guarantee becomes IVDT of the months that lose the right's payments."""
    right, purchase = found.debt.right, found.debt.right.request
    forfeit = guarantees.needed_for(purchase)
    by_month = share_out(forfeit, {part.instalment.month: part.amount_usd for part in found.parts})
    entry = ledger.post(
        key=f"forfeit:{right}",
        kind=Entry.Kind.FORFEIT,
        reference=right.code,
        lines=[
            Line(account, sign * amount, right.agent_id, month, right.pk)
            for month, amount in by_month.items()
            for account, sign in ((Account.FORFEIT_DUE, 1), (Account.IVDT, -1))
        ],
        actor=actor,
    )
    executed = ZERO
    if purchase.guarantee and not purchase.guarantee_released_at:
        executed = custody.execute(
            actor=actor, guarantee=purchase.guarantee, debt=found.debt, up_to_usd=forfeit
        )
    if executed < forfeit:
        text = gettext_noop(
            "The bid guarantee of %(right)s could not be executed in full, so you owe the rest."
        )
        vouchers.issue(
            actor=actor,
            kind=Voucher.Kind.DEBIT_NOTE,
            agent=right.agent,
            entry=entry,
            right=right,
            amount_usd=forfeit - executed,
            body=forfeit_body,
            notice=message(text, right=right),
        )
