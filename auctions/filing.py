"""Filing, replacing and withdrawing a request (3.2.4, 3.2.5).

Each act takes a key chosen by the sender. Sending it again returns the first receipt and changes nothing.
Each is stamped before it waits for the auction's lock, so that nobody is made late by another's filing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.db import transaction
from django.utils.translation import gettext as _

from auctions import bid_books, guarantees, receipts, requirements
from auctions.models import Auction, FirmEnergyCertificate, Guarantee, PurchaseRequest, Receipt, RightKind
from auctions.parties import acting_agent, ensure_own
from market import arrival, clock
from market.calendar import Calendar
from market.errors import RuleError
from market.models import User
from market.numbering import next_number
from market.wording import translated

MAX_MW = Decimal(10_000)
MAX_AMOUNT_USD = Decimal(1_000_000_000)
Status = PurchaseRequest.Status


@dataclass(frozen=True)
class Offer:
    """`amount_usd` is for all the MW and all the months. A DF's certificates name its two agents."""

    kind: str
    injection_node: str
    withdrawal_node: str
    mw: Decimal
    amount_usd: Decimal
    guarantee: Guarantee | None = None
    seller_certificate: FirmEnergyCertificate | None = None
    buyer_certificate: FirmEnergyCertificate | None = None
    reference: str = ""


class KeyReusedError(RuleError):
    """The key was already used for something else."""


class BatchError(Exception):
    """The refusal of each offer of a batch that failed, by its position."""

    def __init__(self, refusals: dict[int, RuleError]) -> None:
        super().__init__(f"{len(refusals)} offers were refused")
        self.refusals = refusals


class _Sending:
    """One agent's turn under the auction's lock. What its checks need is read once, however many offers."""

    def __init__(self, actor: User, auction: Auction) -> None:
        self.actor, self.agent, self.calendar = actor, acting_agent(actor), Calendar.load()
        self.auction = auction.locked()
        if self.auction.closes_on is None or self.auction.awarded_at:
            raise RuleError(_("Auction %(code)s takes no requests.") % {"code": auction})
        if self.auction.call_id == auction.call_id:
            self.auction.call = auction.call  # Immutable, and the form has already read it.
        self.at = arrival.moment()
        self.is_late = self.at.date() > self.auction.closes_on
        if not self.is_late and bid_books.is_sealed(self.auction):
            # Nothing enters a sealed book, however early it arrived. Verification seals it before it starts.
            self.at, self.is_late = clock.now(), True

    @cached_property
    def standing(self) -> list[PurchaseRequest]:
        found = list(self.auction.requests.filter(agent=self.agent, status=Status.FILED))
        for purchase in found:
            purchase.agent = self.agent
        return found

    @cached_property
    def usable_guarantees(self) -> set[int]:
        return set(guarantees.usable(auction=self.auction, agent=self.agent).values_list("pk", flat=True))

    def receipt(self, purchase: PurchaseRequest, act: str, key: str) -> Receipt:
        return receipts.issue(
            actor=self.actor, purchase=purchase, act=act, at=self.at, is_late=self.is_late, key=key
        )


@arrival.stamped()
@transaction.atomic
def file_request(*, actor: User, auction: Auction, offer: Offer, key: str) -> Receipt:
    """File a request. A late one is recorded as invalid, whatever else it lacks."""
    receipt, is_new = _file(_Sending(actor, auction), offer, key)
    if is_new:
        receipts.announce([receipt])
    return receipt


@arrival.stamped()
@transaction.atomic
def file_requests(*, actor: User, auction: Auction, offers: Sequence[Offer], key: str) -> list[Receipt]:
    """File all the offers at one moment, or none of them."""
    sending = _Sending(actor, auction)
    filed, refusals = [], {}
    for position, offer in enumerate(offers):
        try:
            filed.append(_file(sending, offer, f"{key}:{position}"))
        except KeyReusedError:
            raise
        except RuleError as refusal:
            refusals[position] = refusal
    if refusals:
        raise BatchError(refusals)
    receipts.announce([receipt for receipt, is_new in filed if is_new])
    return [receipt for receipt, _is_new in filed]


@arrival.stamped()
@transaction.atomic
def replace_request(*, actor: User, purchase: PurchaseRequest, offer: Offer, key: str) -> Receipt:
    """Put a new version in place of the last. A late one is recorded, and the last one stands."""
    sending, purchase = _own_request(actor, purchase)
    _apply(offer, purchase)
    if earlier := _already_sent(actor, key, purchase, Receipt.Act.REPLACEMENT):
        return earlier
    _ensure_standing(purchase)
    if not sending.is_late:
        purchase.filed_at = sending.at
        _ensure_complete(sending, purchase)
        purchase.save()
    receipt = sending.receipt(purchase, Receipt.Act.REPLACEMENT, key)
    receipts.announce([receipt])
    return receipt


@arrival.stamped()
@transaction.atomic
def withdraw_request(*, actor: User, purchase: PurchaseRequest, key: str) -> Receipt:
    sending, purchase = _own_request(actor, purchase)
    if earlier := _already_sent(actor, key, purchase, Receipt.Act.WITHDRAWAL):
        return earlier
    _ensure_standing(purchase)
    if sending.is_late:
        raise RuleError(_("The window has closed, so the request can no longer be withdrawn (3.2.4)."))
    purchase.status, purchase.guarantee_released_at = Status.WITHDRAWN, sending.at
    purchase.save()
    receipt = sending.receipt(purchase, Receipt.Act.WITHDRAWAL, key)
    receipts.announce([receipt])
    return receipt


def ensure_in_range(*, mw: Decimal, amount_usd: Decimal) -> None:
    problems = {}
    if not 0 < mw <= MAX_MW or mw != round(mw, 3):
        problems["mw"] = _("Give more than 0 and at most 10,000 MW, to three decimals.")
    if not 0 <= amount_usd <= MAX_AMOUNT_USD or amount_usd != round(amount_usd, 2):
        problems["amount_usd"] = _("Give from US$ 0 to US$ 1,000,000,000, to the cent.")
    if problems:
        raise RuleError(problems)


def _file(sending: _Sending, offer: Offer, key: str) -> tuple[Receipt, bool]:
    auction = sending.auction
    purchase = PurchaseRequest(auction=auction, agent=sending.agent, filed_at=sending.at)
    _apply(offer, purchase)
    if earlier := _already_sent(sending.actor, key, purchase, Receipt.Act.FILING):
        return earlier, False
    if sending.is_late:
        purchase.status, purchase.guarantee_released_at = Status.LATE, sending.at
    else:
        _ensure_complete(sending, purchase)
        sending.standing.append(purchase)
    purchase.code = f"{auction.code}-{next_number(f'request:{auction.code}'):04}"
    purchase.save()
    return sending.receipt(purchase, Receipt.Act.FILING, key), True


def _own_request(actor: User, purchase: PurchaseRequest) -> tuple[_Sending, PurchaseRequest]:
    ensure_own(actor, purchase.agent)
    sending = _Sending(actor, purchase.auction)
    purchase = sending.auction.requests.get(pk=purchase.pk)
    if purchase.status != Status.LATE:
        # Two changes may overtake each other at the lock. The one that stands never bears the older stamp.
        sending.at = max(sending.at, purchase.filed_at.astimezone(sending.at.tzinfo))
    return sending, purchase


def _ensure_standing(purchase: PurchaseRequest) -> None:
    if purchase.status in (Status.WITHDRAWN, Status.LATE):
        raise RuleError(_("This request was withdrawn or came late, so it cannot be changed."))


def _apply(offer: Offer, purchase: PurchaseRequest) -> None:
    if offer.kind not in RightKind.values:
        raise RuleError({"kind": _("Choose DF or DFPP.")})
    ensure_in_range(mw=offer.mw, amount_usd=offer.amount_usd)
    for name, value in vars(offer).items():
        setattr(
            purchase, name, None if name.endswith("certificate") and offer.kind != RightKind.DF else value
        )
    owners = {
        "guarantee": purchase.guarantee and purchase.guarantee.agent_id,
        "seller_certificate": purchase.seller_certificate and purchase.seller_certificate.filed_by_id,
        "buyer_certificate": purchase.buyer_certificate and purchase.buyer_certificate.filed_by_id,
    }
    if foreign := [field for field, owner in owners.items() if owner not in (None, purchase.agent_id)]:
        raise RuleError(dict.fromkeys(foreign, _("This belongs to another agent.")))


def _already_sent(actor: User, key: str, purchase: PurchaseRequest, act: str) -> Receipt | None:
    earlier = Receipt.objects.filter(sent_by=actor, idempotency_key=key).first()
    if earlier and not receipts.is_for(earlier, purchase, act):
        text = _(
            "This form was already sent with other figures, as receipt %(code)s. "
            "Send it again to file these too."
        )
        raise KeyReusedError(text % {"code": earlier})
    return earlier


def _ensure_complete(sending: _Sending, purchase: PurchaseRequest) -> None:
    """Refuse now, while the agent can still mend it, what verification would be bound to reject."""
    problems = dict[str, list[str]]()
    others = [other for other in sending.standing if other.pk != purchase.pk]
    for failure in requirements.failures(
        requirements.check(purchase, ahead=others, calendar=sending.calendar)
    ):
        problems.setdefault(failure.field, []).append(translated(failure.text))
    if purchase.guarantee_id and purchase.guarantee_id not in sending.usable_guarantees:
        text = _("Guarantee %(code)s was withdrawn, or is for another auction.")
        problems["guarantee"] = [text % {"code": purchase.guarantee}]
    for other in others:
        if purchase.reference and other.reference == purchase.reference:
            text = _(
                "You have already filed %(code)s under this reference. Replace it, or use another reference."
            )
            problems["reference"] = [text % {"code": other}]
    if problems:
        raise RuleError(problems)
