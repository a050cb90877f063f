"""An auction's steps after its final award. The day of a step to come is a forecast."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db.models import Max, Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from auctions.models import Auction
from auctions.timeline import State, Step
from market import clock
from market.calendar import Calendar
from market.models import Role
from settlement import deadlines, standing
from settlement.models import Debt


def unfinished() -> QuerySet[Auction]:
    waiting = Q(rights__isnull=False, rights__annulled_at=None) & (
        Q(rights__certificate=None) | Q(rights__debt__settlement=None)
    )
    return Auction.objects.exclude(awarded_at=None).filter(Q(conciliations=None) | waiting).distinct()


def steps(auction: Auction, calendar: Calendar) -> Iterator[Step]:
    if auction.awarded_at is None:
        return
    today, url = clock.today(), reverse("settlement:auction", args=[auction.code])

    def act(key: str, label: str, numeral: str, due: date, done_at: datetime | None, is_ready: bool) -> Step:
        state: State = "upcoming"
        if done_at:
            state = "done_late" if clock.day_of(done_at) > due else "done"
        elif is_ready:
            state = "late" if today > due else "due"
        return Step(key, label, numeral, Role.ANALYST, due, url, state, done_at)

    def day_of(step: Step) -> date:
        return clock.day_of(step.done_at) if step.done_at else max(step.due, today)

    due = deadlines.conciliation_due(clock.day_of(auction.awarded_at), calendar)
    published_at = auction.conciliations.values_list("published_at", flat=True).first()
    yield (conciliated := act("conciliation", _("Conciliation"), "3.5.1", due, published_at, True))
    if not auction.rights.exists():
        return

    debts = standing.of_all(Debt.objects.filter(right__auction=auction))
    due = deadlines.invoices_due(day_of(conciliated), calendar)
    opened_at = debts[0].debt.opened_at if debts else None
    yield (invoiced := act("invoices", _("Invoices"), "3.6.1", due, opened_at, published_at is not None))

    due = max(
        (found.debt.due_on for found in debts), default=deadlines.payment_due(day_of(invoiced), calendar)
    )
    live = [found for found in debts if not found.debt.right.annulled_at]
    is_over = bool(debts) and (today > due or all(found.is_met for found in live))
    window: State = "done" if is_over else "open" if debts else "upcoming"
    yield Step("payment", _("Payment"), "3.3.8", Role.TRADER, due, url, window)

    last = auction.rights.aggregate(
        settled=Max("debt__settlement__settled_at"),
        annulled=Max("annulled_at"),
        certified=Max("certificate__issued_at"),
    )
    is_settled = bool(debts) and all(found.debt.settlement_id for found in live)
    settled_at = (last["settled"] or last["annulled"]) if is_settled else None
    due = deadlines.settlement_due(due, calendar)
    yield (settled := act("settlement", _("Funds check and settlement"), "3.7.1", due, settled_at, is_over))

    if live or not debts:
        is_certified = not auction.rights.filter(annulled_at=None, certificate=None).exists()
        due = deadlines.certificates_due(day_of(settled), calendar)
        done_at = last["certified"] if is_certified else None
        yield act("certificates", _("Certificates of ownership"), "3.9.1", due, done_at, is_settled)


def unfinished_steps() -> Iterator[tuple[Auction, Step]]:
    calendar = Calendar.load()
    for auction in unfinished():
        yield from ((auction, step) for step in steps(auction, calendar) if step.is_current)
