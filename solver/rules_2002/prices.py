"""Anexo H: the nodal prices, from the duals of the balance.

Where several duals are optimal, the annex's definition picks one: the cost of a marginal increase in demand
is the highest. A node's highest dual is the solver's plus the cheapest way, at reduced costs, to bring it
more power. These highest values are together an optimal dual, so the prices support the dispatch.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from solver.errors import ClearingError
from solver.rules_2002.hour import PRICE_PLACES
from solver.rules_2002.system import NODES
from tables.messages import Message, gettext_noop

OUTSIDE = len(NODES)


@dataclass(frozen=True)
class Arc:
    """A variable. Each MW of it is taken from `tail` and given to `head`, for `cost`."""

    tail: int
    head: int
    cost: Decimal
    most_mw: Decimal


@dataclass(frozen=True)
class NodePrice:
    """`highest` is None if no more could be served at the node, and `lowest` if no more could be taken."""

    node: str
    value: Decimal
    lowest: Decimal | None
    highest: Decimal | None

    @property
    def price(self) -> Decimal | None:
        """None where no offer of energy reaches: then only the differences of `value` mean anything."""
        return None if self.lowest is None and self.highest is None else self.value

    @property
    def is_unique(self) -> bool:
        return self.lowest is not None and self.lowest == self.highest


@dataclass(frozen=True)
class _Move:
    """A change to a variable that its bounds allow, and what a MW of it loses at the solver's duals."""

    arc: int
    tail: int
    head: int
    loss: Decimal


class Optimum:
    """Raises `ClearingError` unless, in exact arithmetic, the duals prove the MW feasible and best."""

    def __init__(self, arcs: Sequence[Arc], carried: Sequence[Decimal], duals: Sequence[Decimal]) -> None:
        self.duals = [*duals, Decimal(0)]
        self.moves = list(self._moves(arcs, carried))
        surplus = [Decimal(0)] * len(self.duals)
        for arc, mw in zip(arcs, carried, strict=True):
            surplus[arc.tail] -= mw
            surplus[arc.head] += mw
        within = all(0 <= mw <= arc.most_mw for arc, mw in zip(arcs, carried, strict=True))
        if any(surplus) or not within or any(move.loss < 0 for move in self.moves):
            raise ClearingError(Message(gettext_noop("The dispatch could not be proved to be the best.")))

    def prices(self) -> dict[str, NodePrice]:
        """A node that cannot be served more takes the least price, from zero up, that fits the others."""
        losses = _least_losses(self.moves)
        nodes = range(len(NODES))
        highest = [self._shifted(node, losses[OUTSIDE, node]) for node in nodes]
        floors = [*(price or Decimal(0) for price in highest), Decimal(0)]
        above_dual = np.array([_ticks(floor - dual) for floor, dual in zip(floors, self.duals, strict=True)])
        # A node with a highest price stays at it: no floor can lift it further.
        shifts = (above_dual - losses).max(axis=1)
        return {
            NODES[node]: NodePrice(
                node=NODES[node],
                value=self.duals[node] + _dollars(shifts[node]),
                lowest=self._shifted(node, -losses[node, OUTSIDE]),
                highest=highest[node],
            )
            for node in nodes
        }

    def could_differ(self, arc: int) -> bool:
        """Whether this variable has another value in another optimum."""
        free = [move for move in self.moves if not move.loss]
        if not (own := [move for move in free if move.arc == arc]):
            return False
        losses = _least_losses([move for move in free if move.arc != arc])
        return any(losses[move.head, move.tail] == 0 for move in own)

    def _moves(self, arcs: Sequence[Arc], carried: Sequence[Decimal]) -> Iterator[_Move]:
        for index, (arc, mw) in enumerate(zip(arcs, carried, strict=True)):
            reduced_cost = arc.cost + self.duals[arc.tail] - self.duals[arc.head]
            if mw < arc.most_mw:
                yield _Move(index, arc.tail, arc.head, reduced_cost)
            if mw > 0:
                yield _Move(index, arc.head, arc.tail, -reduced_cost)

    def _shifted(self, node: int, ticks: float) -> Decimal | None:
        return self.duals[node] + _dollars(ticks) if math.isfinite(ticks) else None


def _least_losses(moves: Sequence[_Move]) -> NDArray[np.float64]:
    """From each place to each other, by Floyd and Warshall. Whole ticks are exact as floats."""
    losses = np.full((OUTSIDE + 1, OUTSIDE + 1), np.inf)
    np.fill_diagonal(losses, 0)
    for move in moves:
        losses[move.tail, move.head] = min(losses[move.tail, move.head], _ticks(move.loss))
    for through in range(OUTSIDE + 1):
        losses = np.minimum(losses, losses[:, through, None] + losses[through])
    return losses


def _ticks(price: Decimal) -> float:
    return float(price.scaleb(PRICE_PLACES))


def _dollars(ticks: float) -> Decimal:
    return Decimal(int(ticks)).scaleb(-PRICE_PLACES)
