"""Anexo G, 4: after a transmission fault, the trades in the dominant direction share what is left."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate

from solver.rules_2002.hour import Offer
from solver.rules_2002.system import LINKS, NODES, POSITION

Amounts = Mapping[str, Fraction]  # MWh, by offer's code


@dataclass
class _Trade:
    """A contract or, with no `code`, the opportunity energy that goes from one node to another."""

    origin: int
    destination: int
    mwh: Fraction
    code: str | None = None

    def sense(self, link: int) -> int:
        """1 if it crosses the link to the south, −1 if to the north, and otherwise 0."""
        return (self.origin <= link) - (self.destination <= link)


def flows(offers: Sequence[Offer], amounts: Amounts) -> dict[str, Fraction]:
    """In a chain, a link carries the net injection of the nodes to its north."""
    net = [Fraction(0)] * len(NODES)
    for offer in offers:
        if offer.injection_node:
            net[POSITION[offer.injection_node]] += amounts[offer.code]
        if offer.withdrawal_node:
            net[POSITION[offer.withdrawal_node]] -= amounts[offer.code]
    return dict(zip(LINKS, accumulate(net), strict=False))


def assign(offers: Sequence[Offer], accepted: Amounts, link_faults: Mapping[str, Decimal]) -> Amounts:
    """Trades against the dominant flow stay whole. Several faults are taken in turn, from north to south."""
    if not link_faults:
        return accepted
    scheduled = flows(offers, accepted)
    trades = [*_contracts(offers, accepted), *_opportunity_trades(offers, accepted)]
    sold, bought = _by_node(trades)
    for position, link in enumerate(LINKS):
        if link in link_faults and scheduled[link]:
            _cut(trades, position, 1 if scheduled[link] > 0 else -1, Fraction(link_faults[link]))
    still_sold, still_bought = _by_node(trades)
    assigned = {trade.code: trade.mwh for trade in trades if trade.code is not None}
    for offer in offers:
        if offer.code not in assigned:
            node = POSITION[offer.nodes[0]]
            before, after = (sold, still_sold) if offer.injection_node else (bought, still_bought)
            assigned[offer.code] = accepted[offer.code] and accepted[offer.code] * after[node] / before[node]
    return assigned


def _cut(trades: Sequence[_Trade], link: int, dominant: int, available: Fraction) -> None:
    along = [trade for trade in trades if trade.sense(link) == dominant]
    room = available + sum(trade.mwh for trade in trades if trade.sense(link) == -dominant)
    if (wanted := sum(trade.mwh for trade in along)) > room:
        for trade in along:
            trade.mwh *= room / wanted


def _contracts(offers: Sequence[Offer], accepted: Amounts) -> Iterator[_Trade]:
    for offer in offers:
        if len(offer.nodes) == 2:
            origin, destination = (POSITION[node] for node in offer.nodes)
            yield _Trade(origin, destination, accepted[offer.code], offer.code)


def _opportunity_trades(offers: Sequence[Offer], accepted: Amounts) -> Iterator[_Trade]:
    """The pool names no pairs, so energy is traced: all that leaves a node is the mix that came into it."""
    pool = [offer for offer in offers if len(offer.nodes) == 1 and accepted[offer.code]]
    to_south = list(flows(pool, accepted).values())
    sold: dict[int, Fraction] = defaultdict(Fraction)
    bought: dict[int, Fraction] = defaultdict(Fraction)
    for offer in pool:
        (sold if offer.injection_node else bought)[POSITION[offer.nodes[0]]] += accepted[offer.code]

    def origins(node: int, mwh: Fraction) -> dict[int, Fraction]:
        mix = {node: sold[node]}
        if node > 0 and to_south[node - 1] > 0:
            mix |= origins(node - 1, to_south[node - 1])
        if node < len(to_south) and to_south[node] < 0:
            mix |= origins(node + 1, -to_south[node])
        whole = sum(mix.values())
        return {origin: mwh * part / whole for origin, part in mix.items()}

    for destination, mwh in bought.items():
        yield from (_Trade(origin, destination, part) for origin, part in origins(destination, mwh).items())


def _by_node(trades: Sequence[_Trade]) -> tuple[list[Fraction], list[Fraction]]:
    sold, bought = [Fraction(0)] * len(NODES), [Fraction(0)] * len(NODES)
    for trade in trades:
        if trade.code is None:
            sold[trade.origin] += trade.mwh
            bought[trade.destination] += trade.mwh
    return sold, bought
