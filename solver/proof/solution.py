"""A month's proof, laid over the checker's LP: the allocation it claims, and the prices its duals imply."""

from collections.abc import Iterable, Mapping

import numpy as np

from solver.proof.area_use import FLOW_NOISE
from solver.proof.grid import Array
from solver.proof.program import Program
from solver.proof.tolerances import NOISE
from solver.result import Proof, RowValue


class Allocation:
    """`share` is α for a bid and δ for an offer; `loss_share` is ψ for a bid and δ for an offer."""

    def __init__(self, program: Program, proof: Proof) -> None:
        self.bids = [proof.bids[bid.bid] for bid in program.auction.bids]
        sold = [proof.sales[sale.offer] for sale in program.auction.sales]
        self.share = np.array([bid.alpha for bid in self.bids] + sold, dtype=float)
        self.loss_share = np.array([bid.psi for bid in self.bids] + sold, dtype=float)
        self.mw = self.share * program.trades.mw
        self.loss_mw = self.loss_share * program.loss_mw
        self.line_losses = _by_index(proof.line_losses_mw, program.grid.lines, len(program.grid.lines))
        self.shortfalls = _by_island(program, proof.shortfalls_mw)
        self.right_sides = program.right_sides.copy()
        self.right_sides[program.net_rows] = program.stated[program.net_rows]
        for row, limit in _by_row(program, proof.raised_limits_mw).items():
            self.right_sides[row] = limit
        injections = program.new_injections(self.mw, self.loss_mw, self.line_losses)
        self.flows = program.base.flows(program.held_injections[0] + injections)
        self.objective = float(
            program.amount @ (program.sign * self.share) - program.loss_amount @ self.loss_share
        )


class Prices:
    """Everything here is computed from β, γ, σ, λ and ν alone."""

    def __init__(self, program: Program, proof: Proof) -> None:
        trades, grid = program.trades, program.grid
        self.row_duals = np.zeros(len(program.stated))
        for row, dual in _by_row(program, proof.row_duals).items():
            self.row_duals[row] = dual
        self.loss_duals = _by_island(program, proof.loss_duals)
        self.flow_duals = _by_index(proof.flow_duals, grid.lines, len(grid.lines))

        self.pn = program.node_values(self.row_duals[program.firm_rows])  # (13)
        self.pon = (
            program.node_values(self.row_duals[program.net_rows]) - self.loss_duals[program.base.island]
        )
        self.of_losses = program.base.node_values(self.flow_duals)  # Hᵀν
        self.of_injecting = self.pon + self.of_losses  # π

        firm_cost, duals_met = np.zeros(len(trades.mw)), np.zeros(len(trades.mw))
        for row in np.flatnonzero(self.row_duals).tolist():
            use = program.use_per_mw(row)
            duals_met += abs(self.row_duals[row]) * (abs(use) > FLOW_NOISE)
            if not program.net_rows.start <= row < program.net_rows.stop:
                firm_cost += self.row_duals[row] * use
        self.cost_per_mw = firm_cost + trades.spread(self.of_injecting)  # K for one MW of T
        cost = self.cost_per_mw * trades.mw
        loss_cost = self.of_injecting[trades.source] * program.loss_mw

        # What a unit of each decision gains at these prices. An offer has one decision; a bid has two.
        self.margin = program.sign * (program.amount - cost - loss_cost * ~program.is_bid)
        self.loss_margin = (-loss_cost - program.loss_amount) * program.is_bid

        # Rounding noise in a price, and in each trade's money, grows with the duals that lie behind it.
        loss_prices = abs(self.flow_duals).sum() + abs(self.loss_duals).max()
        self.noise_per_mw = grid.precision * (abs(self.row_duals).sum() + loss_prices)
        ends = abs(self.of_losses[trades.source]) + abs(self.of_losses[trades.sink])
        terms = program.amount + trades.mw * (duals_met + ends) + abs(loss_cost)
        self.noise_usd = NOISE * terms + self.noise_per_mw * trades.mw


def _by_index(values: Mapping[str, float], index: Mapping[str, int], size: int) -> Array:
    array = np.zeros(size)
    array[[index[name] for name in values]] = list(values.values())
    return array


def _by_island(program: Program, values: Mapping[str, float]) -> Array:
    names = list(program.grid.nodes)
    islands = {names[node]: island for island, node in enumerate(program.base.references)}
    return _by_index(values, islands, len(islands))


def _by_row(program: Program, values: Iterable[RowValue]) -> dict[int, float]:
    rows: dict[int, float] = {}
    for entry in values:
        row = program.row_of(entry.constraint)
        if row in rows:
            raise ValueError(f"{entry.constraint.label} is listed twice")
        rows[row] = entry.value
    return rows
