"""No allocation is better: the Lagrangian bound that the duals give, worked out without a solver."""

from collections.abc import Iterator

import numpy as np

from solver.proof.grid import Array
from solver.proof.program import Program
from solver.proof.solution import Allocation, Prices
from solver.proof.tolerances import GAP, above
from solver.proof.verdict import figure, mismatch
from tables.messages import Message, gettext_noop

# A tenth of a zero bid, which is the least that can be at stake.
NEGLIGIBLE_USD = 1e-5


def relative_gap(program: Program, allocation: Allocation, prices: Prices) -> float:
    """When large bids win next to nothing, the objective is no measure of the bound's rounding error."""
    least = min(max(1.0, program.amount.sum() / 1000), 1000.0)
    return (dual_bound(program, allocation, prices) - allocation.objective) / max(least, allocation.objective)


def dual_bound(program: Program, allocation: Allocation, prices: Prices) -> float:
    """With every row priced, each column and each line chooses alone. No solution beats the sum."""
    grid, base = program.grid, program.base
    room = allocation.right_sides.copy()
    room[program.net_rows] -= program.monitored_flows(program.held_injections)
    priced = np.flatnonzero(prices.row_duals)
    fixed_losses = program.held_losses + allocation.shortfalls
    constants = (
        prices.row_duals[priced] @ room[priced]
        - prices.flow_duals @ base.flows(program.held_injections[0])
        + prices.loss_duals @ fixed_losses
    )
    most_losses = fixed_losses + base.by_island(program.trades.source, program.loss_mw * program.is_bid)
    loss_costs = -(prices.of_injecting[grid.start] + prices.of_injecting[grid.end]) / 2
    lines = program.curve.greatest_gain(prices.flow_duals, loss_costs, most_losses[base.island[grid.start]])
    return float(constants + best_gains(program, prices)[0].sum() + lines)


def best_gains(program: Program, prices: Prices) -> tuple[Array, Array]:
    """CRCDF and CRCDFper: each trade's part of the most its column can gain, and of what ψ adds to it."""
    loss_gain = np.maximum(_pooled(program, prices.loss_margin), 0) * program.open
    return np.maximum(_pooled(program, prices.margin) + loss_gain, 0) * program.open, loss_gain


def check_optimality(program: Program, prices: Prices, gap: float) -> Iterator[Message]:
    # The bound holds only for duals of the right sign, on rows that the LP has.
    for row in above(-prices.row_duals, 0):
        yield mismatch("row_duals", program.constraint_at(row).label, prices.row_duals[row], "≥ 0")
    for line in above(abs(prices.flow_duals) * ~program.curve.books, 0):
        yield mismatch("flow_duals", list(program.grid.lines)[line], prices.flow_duals[line], 0)
    for island in above(abs(prices.loss_duals) * ~program.curve.lossy_islands, 0):
        node = list(program.grid.nodes)[program.base.references[island]]
        yield mismatch("loss_duals", node, prices.loss_duals[island], 0)
    if not abs(gap) <= GAP:
        yield Message(
            gettext_noop("The duals do not prove the allocation optimal: the relative gap is %(gap)s."),
            {"gap": f"{gap:.3g}"},
        )


def check_duals(program: Program, allocation: Allocation, prices: Prices) -> Iterator[Message]:
    """Beside bids of millions, the gap has room for a small bid to be wronged. So each is checked alone."""
    gain, loss_gain = best_gains(program, prices)
    noise = NEGLIGIBLE_USD + 10 * prices.noise_usd
    got = _pooled(program, prices.margin * allocation.share + prices.loss_margin * allocation.loss_share)
    for trade in above(gain - got, noise + GAP * program.amount):
        yield Message(
            gettext_noop("At these prices, %(name)s would gain US$ %(amount)s from another award."),
            {"name": program.names[trade], "amount": figure(round(float(gain[trade] - got[trade]), 6))},
        )
    for field, expected in (("crcdf_usd", gain), ("crcdf_per_usd", loss_gain)):
        claimed = np.array([getattr(bid, field) for bid in allocation.bids], dtype=float)
        for bid in above(abs(claimed - expected[program.is_bid]), noise[program.is_bid]):
            yield mismatch(field, program.names[bid], claimed[bid], expected[bid])


def _pooled(program: Program, usd: Array) -> Array:
    """Tied bids are one column: each takes a part of their sum, by its MW."""
    ties, bids, mw = program.auction.ties, program.is_bid, program.trades.mw
    pooled = usd.copy()
    pooled[bids] = np.bincount(ties, usd[bids])[ties] * mw[bids] / np.bincount(ties, mw[bids])[ties]
    return pooled
