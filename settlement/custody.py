"""Guarantees in the ledger: each is taken in once verified, and leaves it released, expired or executed."""

from decimal import Decimal
from functools import partial

from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext_noop

from auctions import guarantees
from auctions.models import Guarantee, Review
from market import clock
from market.models import User
from market.money import ZERO
from market.notifications import notify
from market.wording import message
from settlement import ledger, payments, vouchers
from settlement.ledger import Line
from settlement.models import Account, Debt, Entry, Posting, Voucher
from settlement.papers.vouchers import demand_body


def keep_books() -> None:
    """Post what has happened to guarantees since. A sealed one is not yet verified, so it is never here."""
    held = ledger.balances(Account.GUARANTEES_OWED, by="guarantee")
    booked = Exists(Posting.objects.filter(guarantee=OuterRef("pk")))
    moved = Guarantee.objects.annotate(is_booked=booked).filter(
        Q(pk__in=list(held))
        | Q(review=Review.VALID, released_at=None)
        | Q(review=Review.VALID, is_booked=False)
    )
    for guarantee in moved.order_by("pk"):
        in_books = -held[guarantee.pk]
        if not guarantee.is_booked:
            in_books = guarantee.value_usd
            _move(guarantee, in_books, Entry.Kind.GUARANTEE)
        if difference := guarantee.available_usd - in_books:
            _move(guarantee, difference, Entry.Kind.GUARANTEE)
            if guarantee.released_at and not guarantee.has_expired:
                _announce_release(guarantee)


def returned_since(entry: int) -> list[Guarantee]:
    """Those that the books show as released after this entry, and that are still worth something."""
    returns = Posting.objects.filter(
        account=Account.GUARANTEES_OWED, entry__kind=Entry.Kind.GUARANTEE, entry__gt=entry, cents__gt=0
    )
    released = Guarantee.objects.filter(pk__in=returns.values("guarantee")).exclude(released_at=None)
    return [found for found in released.select_related("agent").order_by("pk") if not found.has_expired]


def execute(*, actor: User, guarantee: Guarantee, debt: Debt, up_to_usd: Decimal) -> Decimal:
    """Execute as much of `up_to_usd` as the guarantee can give, and return that.

    Cash is collected at once. A bank is sent a demand, and its money counts when it arrives.
    """
    if (amount := min(up_to_usd, guarantee.available_usd)) <= 0:
        return ZERO
    keep_books()
    guarantees.execute(actor=actor, guarantee=guarantee, amount_usd=amount)
    text = gettext_noop("Guarantee %(code)s was executed because right %(right)s was not paid in time.")
    demand = vouchers.issue(
        actor=actor,
        kind=Voucher.Kind.DEMAND,
        agent=guarantee.agent,
        entry=_move(guarantee, -amount, Entry.Kind.EXECUTION, actor),
        right=debt.right,
        amount_usd=amount,
        body=partial(demand_body, guarantee=guarantee, debt=debt),
        notice=message(text, code=guarantee, right=debt.right),
    )
    if guarantee.kind == Guarantee.Kind.CASH:
        transfer = payments.Transfer(demand.code, clock.today(), amount, demand.code, guarantee.issuer)
        payments.receive(actor=actor, transfer=transfer)
    return amount


def _announce_release(guarantee: Guarantee) -> None:
    notify(
        users=guarantee.agent.users.all(),
        subject=message(gettext_noop("Guarantee %(code)s is released"), code=guarantee),
        body=message(gettext_noop("It no longer backs anything. The EOR returns what is left of it.")),
        url=guarantee.get_absolute_url(),
    )


def _move(guarantee: Guarantee, amount_usd: Decimal, kind: Entry.Kind, actor: User | None = None) -> Entry:
    place = Account.GUARANTEE_CASH if guarantee.kind == Guarantee.Kind.CASH else Account.GUARANTEE_PAPER
    return ledger.post(
        key=ledger.next_key(f"{kind}:{guarantee}"),
        kind=kind,
        reference=guarantee.code,
        lines=[
            Line(place, amount_usd, guarantee_id=guarantee.pk),
            Line(Account.GUARANTEES_OWED, -amount_usd, guarantee.agent_id, guarantee_id=guarantee.pk),
        ],
        actor=actor,
    )
