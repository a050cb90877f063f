"""Preparing a call (3.2.6), or an amendment of one."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import call_terms, deadlines
from auctions.call_terms import CallTerms, PriceTable, Rules
from auctions.models import Auction, CallData, CallDraft, Challenge, Term
from auctions.notices import log
from market import capacities, clock, networks, prices
from market.access import require
from market.calendar import add_months, month_key
from market.errors import RuleError
from market.models import STAFF, NetworkVersion, User
from market.wording import message
from solver.case import Outage

ANNUAL_FIRST_MONTHS = (1, 7)
MAX_MONTHS_AHEAD = 14


@dataclass(frozen=True)
class Choices:
    """What staff decide about a call. The rest is read from the market's data."""

    rules: Rules
    nodes: Collection[str] = ()  # none given: every node that has a price history
    outages: Collection[Outage] = ()
    indicative_prices: PriceTable | None = None  # None keeps those of the draft or of the call


def auction_code(term: str, first_month: date) -> str:
    """
    >>> auction_code("annual", date(2027, 1, 1))
    'A2701'
    """
    return f"{'A' if term == Term.ANNUAL else 'M'}{first_month:%y%m}"


@transaction.atomic
def create_auction(*, actor: User, term: str, first_month: date, choices: Choices) -> Auction:
    require(actor, *STAFF)
    if term == Term.ANNUAL and first_month.month not in ANNUAL_FIRST_MONTHS:
        raise RuleError({"first_month": _("An annual right starts in January or July (3.2.3).")})
    if not clock.today() < first_month <= add_months(clock.today(), MAX_MONTHS_AHEAD):
        text = _("Choose a month that has not begun and is at most %(count)s months ahead.")
        raise RuleError({"first_month": text % {"count": MAX_MONTHS_AHEAD}})
    code = auction_code(term, first_month)
    try:
        with transaction.atomic():
            auction = Auction.objects.create(code=code, term=term, first_month=first_month)
    except IntegrityError:
        raise RuleError({"first_month": _("Auction %(code)s already exists.") % {"code": code}}) from None
    deadlines.calendar_for(auction)
    prepare_call(actor=actor, auction=auction, choices=choices)
    return auction


@transaction.atomic
def prepare_call(*, actor: User, auction: Auction, choices: Choices) -> CallDraft:
    """Freeze today's network, capacities and prices as the draft of the original call."""
    require(actor, *STAFF)
    auction = auction.locked()
    if auction.call:
        raise RuleError(_("The call is already published. Change it with an amendment."))
    draft = CallDraft.objects.filter(auction=auction).first()
    data = _freeze(
        auction, choices, draft.data if draft else None, refresh={"network", "capacities", "prices"}
    )
    return _save(actor, auction, data=data)


@transaction.atomic
def prepare_amendment(
    *,
    actor: User,
    auction: Auction,
    choices: Choices,
    reason: str,
    refresh: Collection[str] = (),
    extends_to: date | None = None,
    challenge: Challenge | None = None,
) -> CallDraft:
    """Only the parts named in `refresh` (network, capacities, prices) are read again."""
    require(actor, *STAFF)
    auction = auction.locked()
    ensure_amendable(auction, challenge)
    if not reason.strip():
        raise RuleError({"reason": _("An amendment needs a reason.")})
    if extends_to:
        _check_extension(auction, extends_to)
    in_force = call_terms.data_in_force(auction)
    data = _freeze(auction, choices, in_force, refresh=refresh)
    if challenge and call_terms.terms_of(data).prices != call_terms.terms_of(in_force).prices:
        raise RuleError(
            _("Requests were verified against the call's nodes and prices, so those can no longer change.")
        )
    if data.sha256 == in_force.sha256 and not extends_to:
        raise RuleError(_("This amendment would change nothing."))
    return _save(actor, auction, data=data, reason=reason.strip(), extends_to=extends_to, challenge=challenge)


def ensure_amendable(auction: Auction, challenge: Challenge | None) -> None:
    """Once the bids can be read, the call changes only to mend what an upheld challenge found."""
    if auction.is_open and challenge is None:
        return
    if (
        challenge is None
        or challenge.run_id != auction.published_run_id
        or challenge.status != Challenge.Status.UPHELD
        or challenge.ground != Challenge.Ground.CALL_DATA
    ):
        raise RuleError(
            _("After the close, a call is amended only for an upheld challenge about its data (3.3.6).")
        )


@transaction.atomic
def discard_draft(*, actor: User, auction: Auction) -> None:
    """Drop the draft and, if it was never called, the auction."""
    require(actor, *STAFF)
    auction = auction.locked()
    if not CallDraft.objects.filter(auction=auction).delete()[0]:
        raise RuleError(_("There is no draft. Someone may have published or discarded it."))
    summary = message(gettext_noop("Discarded the draft of the call for %(auction)s."), auction=auction)
    log(actor, "call.discarded", summary, auction=auction)
    if auction.call is None:
        auction.delete()


def _check_extension(auction: Auction, extends_to: date) -> None:
    if not auction.is_open or auction.closes_on is None:
        raise RuleError({"extends_to": _("A window that has closed cannot be opened again.")})
    if extends_to <= auction.closes_on:
        raise RuleError({"extends_to": _("The close can only move to a later day.")})
    if extends_to >= auction.first_month or not deadlines.calendar_for(auction).is_business_day(extends_to):
        raise RuleError({"extends_to": _("Choose a business day before the rights begin.")})


def _save(
    actor: User,
    auction: Auction,
    *,
    data: CallData,
    reason: str = "",
    extends_to: date | None = None,
    challenge: Challenge | None = None,
) -> CallDraft:
    fields = {
        "data": data,
        "reason": reason,
        "extends_to": extends_to,
        "challenge": challenge,
        "prepared_by": actor,
    }
    # A new row each time: an approver publishes the very draft that they read.
    CallDraft.objects.filter(auction=auction).delete()
    draft = CallDraft.objects.create(auction=auction, **fields)
    summary = message(gettext_noop("Prepared a draft of the call for %(auction)s."), auction=auction)
    log(actor, "call.prepared", summary, auction=auction, details={"sha256": data.sha256})
    return draft


def _freeze(
    auction: Auction, choices: Choices, before: CallData | None, *, refresh: Collection[str]
) -> CallData:
    network = networks.in_force(clock.today()) if before is None or "network" in refresh else before.network
    if network is None:
        raise RuleError(_("No network is in force. Upload and accept one under Networks."))
    content = networks.content(network)
    terms = (
        call_terms.terms_of(before) if before else CallTerms(choices.rules, (), (), (), (), {}, {}, {}, {})
    )
    # A transfer capacity is a group of tie lines, so another network needs the capacities read again.
    if before is None or "capacities" in refresh or network != before.network:
        limits = capacities.limits_for(nodes=content.nodes, lines=content.lines, months=auction.months)
        terms = replace(
            terms, area_limits=limits.area_limits, groups=limits.groups, group_lines=limits.group_lines
        )
    terms = _with_prices(auction, terms, network, choices.nodes, refresh="prices" in refresh)
    terms = replace(terms, rules=choices.rules, outages=_checked_outages(auction, network, choices.outages))
    if choices.indicative_prices is not None:
        terms = replace(
            terms, indicative_prices=_within_the_auction(auction, network, choices.indicative_prices)
        )
    return call_terms.freeze(network=network, terms=terms)


def _with_prices(
    auction: Auction, terms: CallTerms, network: NetworkVersion, nodes: Collection[str], *, refresh: bool
) -> CallTerms:
    known = networks.content(network).node_by_id
    if unknown := [node for node in nodes if node not in known]:
        raise RuleError({"nodes": _("Not in the network: %(names)s.") % {"names": _some(unknown)}})
    wanted = set(nodes or known)
    kept = set() if refresh else wanted & terms.prices.keys()
    # 3.4.1: the history runs to the month before the call.
    fresh = prices.projection(
        nodes=wanted - kept, months=auction.months, history_end=add_months(auction.first_month, -3)
    )
    if nodes and (unpriced := sorted(wanted - kept - fresh.keys())):
        raise RuleError(
            {"nodes": _("No price history, and so no minimum price: %(names)s.") % {"names": _some(unpriced)}}
        )
    if len(kept) + len(fresh) < 2:
        raise RuleError(_("A call needs two nodes that have a price history. Import it under Price history."))
    return replace(
        terms,
        prices={node: terms.prices[node] for node in kept}
        | {node: {month_key(m): price for m, price in found.prices.items()} for node, found in fresh.items()},
        filled_history={node: terms.filled_history[node] for node in kept}
        | {node: tuple(map(month_key, found.filled)) for node, found in fresh.items()},
        history_end={node: terms.history_end[node] for node in kept}
        | {node: month_key(found.history_end) for node, found in fresh.items()},
    )


def _checked_outages(
    auction: Auction, network: NetworkVersion, outages: Collection[Outage]
) -> tuple[Outage, ...]:
    lines, months = networks.content(network).line_by_id, set(map(month_key, auction.months))
    if wrong := [f"{o.line} ({o.month})" for o in outages if o.line not in lines or o.month not in months]:
        text = _("Not in the network or in the auction's months: %(names)s.")
        raise RuleError({"outages": text % {"names": _some(wrong)}})
    return tuple(sorted(set(outages), key=lambda outage: (outage.month, outage.line)))


def _within_the_auction(auction: Auction, network: NetworkVersion, table: PriceTable) -> PriceTable:
    """The operating plan covers more months and nodes than one auction needs."""
    nodes, months = networks.content(network).node_by_id, set(map(month_key, auction.months))
    rows = {
        node: {m: price for m, price in row.items() if m in months}
        for node, row in table.items()
        if node in nodes
    }
    if not any(rows.values()):
        raise RuleError(
            {"indicative_prices": _("The file has no price for this network in the auction's months.")}
        )
    return {node: row for node, row in rows.items() if row}


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:20]) + ("…" if len(names) > 20 else "")
