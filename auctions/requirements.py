"""Every check that a machine can make on a request. Filing and the verifier's checklist both use them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from django.utils.translation import gettext_noop

from auctions import call_terms, guarantees
from auctions.models import Auction, FirmEnergyCertificate, PurchaseRequest, Review, RightKind, Term
from market import clock, networks
from market.calendar import Calendar
from market.money import written
from market.wording import message
from solver.price_projection import minimum_price
from tables.messages import Message

State = Literal["passed", "failed", "pending", "note"]
Side = FirmEnergyCertificate.Side


@dataclass(frozen=True)
class Check:
    """`pending` waits for a person. A `note` is worth a look and blocks nothing."""

    numeral: str
    field: str
    state: State
    text: Message


def least_amount(auction: Auction, *, injection_node: str, withdrawal_node: str, mw: Decimal) -> Decimal:
    """3.4.2, on the prices that the call froze."""
    return minimum_price(
        mw=mw,
        injection_prices=call_terms.projected_prices(auction, injection_node),
        withdrawal_prices=call_terms.projected_prices(auction, withdrawal_node),
    )


def check(purchase: PurchaseRequest, *, ahead: Sequence[PurchaseRequest], calendar: Calendar) -> list[Check]:
    """`ahead` are the auction's requests that have first call on a shared guarantee."""
    checks = [*_applicant(purchase), *_nodes_and_price(purchase), *_guarantee(purchase, ahead, calendar)]
    if purchase.kind == RightKind.DF:
        checks += _certificate(purchase, "seller_certificate", Side.SELL)
        checks += _certificate(purchase, "buyer_certificate", Side.BUY)
    return checks


def certificate_notes(
    purchase: PurchaseRequest, *, ahead: Sequence[PurchaseRequest], awarded_mw: Mapping[int, Decimal]
) -> Iterator[Check]:
    """2.1, for the verifier to weigh. `awarded_mw` is what each certificate backs in other auctions."""
    nodes = networks.content(call_terms.data_in_force(purchase.auction).network).node_by_id
    ends = {"seller_certificate": purchase.injection_node, "buyer_certificate": purchase.withdrawal_node}
    for field, node in ends.items():
        certificate: FirmEnergyCertificate | None = getattr(purchase, field)
        if purchase.kind != RightKind.DF or certificate is None or any(_gaps(purchase, certificate)):
            continue
        if node in nodes and nodes[node].area != certificate.area_id:
            text = gettext_noop("Certificate %(code)s is from %(issuer)s, but node %(node)s is in %(area)s.")
            places = {"issuer": certificate.area_id, "node": node, "area": nodes[node].area}
            yield Check("2.1", field, "note", message(text, code=certificate, **places))

        sharing = [other for other in ahead if getattr(other, f"{field}_id") == certificate.pk]
        awarded = awarded_mw.get(certificate.pk, Decimal(0))
        total = purchase.mw + sum(other.mw for other in sharing) + awarded
        if total > certificate.max_mwh:
            alone = gettext_noop(
                "Requests for %(total)s MW in all rely on certificate %(code)s, which allows %(most)s."
            )
            with_rights = gettext_noop(
                "Requests and rights already awarded, %(total)s MW in all, rely on certificate %(code)s, "
                "which allows %(most)s."
            )
            values = {
                "total": written(total, 3),
                "code": certificate,
                "most": written(certificate.max_mwh, 3),
            }
            yield Check("3.2.8", field, "note", message(with_rights if awarded else alone, **values))


def failures(checks: Iterable[Check]) -> list[Check]:
    return [found for found in checks if found.state == "failed"]


def unmet(checks: Iterable[Check]) -> list[Check]:
    return [found for found in checks if found.state in ("failed", "pending")]


def _either(numeral: str, field: str, holds: bool, passed: str, failed: str, **values: object) -> Check:
    return Check(
        numeral, field, "passed" if holds else "failed", message(passed if holds else failed, **values)
    )


def _applicant(purchase: PurchaseRequest) -> Iterator[Check]:
    numeral = "3.2.7 c" if purchase.kind == RightKind.DF else "3.2.7 f"
    yield _authorised(numeral, "", purchase.agent.code, purchase.agent.is_authorised)
    if purchase.auction.term == Term.ANNUAL and purchase.kind != RightKind.DF:
        yield Check("3.2.3", "kind", "failed", message(gettext_noop("An annual auction awards DF only.")))


def _authorised(numeral: str, field: str, agent: str, holds: bool) -> Check:
    passed = gettext_noop("Agent %(agent)s is authorised to trade.")
    return _either(
        numeral,
        field,
        holds,
        passed,
        gettext_noop("Agent %(agent)s is not authorised to trade."),
        agent=agent,
    )


def _nodes_and_price(purchase: PurchaseRequest) -> Iterator[Check]:
    enabled = call_terms.terms_of(call_terms.data_in_force(purchase.auction)).prices
    nodes = {"injection_node": purchase.injection_node, "withdrawal_node": purchase.withdrawal_node}
    for field, node in nodes.items():
        passed = gettext_noop("Node %(node)s is enabled in the call.")
        failed = gettext_noop("Node %(node)s is not enabled in the call.")
        yield _either("3.2.2", field, node in enabled, passed, failed, node=node)
    if purchase.injection_node == purchase.withdrawal_node:
        yield Check(
            "3.2.2", "withdrawal_node", "failed", message(gettext_noop("The two nodes must be different."))
        )
    if all(node in enabled for node in nodes.values()):
        least = least_amount(purchase.auction, mw=purchase.mw, **nodes)
        passed = gettext_noop("The amount reaches the minimum price of US$ %(least)s.")
        failed = gettext_noop("The amount is below the minimum price of US$ %(least)s.")
        yield _either(
            "3.2.1 b", "amount_usd", purchase.amount_usd >= least, passed, failed, least=written(least)
        )


def _guarantee(
    purchase: PurchaseRequest, ahead: Sequence[PurchaseRequest], calendar: Calendar
) -> Iterator[Check]:
    auction, guarantee, needed = purchase.auction, purchase.guarantee, guarantees.needed_for(purchase)
    numeral = "3.2.7 d" if purchase.kind == RightKind.DF else "3.2.7 g"
    if (
        guarantees.percent_needed(agent=purchase.agent, term=auction.term, on=clock.day_of(purchase.filed_at))
        == 100
    ):
        numeral = "3.3.12"
    if guarantee is None:
        passed = gettext_noop("An offer of zero needs no guarantee.")
        failed = gettext_noop("The request needs a guarantee of US$ %(needed)s.")
        yield _either(numeral, "guarantee", not needed, passed, failed, needed=written(needed))
        return

    taken = sum(
        (guarantees.needed_for(other) for other in ahead if other.guarantee_id == guarantee.pk), Decimal(0)
    )
    free = max(guarantee.value_usd - taken, Decimal(0))
    passed = gettext_noop("Guarantee %(code)s has US$ %(free)s free, and the request needs US$ %(needed)s.")
    failed = gettext_noop(
        "Guarantee %(code)s has only US$ %(free)s free, and the request needs US$ %(needed)s."
    )
    values = {"code": guarantee, "free": written(free), "needed": written(needed)}
    yield _either(numeral, "guarantee", needed <= free, passed, failed, **values)

    if guarantee.expires_on and guarantee.expires_on < (
        last_day := guarantees.must_last_until(auction, calendar)
    ):
        # It was long enough when lodged; the close has moved since, through no fault of the agent.
        text = gettext_noop("Guarantee %(code)s expires before the settlement on %(day)s. Have it extended.")
        yield Check(numeral, "guarantee", "note", message(text, code=guarantee, day=last_day))
    texts: dict[str, tuple[State, str]] = {
        Review.VALID: ("passed", gettext_noop("The proof of guarantee %(code)s was checked.")),
        Review.PENDING: (
            "pending",
            gettext_noop("The proof of guarantee %(code)s has not been checked yet."),
        ),
        Review.INVALID: ("failed", gettext_noop("The proof of guarantee %(code)s is not valid: %(note)s")),
    }
    state, text = texts[guarantee.review]
    yield Check(numeral, "guarantee", state, message(text, code=guarantee, note=guarantee.review_note))


def _certificate(purchase: PurchaseRequest, field: str, side: str) -> Iterator[Check]:
    certificate: FirmEnergyCertificate | None = getattr(purchase, field)
    if certificate is None or certificate.side != side:
        seller = gettext_noop("A DF needs the injecting agent's certificate to sell.")
        buyer = gettext_noop("A DF needs the withdrawing agent's certificate to buy.")
        yield Check("3.2.7 b", field, "failed", message(seller if side == Side.SELL else buyer))
        return

    yield _authorised("3.2.7 c", field, certificate.holder.code, certificate.holder.is_authorised)
    gaps = list(_gaps(purchase, certificate))
    covers = message(
        gettext_noop("Certificate %(code)s covers the nodes, the period and the MW."), code=certificate
    )
    yield from [Check("3.2.8", field, "failed", gap) for gap in gaps] or [
        Check("3.2.8", field, "passed", covers)
    ]

    texts: dict[str, tuple[State, str]] = {
        Review.VALID: (
            "passed",
            gettext_noop("The authority of %(country)s confirmed certificate %(code)s."),
        ),
        Review.PENDING: (
            "pending",
            gettext_noop("The authority of %(country)s has not yet confirmed certificate %(code)s."),
        ),
        Review.INVALID: (
            "failed",
            gettext_noop("The authority of %(country)s does not recognise certificate %(code)s: %(note)s"),
        ),
    }
    state, text = texts[certificate.review]
    yield Check(
        "3.2.9",
        field,
        state,
        message(text, country=certificate.area, code=certificate, note=certificate.review_note),
    )


def _gaps(purchase: PurchaseRequest, certificate: FirmEnergyCertificate) -> Iterator[Message]:
    start, end, auction = certificate.injection_node, certificate.withdrawal_node, purchase.auction
    if (start, end) != (purchase.injection_node, purchase.withdrawal_node):
        text = gettext_noop("Certificate %(code)s is for other nodes: %(start)s to %(end)s.")
        yield message(text, code=certificate, start=start, end=end)
    if certificate.valid_from > auction.first_month or certificate.valid_to < auction.last_day:
        text = gettext_noop("Certificate %(code)s does not cover the whole period, %(first)s to %(last)s.")
        yield message(text, code=certificate, first=auction.first_month, last=auction.last_day)
    if purchase.mw > certificate.max_mwh:
        text = gettext_noop("Certificate %(code)s allows only %(most)s MWh in each hour.")
        yield message(text, code=certificate, most=written(certificate.max_mwh, 3))
