"""Invoices (3.6.1). Each right has its own, so a missed payment annuls only the right that went unpaid."""

from functools import partial

from django.utils.translation import gettext_noop

from auctions.models import Auction, Right, Term
from market import clock
from market.calendar import Calendar
from market.models import User
from market.money import ZERO
from market.wording import message
from settlement import deadlines, ledger, vouchers
from settlement.models import Account, Debt, Entry, Instalment, Voucher
from settlement.papers.vouchers import invoice_body

NOTICES: dict[str, str] = {
    Term.MONTHLY: gettext_noop(
        "Pay right %(right)s by the end of %(day)s, quoting the invoice's number, or it will be annulled "
        "(3.3.11)."
    ),
    Term.ANNUAL: gettext_noop(
        "By the end of %(day)s, pay all of right %(right)s, or pay its first instalment and lodge a "
        "performance guarantee for the rest. Quote the invoice's number. Otherwise the right will be "
        "annulled (3.3.11)."
    ),
}


def invoice(*, actor: User | None, auction: Auction) -> None:
    """The caller holds the ledger's lock."""
    calendar = Calendar.load()
    for right in auction.rights.filter(debt=None).select_related("agent"):
        _open_debt(actor, right, calendar)


def _open_debt(actor: User | None, right: Right, calendar: Calendar) -> None:
    now = clock.now()
    debt = Debt(right=right, opened_at=now, due_on=deadlines.payment_due(now.date(), calendar))
    instalments = [
        Instalment(
            debt=debt,
            number=number,
            month=month,
            due_on=deadlines.instalment_due(number, month, first_due=debt.due_on, calendar=calendar),
        )
        for number, month in enumerate(right.auction.months, start=1)
    ]
    if charge := Entry.objects.filter(key=f"charge:{right}").first():
        amounts = ledger.balances(Account.RIGHTS_DUE, by="month", entry=charge)
        debt.invoice = vouchers.issue(
            actor=actor,
            kind=Voucher.Kind.INVOICE,
            agent=right.agent,
            entry=charge,
            right=right,
            amount_usd=sum(amounts.values(), ZERO),
            body=partial(invoice_body, right=right, instalments=instalments, amounts=amounts),
            notice=message(NOTICES[right.auction.term], right=right, day=debt.due_on),
        )
    if not (debt.invoice and debt.invoice.document.notifications.exists()):
        debt.sent_on = now.date()  # There is no e-mail to wait for.
    debt.save(force_insert=True)
    Instalment.objects.bulk_create(instalments)
