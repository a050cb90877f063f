"""Anexo H: the hourly dispatch.

    maximise  Σ price_i · P_i  −  Σ cost_k(f_k)

Each variable takes power out of one place and puts it into another. An injection takes it from outside the
system, a withdrawal sends it there, a service does both at once, and a step of a link's cost moves it along.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
from scipy import sparse

from solver import highs
from solver.rules_2002.hour import MW_PLACES, PRICE_PLACES, Hour, Offer, Step
from solver.rules_2002.prices import OUTSIDE, Arc, NodePrice, Optimum
from solver.rules_2002.system import LINKS, NODES, POSITION, Direction, Link

ZERO = Decimal(0)
# A national system with no curve has no cost and no limit of its own.
UNLIMITED_MW = Decimal(1_000_000)


@dataclass(frozen=True)
class Dispatch:
    """`accepted` is by offer's code. If it `is_tied`, other offers could be accepted for the same benefit."""

    accepted: Mapping[str, Fraction]
    prices: Mapping[str, NodePrice]
    benefit_usd: Decimal
    is_tied: bool


def dispatch(hour: Hour) -> Dispatch:
    """Offers with the same nodes and price are accepted in proportion to their MW."""
    groups = offer_limits(hour.offers)
    arcs = [*groups, *transmission_limits(hour)]
    program = highs.Program(
        value=np.array([-float(arc.cost) for arc in arcs]),
        lower=np.zeros(len(arcs)),
        upper=np.array([float(arc.most_mw) for arc in arcs]),
        rows=nodal_balance(arcs),
        limits=np.zeros(len(NODES)),
        equal=np.ones(len(NODES), dtype=bool),
    )
    solution, duals = highs.maximise(program)
    # The rows are a network's, so a vertex has no more decimals than the data. `Optimum` checks it exactly.
    carried = [round(Decimal(mw), MW_PLACES) for mw in solution]
    optimum = Optimum(arcs, carried, [round(Decimal(dual), PRICE_PLACES) for dual in duals])
    return Dispatch(
        accepted={
            offer.code: Fraction(offer.mw) * Fraction(mw) / Fraction(arc.most_mw)
            for (arc, offers), mw in zip(groups.items(), carried, strict=False)
            for offer in offers
        },
        prices=optimum.prices(),
        benefit_usd=-sum((arc.cost * mw for arc, mw in zip(arcs, carried, strict=True)), ZERO),
        is_tied=any(map(optimum.could_differ, range(len(groups)))),
    )


def offer_limits(offers: Sequence[Offer]) -> dict[Arc, list[Offer]]:
    """0 ≤ P_i ≤ P_i^max. Equal offers are one variable, and their order in the file does not count."""
    equal = defaultdict(list)
    for offer in offers:
        into = POSITION[offer.injection_node] if offer.injection_node else OUTSIDE
        out_of = POSITION[offer.withdrawal_node] if offer.withdrawal_node else OUTSIDE
        equal[out_of, into, -offer.price if offer.withdrawal_node else offer.price].append(offer)
    return {
        Arc(*key, most_mw=sum((offer.mw for offer in equal[key]), ZERO)): equal[key] for key in sorted(equal)
    }


def transmission_limits(hour: Hour) -> Iterator[Arc]:
    """−f_k^max ≤ f_k ≤ f_k^max, where f_k is the sum of its steps to the south less those to the north."""
    for link in LINKS.values():
        north, south = POSITION[link.north], POSITION[link.south]
        for direction, ends in zip(Direction, ((north, south), (south, north)), strict=True):
            limit, reached = hour.limits.get((link.name, direction)), ZERO
            for step in transmission_cost(link, hour.curves.get((link.name, direction), ())):
                top = step.up_to_mw if limit is None else min(step.up_to_mw, limit)
                if top > reached:
                    yield Arc(*ends, cost=step.cvt, most_mw=top - reached)
                    reached = top


def transmission_cost(link: Link, curve: Sequence[Step]) -> list[Step]:
    """cost_k = Σ (max(CVT_s, 0) + toll_k) · f_ks. On an interconnector, a curve is its marginal losses."""
    if link.line is None:
        return [Step(step.up_to_mw, max(step.cvt, ZERO)) for step in curve] or [Step(UNLIMITED_MW, ZERO)]
    capacity, toll = link.line.capacity_mw, link.line.toll
    steps = curve or [Step(capacity, ZERO)]
    return [Step(min(step.up_to_mw, capacity), max(step.cvt, ZERO) + toll) for step in steps]


def nodal_balance(arcs: Sequence[Arc]) -> sparse.csr_array:
    """[B][θ] − Σ [IT_i] · P_i = 0. A chain has no loop, so [B][θ] is just the flow that leaves each node."""
    rows = np.zeros((len(NODES) + 1, len(arcs)))
    for column, arc in enumerate(arcs):
        rows[arc.tail, column], rows[arc.head, column] = 1, -1
    return sparse.csr_array(rows[:OUTSIDE])
