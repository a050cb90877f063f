"""The data that a call freezes, and what changed between two versions of it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext_noop

from auctions.models import Auction, CallData
from market import networks
from market.calendar import month_key
from market.hashing import content_hash
from market.models import NetworkVersion
from market.node_names import node_label
from market.wording import message
from solver.case import AreaLimit, Case, Group, GroupLine, Node, Outage, Pricing, Settings
from solver.codec import decode, encode
from solver.result import Constraint
from tables.messages import Message

PRICING_RULES = {
    "reduced_cost": gettext_noop("Reduced cost (CRIE-15-2024)"),
    "nodal": gettext_noop("Nodal prices (before 2024)"),
}
PriceTable = Mapping[str, Mapping[str, Decimal]]  # US$/MWh by node, then by month


@dataclass(frozen=True)
class Rules:
    max_loss_percent: float
    loss_segment_mw: float = 5.0
    pricing: Pricing = "reduced_cost"
    cap_at_offer: bool = True


@dataclass(frozen=True)
class CallTerms:
    """Requests may name the nodes of `prices`, and no others."""

    rules: Rules
    area_limits: tuple[AreaLimit, ...]
    groups: tuple[Group, ...]
    group_lines: tuple[GroupLine, ...]
    outages: tuple[Outage, ...]
    prices: PriceTable
    filled_history: Mapping[str, tuple[str, ...]]  # by node, the months of history that were filled in
    history_end: Mapping[str, str]  # by node, the last month of history used
    indicative_prices: PriceTable


def freeze(*, network: NetworkVersion, terms: CallTerms) -> CallData:
    content = encode(CallTerms, terms)
    sha256 = content_hash({"network": network.sha256, "terms": content})
    return CallData.objects.create(network=network, content=content, sha256=sha256)


def terms_of(data: CallData) -> CallTerms:
    return _stored_terms(data.pk, data.sha256)


@lru_cache(maxsize=32)
def _stored_terms(pk: int, sha256: str) -> CallTerms:
    terms: CallTerms = decode(CallTerms, CallData.objects.get(pk=pk).content)
    return terms


def data_in_force(auction: Auction) -> CallData:
    if auction.call is None:
        raise ValueError(f"{auction} has not been called")
    return auction.call.data


def enabled_nodes(data: CallData) -> dict[str, Node]:
    prices = terms_of(data).prices
    return {node.node: node for node in networks.content(data.network).nodes if node.node in prices}


def node_labels(data: CallData) -> dict[str, str]:
    return {node.node: node_label(node) for node in networks.content(data.network).nodes}


def projected_prices(auction: Auction, node: str) -> dict[date, Decimal]:
    prices = terms_of(data_in_force(auction)).prices[node]
    return {month: prices[month_key(month)] for month in auction.months}


def case_without_rights(auction: Auction, data: CallData) -> Case:
    """The call as a case, before any bid or existing right is put in it."""
    network, terms = networks.content(data.network), terms_of(data)
    settings = Settings(
        first_month=month_key(auction.first_month),
        months=len(auction.months),
        reference_node=network.reference_node,
        base_mva=network.base_mva,
        **vars(terms.rules),
    )
    return Case(
        settings=settings,
        areas=tuple(network.areas),
        nodes=tuple(network.nodes),
        lines=tuple(network.lines),
        area_limits=terms.area_limits,
        groups=(*network.groups, *terms.groups),
        group_lines=(*network.group_lines, *terms.group_lines),
        outages=terms.outages,
    )


def limits_by_month(terms: CallTerms) -> list[tuple[Message, dict[str, float | None]]]:
    """Each capacity's name, with its MW in each month."""
    rows: dict[Constraint, dict[str, float | None]] = {}
    for limit in terms.area_limits:
        row = rows.setdefault(Constraint("4.1", limit.kind, limit.area, limit.direction), {})
        row[limit.month or ""] = limit.limit_mw
    for group in terms.groups:
        rows.setdefault(Constraint("4", "group", group.group, "forward"), {})[group.month or ""] = (
            group.limit_mw
        )
    return [(_place(constraint), months) for constraint, months in rows.items()]


def _place(constraint: Constraint) -> Message:
    place = constraint.label.values["place"]
    return place if isinstance(place, Message) else constraint.label


def changes(before: CallData, after: CallData) -> list[Message]:
    old, new = dict(_figures(before)), dict(_figures(after))
    nothing = message(gettext_noop("none"))
    found = []
    for key in {**old, **new}:
        label, _ = new.get(key) or old[key]
        was, now = (side[key][1] if key in side else nothing for side in (old, new))
        if was != now:
            found.append(
                message(gettext_noop("%(what)s: from %(was)s to %(now)s"), what=label, was=was, now=now)
            )
    return found


def _figures(data: CallData) -> Iterator[tuple[str, tuple[Message, Any]]]:
    """Every figure of a call under a name, so that two calls can be set side by side."""
    terms, yes, no = terms_of(data), message(gettext_noop("yes")), message(gettext_noop("no"))
    figures: list[tuple[Message, Any]] = [
        (message(gettext_noop("Network version")), data.network.number),
        (message(gettext_noop("Pricing rule")), message(PRICING_RULES[terms.rules.pricing])),
        (message(gettext_noop("Payments capped at the offer")), yes if terms.rules.cap_at_offer else no),
        (message(gettext_noop("Maximum loss percentage")), f"{terms.rules.max_loss_percent:g}"),
        (message(gettext_noop("Loss segment")), f"{terms.rules.loss_segment_mw:g} MW"),
    ]
    for place, months in limits_by_month(terms):
        for month, limit in months.items():
            label = message(gettext_noop("Capacity for %(place)s in %(month)s"), place=place, month=month)
            figures.append((label, f"{limit} MW"))
    for outage in terms.outages:
        label = message(
            gettext_noop("Outage of line %(line)s in %(month)s"), line=outage.line, month=outage.month
        )
        figures.append((label, yes))
    for template, table in (
        (gettext_noop("Projected price at node %(node)s in %(month)s"), terms.prices),
        (gettext_noop("Indicative price at node %(node)s in %(month)s"), terms.indicative_prices),
    ):
        for node, prices in table.items():
            figures += [
                (message(template, node=node, month=m), f"{price:.2f}") for m, price in prices.items()
            ]
    return ((str(label), (label, value)) for label, value in figures)
