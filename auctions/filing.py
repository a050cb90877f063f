"""Filing, replacing and withdrawing a request (3.2.4, 3.2.5).

Each act takes a key chosen by the sender. Sending it again returns the first receipt and changes nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from auctions import guarantees, receipts, requirements
from auctions.models import Auction, FirmEnergyCertificate, Guarantee, PurchaseRequest, Receipt, RightKind
from auctions.parties import acting_agent, ensure_own
from market import clock
from market.calendar import Calendar
from market.errors import RuleError
from market.models import Agent, User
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


@transaction.atomic
def file_request(*, actor: User, auction: Auction, offer: Offer, key: str) -> Receipt:
    """File a request. A late one is recorded as invalid, whatever else it lacks."""
    agent = acting_agent(actor)
    receipt, is_new = _file(actor, agent, *_arrival(auction), offer=offer, key=key)
    if is_new:
        receipts.announce([receipt])
    return receipt


@transaction.atomic
def file_requests(*, actor: User, auction: Auction, offers: Sequence[Offer], key: str) -> list[Receipt]:
    """File all the offers at one moment, or none of them."""
    agent, arrival = acting_agent(actor), _arrival(auction)
    filed, refusals = [], {}
    for position, offer in enumerate(offers):
        try:
            filed.append(_file(actor, agent, *arrival, offer=offer, key=f"{key}:{position}"))
        except KeyReusedError:
            raise
        except RuleError as refusal:
            refusals[position] = refusal
    if refusals:
        raise BatchError(refusals)
    receipts.announce([receipt for receipt, is_new in filed if is_new])
    return [receipt for receipt, _is_new in filed]


@transaction.atomic
def replace_request(*, actor: User, purchase: PurchaseRequest, offer: Offer, key: str) -> Receipt:
    """Put a new version in place of the last. A late one is recorded, and the last one stands."""
    purchase, now, is_late = _own_request(actor, purchase)
    _apply(offer, purchase)
    if earlier := _already_sent(actor, key, purchase, Receipt.Act.REPLACEMENT):
        return earlier
    _ensure_standing(purchase)
    if not is_late:
        purchase.filed_at = now
        _ensure_complete(purchase)
        purchase.save()
    receipt = receipts.issue(
        actor=actor, purchase=purchase, act=Receipt.Act.REPLACEMENT, at=now, is_late=is_late, key=key
    )
    receipts.announce([receipt])
    return receipt


@transaction.atomic
def withdraw_request(*, actor: User, purchase: PurchaseRequest, key: str) -> Receipt:
    purchase, now, is_late = _own_request(actor, purchase)
    if earlier := _already_sent(actor, key, purchase, Receipt.Act.WITHDRAWAL):
        return earlier
    _ensure_standing(purchase)
    if is_late:
        raise RuleError(_("The window has closed, so the request can no longer be withdrawn (3.2.4)."))
    purchase.status, purchase.guarantee_released_at = Status.WITHDRAWN, now
    purchase.save()
    receipt = receipts.issue(
        actor=actor, purchase=purchase, act=Receipt.Act.WITHDRAWAL, at=now, is_late=False, key=key
    )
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


def _arrival(auction: Auction) -> tuple[Auction, datetime, bool]:
    """The time is read once, under the lock: nothing counts as on time after the bids have been opened."""
    auction, now = auction.locked(), clock.now()
    if auction.closes_on is None or auction.awarded_at:
        raise RuleError(_("Auction %(code)s takes no requests.") % {"code": auction})
    return auction, now, now.date() > auction.closes_on


def _file(
    actor: User, agent: Agent, auction: Auction, now: datetime, is_late: bool, *, offer: Offer, key: str
) -> tuple[Receipt, bool]:
    purchase = PurchaseRequest(auction=auction, agent=agent, filed_at=now)
    _apply(offer, purchase)
    if earlier := _already_sent(actor, key, purchase, Receipt.Act.FILING):
        return earlier, False
    if is_late:
        purchase.status, purchase.guarantee_released_at = Status.LATE, now
    else:
        _ensure_complete(purchase)
    purchase.code = f"{auction.code}-{next_number(f'request:{auction.code}'):04}"
    purchase.save()
    return receipts.issue(
        actor=actor, purchase=purchase, act=Receipt.Act.FILING, at=now, is_late=is_late, key=key
    ), True


def _own_request(actor: User, purchase: PurchaseRequest) -> tuple[PurchaseRequest, datetime, bool]:
    ensure_own(actor, purchase.agent)
    auction, now, is_late = _arrival(purchase.auction)
    return auction.requests.get(pk=purchase.pk), now, is_late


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
            "This form was already sent with other figures, as receipt %(code)s. Send it again to file these too."
        )
        raise KeyReusedError(text % {"code": earlier})
    return earlier


def _ensure_complete(purchase: PurchaseRequest) -> None:
    """Refuse now, while the agent can still mend it, what verification would be bound to reject."""
    auction, problems = purchase.auction, dict[str, list[str]]()
    others = list(
        auction.requests.filter(agent=purchase.agent, status=Status.FILED)
        .exclude(pk=purchase.pk)
        .select_related("agent")
    )
    for failure in requirements.failures(
        requirements.check(purchase, ahead=others, calendar=Calendar.load())
    ):
        problems.setdefault(failure.field, []).append(translated(failure.text))
    if purchase.guarantee and purchase.guarantee not in guarantees.usable(
        auction=auction, agent=purchase.agent
    ):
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
