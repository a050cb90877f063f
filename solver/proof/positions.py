"""Bids, offers to sell and existing rights, as arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import TypeVar

import numpy as np

from solver.case import AreaLimit, Bid, Case, Group, Right
from solver.proof.grid import Array, Grid, State

ZERO_BID_USD = 0.0001
TIE_PRICE_PLACES = Decimal("0.000001")

Dated = TypeVar("Dated", AreaLimit, Group, Right)


@dataclass(frozen=True)
class Paths:
    """Rights or bids, each from its `source` node to its `sink`."""

    source: Array
    sink: Array
    firm: Array
    mw: Array

    @classmethod
    def of(cls, grid: Grid, rows: Sequence[Bid | Right]) -> "Paths":
        return cls(
            source=np.array([grid.nodes[row.injection_node] for row in rows], dtype=int),
            sink=np.array([grid.nodes[row.withdrawal_node] for row in rows], dtype=int),
            firm=np.array([row.kind == "DF" for row in rows], dtype=bool),
            mw=np.array([float(row.mw) for row in rows]),
        )

    def connected(self, state: State) -> Array:
        return state.island[self.source] == state.island[self.sink]

    def injections(self, grid: Grid, mw: Array, loss_mw: Array | float = 0.0) -> Array:
        return grid.at_nodes(self.source, mw + loss_mw) - grid.at_nodes(self.sink, mw)

    def spread(self, node_values: Array) -> Array:
        """The value of one MW along each path."""
        return node_values[self.source] - node_values[self.sink]


def in_month(rows: Iterable[Dated], month: str, *key: str) -> list[Dated]:
    """A row with no month holds for all months; one with a month overrides it."""
    rows = list(rows)
    chosen = {
        tuple(getattr(row, column) for column in key): row
        for wanted in (None, month)
        for row in rows
        if row.month == wanted
    }
    return [chosen[name] for name in sorted(chosen)]


def monthly_amount(case: Case, amount_usd: Decimal) -> float:
    return float(amount_usd / case.settings.months)


def tie_groups(case: Case, bids: Sequence[Bid]) -> Array:
    """A number for each bid, the same for those of one kind, path and price per MW (3.2.1 c)."""
    groups: dict[tuple[str, str, str, Decimal], int] = {}
    numbers = []
    for bid in bids:
        price = (bid.amount_usd / (case.settings.months * bid.mw)).quantize(TIE_PRICE_PLACES, ROUND_HALF_UP)
        numbers.append(
            groups.setdefault((bid.kind, bid.injection_node, bid.withdrawal_node, price), len(groups))
        )
    return np.array(numbers, dtype=int)
