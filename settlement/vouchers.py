"""Issuing a document of collection or payment (3.6.1): numbered without gaps, kept, and sent to its agent."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from django.urls import reverse
from django.utils.translation import gettext_noop

from auctions.models import Right
from market import audit, clock, pdf
from market.models import Agent, User
from market.notifications import notify
from market.numbering import next_number
from market.wording import message
from settlement.models import Entry, Voucher
from settlement.papers.vouchers import issue_voucher
from tables.messages import Message

SUBJECTS: dict[str, str] = {
    Voucher.Kind.INVOICE: gettext_noop("Invoice %(code)s"),
    Voucher.Kind.DEBIT_NOTE: gettext_noop("Debit note %(code)s"),
    Voucher.Kind.CREDIT_NOTE: gettext_noop("Credit note %(code)s"),
    Voucher.Kind.PAYMENT_ORDER: gettext_noop("Payment document %(code)s"),
    Voucher.Kind.DEMAND: gettext_noop("Execution of a guarantee, %(code)s"),
}


def issue(
    *,
    actor: User | None,
    kind: Voucher.Kind,
    agent: Agent,
    entry: Entry,
    amount_usd: Decimal,
    body: Callable[[Voucher], Sequence[pdf.Block]],
    notice: Message,
    right: Right | None = None,
) -> Voucher:
    """`body` draws what this kind of document says, and `notice` is the e-mail that carries it."""
    voucher = Voucher(
        code=f"{kind}-{next_number(f'voucher:{kind}'):06}",
        kind=kind,
        agent=agent,
        entry=entry,
        right=right,
        amount_usd=amount_usd,
        issued_at=clock.now(),
    )
    voucher.document = issue_voucher(voucher, body(voucher))
    voucher.save()
    notify(
        users=agent.users.all(),
        subject=message(SUBJECTS[kind], code=voucher),
        body=notice,
        url=reverse("settlement:debt", args=[right.code]) if right else reverse("settlement:own_account"),
        # A demand states a guarantee's value, which never travels by e-mail.
        attachment=None if kind == Voucher.Kind.DEMAND else voucher.document,
    )
    audit.record(
        actor=actor,
        action="voucher.issued",
        subject=voucher,
        scope=right.auction.code if right else "",
        summary=message(gettext_noop("Issued %(code)s to %(agent)s."), code=voucher, agent=agent.code),
        details={"sha256": voucher.document.sha256},
    )
    return voucher
