"""Guarantees, from lodging to release or execution (3.2.7 d and g, 3.3.11, 3.3.12, 3.8.1)."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_CEILING, Decimal

from django.core.files.uploadedfile import UploadedFile
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import deadlines
from auctions.models import Auction, Guarantee, PurchaseRequest, Review, Term
from auctions.notices import log
from auctions.parties import acting_agent, ensure_own
from market import clock, documents
from market.access import require
from market.calendar import Calendar
from market.errors import RuleError
from market.models import STAFF, Agent, User
from market.money import to_cents, written
from market.numbering import next_number
from market.wording import message

PERCENT_BY_TERM: dict[str, int] = {Term.MONTHLY: 20, Term.ANNUAL: 10}


@dataclass(frozen=True)
class Instrument:
    kind: str
    issuer: str
    reference: str
    value_usd: Decimal
    proof: UploadedFile
    expires_on: date | None = None


def percent_needed(*, agent: Agent, term: str, on: date) -> int:
    return 100 if agent.defaulted_on and agent.defaulted_on <= on else PERCENT_BY_TERM[term]


def amount_needed(amount_usd: Decimal, percent: int) -> Decimal:
    """The rule says "at least", so a fraction of a cent rounds up.

    >>> amount_needed(Decimal("100.01"), 20)
    Decimal('20.01')
    """
    return to_cents(amount_usd * percent / 100, ROUND_CEILING)


def needed_for(purchase: PurchaseRequest) -> Decimal:
    percent = percent_needed(
        agent=purchase.agent, term=purchase.auction.term, on=clock.day_of(purchase.filed_at)
    )
    return amount_needed(purchase.amount_usd, percent)


def committed(guarantee: Guarantee, *, but_for: str = "") -> Decimal:
    """What its requests hold of it, leaving out the one whose code is `but_for`."""
    holding = guarantee.requests.filter(guarantee_released_at=None).select_related("agent", "auction")
    return sum((needed_for(purchase) for purchase in holding if purchase.code != but_for), Decimal("0.00"))


def must_last_until(auction: Auction, calendar: Calendar) -> date:
    """The day of the settlement (3.7.1): a default is known only once the day for payment is over."""
    return calendar.add(deadlines.payment_due_on_time(auction.closes_on or auction.first_month, calendar), 2)


def usable(*, auction: Auction, agent: Agent) -> QuerySet[Guarantee]:
    return auction.guarantees.filter(agent=agent, released_at=None)


@transaction.atomic
def lodge(
    *, actor: User, auction: Auction, instrument: Instrument, replaces: Guarantee | None = None
) -> Guarantee:
    """Lodge a guarantee. One that `replaces` another takes over the requests which that one backed."""
    agent = acting_agent(actor)
    auction = _open(auction)
    ensure_it_lasts(instrument, until=must_last_until(auction, Calendar.load()))
    if replaces:
        _release_own(actor, replaces, auction)
        if instrument.value_usd < (needed := committed(replaces)):
            text = _("The requests that it takes over need US$ %(needed)s.")
            raise RuleError({"value_usd": text % {"needed": written(needed)}})

    guarantee = take(auction=auction, agent=agent, instrument=instrument, purpose=Guarantee.Purpose.BID)
    if replaces:
        replaces.requests.filter(guarantee_released_at=None).update(guarantee=guarantee)
    summary = message(gettext_noop("%(agent)s lodged guarantee %(code)s."), agent=agent.code, code=guarantee)
    details = {"replaces": replaces.code} if replaces else {}
    log(actor, "guarantee.lodged", summary, auction=auction, subject=guarantee, details=details)
    return guarantee


def ensure_it_lasts(instrument: Instrument, *, until: date) -> None:
    if instrument.kind != Guarantee.Kind.CASH and not instrument.expires_on:
        raise RuleError({"expires_on": _("Give the day on which it expires.")})
    if instrument.expires_on and instrument.expires_on < until:
        text = _("It must last at least until %(day)s, so that it can be executed if a payment is missed.")
        raise RuleError({"expires_on": text % {"day": f"{until:%d/%m/%Y}"}})


def take(*, auction: Auction, agent: Agent, instrument: Instrument, purpose: Guarantee.Purpose) -> Guarantee:
    guarantee = Guarantee(
        code=f"G-{next_number('guarantee'):05}",
        auction=auction,
        agent=agent,
        purpose=purpose,
        lodged_at=clock.now(),
        **{**vars(instrument), "proof": documents.store_scan(instrument.proof)},
    )
    _hold(guarantee, {"reference": _("You have already lodged a guarantee with this issuer and reference.")})
    return guarantee


@transaction.atomic
def withdraw(*, actor: User, guarantee: Guarantee) -> None:
    auction = _open(guarantee.auction)
    _release_own(actor, guarantee, auction)
    if guarantee.requests.filter(guarantee_released_at=None).exists():
        raise RuleError(_("This guarantee backs requests. Withdraw them first, or replace the guarantee."))
    summary = message(gettext_noop("Withdrew guarantee %(code)s."), code=guarantee)
    log(actor, "guarantee.withdrawn", summary, auction=auction, subject=guarantee)


@transaction.atomic
def review(*, actor: User, guarantees: Iterable[Guarantee], is_valid: bool, note: str = "") -> None:
    """Record that staff read each proof and found that it does, or does not, match what was declared."""
    require(actor, *STAFF)
    if not is_valid and not note.strip():
        raise RuleError({"note": _("Say what is wrong with it.")})
    for guarantee in guarantees:
        auction = guarantee.auction.locked()
        if not auction.is_closed or auction.awarded_at:
            raise RuleError(_("Guarantees are checked between the close and the final award."))
        if not is_valid:
            ensure_none_accepted(guarantee.requests.all())
        record_review(actor=actor, guarantee=guarantee, is_valid=is_valid, note=note)


def record_review(*, actor: User, guarantee: Guarantee, is_valid: bool, note: str) -> None:
    outcome = Review.VALID if is_valid else Review.INVALID
    Guarantee.objects.filter(pk=guarantee.pk).update(
        review=outcome, review_note=note.strip(), reviewed_at=clock.now(), reviewed_by=actor
    )
    summary = message(gettext_noop("Checked the proof of guarantee %(code)s."), code=guarantee)
    log(
        actor,
        "guarantee.reviewed",
        summary,
        auction=guarantee.auction,
        subject=guarantee,
        details={"review": outcome},
    )


def ensure_none_accepted(purchases: QuerySet[PurchaseRequest]) -> None:
    """A paper cannot be struck down from under a request that the published list accepts."""
    listed = purchases.filter(
        status=PurchaseRequest.Status.ACCEPTED, auction__lists_published_at__isnull=False
    )
    if first := listed.first():
        raise RuleError(_("It backs %(code)s, which is already published as accepted.") % {"code": first})


def release(*, actor: User | None, auction: Auction, purchases: QuerySet[PurchaseRequest]) -> None:
    """Free what these requests held, and hand back each bid guarantee that now backs nothing."""
    purchases.filter(guarantee_released_at=None).update(guarantee_released_at=clock.now())
    backing = auction.requests.filter(guarantee_released_at=None).exclude(guarantee=None).values("guarantee")
    held = auction.guarantees.filter(purpose=Guarantee.Purpose.BID, released_at=None)
    for guarantee in held.exclude(pk__in=backing):
        hand_back(actor=actor, guarantee=guarantee)


def hand_back(*, actor: User | None, guarantee: Guarantee) -> None:
    Guarantee.objects.filter(pk=guarantee.pk).update(released_at=clock.now())
    summary = message(gettext_noop("Released guarantee %(code)s."), code=guarantee)
    log(actor, "guarantee.released", summary, auction=guarantee.auction, subject=guarantee)


def execute(*, actor: User, guarantee: Guarantee, amount_usd: Decimal) -> None:
    guarantee.executed_usd += amount_usd
    if guarantee.executed_usd == guarantee.value_usd:
        guarantee.released_at = clock.now()
    guarantee.save(update_fields=["executed_usd", "released_at"])
    summary = message(gettext_noop("Executed guarantee %(code)s."), code=guarantee)
    log(actor, "guarantee.executed", summary, auction=guarantee.auction, subject=guarantee)


def hold_again(purchase: PurchaseRequest) -> None:
    """For a rejected request that an upheld challenge brings back, or one whose payment is reversed."""
    purchase.guarantee_released_at = None
    if purchase.guarantee and purchase.guarantee.released_at:
        purchase.guarantee.released_at = None
        _hold(
            purchase.guarantee, _("Its guarantee was released and has since been lodged for another auction.")
        )


def _hold(guarantee: Guarantee, refusal: str | dict[str, str]) -> None:
    try:
        with transaction.atomic():
            guarantee.save()
    except IntegrityError:
        raise RuleError(refusal) from None


def _open(auction: Auction) -> Auction:
    auction = auction.locked()
    if not auction.is_open:
        raise RuleError(_("The window for requests is closed, so guarantees can no longer change (3.2.4)."))
    return auction


def _release_own(actor: User, guarantee: Guarantee, auction: Auction) -> None:
    ensure_own(actor, guarantee.agent)
    if (
        not usable(auction=auction, agent=guarantee.agent)
        .filter(pk=guarantee.pk)
        .update(released_at=clock.now())
    ):
        raise RuleError(_("This guarantee was already withdrawn or replaced."))
