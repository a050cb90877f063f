"""Produces whatever has fallen due by the market clock. Running it again changes nothing."""

from collections.abc import Callable
from datetime import date, datetime
from functools import partial

from django.db import transaction
from django.db.models import Min
from django.utils.translation import gettext as _

from auctions.models import Auction
from market import clock
from market.access import require
from market.calendar import Calendar
from market.errors import RuleError
from market.models import STAFF, User
from settlement import (
    certificates,
    collecting,
    conciliation,
    custody,
    deadlines,
    dter,
    interest,
    invoicing,
    ledger,
    reminders,
    standing,
    yields,
)


def produce(*, actor: User | None = None) -> None:
    """Each step is a transaction of its own. Staff, as `actor`, also get a finished month's DTER at once."""
    if actor:
        require(actor, *STAFF)
    calendar = Calendar.load()
    steps: list[Callable[[], object]] = [
        deadlines.note_sendings,
        partial(_conciliate, calendar),
        partial(_invoice, calendar),
        partial(_certify, calendar),
        interest.charge,
        lambda: collecting.collect(actor=None, debts=standing.open_debts()),
        custody.keep_books,
        yields.post_earned,
        partial(dter.publish_due, actor=actor, early=actor is not None),
        reminders.send,
    ]
    for step in steps:
        with transaction.atomic():
            ledger.lock()
            step()


@transaction.atomic
def produce_now(*, actor: User, auction: Auction, step: str) -> None:
    """Do an auction's step before its day: `conciliation`, `invoices` or `certificates`."""
    require(actor, *STAFF)
    ledger.lock()
    is_conciliated = auction.conciliations.exists()
    if step == "conciliation" and auction.awarded_at and not is_conciliated:
        conciliation.conciliate(actor=actor, auction=auction)
    elif step == "invoices" and is_conciliated and auction.rights.filter(debt=None).exists():
        invoicing.invoice(actor=actor, auction=auction)
    elif step == "certificates" and (debts := certificates.awaited().filter(right__auction=auction)):
        for debt in debts:
            certificates.issue(actor=actor, debt=debt)
    else:
        raise RuleError(_("That step is already done, or the one before it is not."))


def _conciliate(calendar: Calendar) -> None:
    for auction in (
        Auction.objects.exclude(awarded_at=None).filter(conciliations=None).order_by("awarded_at", "pk")
    ):
        if _has_come(deadlines.conciliation_due, auction.awarded_at, calendar):
            conciliation.conciliate(actor=None, auction=auction)


def _invoice(calendar: Calendar) -> None:
    waiting = Auction.objects.filter(rights__isnull=False, rights__debt=None)
    for auction in waiting.annotate(conciliated_at=Min("conciliations__published_at")).order_by(
        "awarded_at", "pk"
    ):
        if _has_come(deadlines.invoices_due, auction.conciliated_at, calendar):
            invoicing.invoice(actor=None, auction=auction)


def _certify(calendar: Calendar) -> None:
    for debt in certificates.awaited():
        if debt.settlement and _has_come(deadlines.certificates_due, debt.settlement.settled_at, calendar):
            certificates.issue(actor=None, debt=debt)


def _has_come(due: Callable[[date, Calendar], date], after: datetime | None, calendar: Calendar) -> bool:
    return after is not None and clock.today() >= due(clock.day_of(after), calendar)
