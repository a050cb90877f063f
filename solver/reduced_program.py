"""One round of the reduced form: a small LP in the decisions, built on a tangent to the losses.

Its variables are the decisions on a shortlist; a surplus of losses for each island; and, for each line whose
curve is written out, the losses `e` that it books above its segment and its flow.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from solver.existing_rights import surplus_shares
from solver.highs import Program, maximise
from solver.model import Solution
from solver.network import Floats, Indices
from solver.prices import prices_of
from solver.shortlist import Shortlist
from solver.tangent import LinearRows, Tangent

NOISE = 1e-11  # per MW; a rounding error times a large dual could otherwise outweigh a zero bid


@dataclass(frozen=True)
class LossCut:
    """(6) on an earlier tangent, as coefficients·shares ≤ limit. It holds everywhere, since φ is convex."""

    island: int
    coefficients: Floats
    limit: float
    flow_duals: Floats


@dataclass(frozen=True)
class Block:
    """The rows of one family, as coefficients of the decisions and of the other variables."""

    decisions: Floats
    others: Floats
    limits: Floats
    equal: bool = False


class ReducedProgram:
    def __init__(
        self, *, tangent: Tangent, rows: Indices, cuts: list[LossCut], curve_pieces: set[tuple[int, float]]
    ) -> None:
        """`curve_pieces` holds the (line, segment) pairs that are written out."""
        self._model = model = tangent.model
        self._tangent, self._cuts = tangent, cuts
        self._firm_rows, self._net_rows = rows[rows < model.net.start], rows[rows >= model.net.start]
        pieces = np.array(sorted(curve_pieces)).reshape(-1, 2)
        self._piece_lines, self._piece_segments = pieces[:, 0].astype(np.intp), pieces[:, 1]
        self._lines = np.unique(self._piece_lines)
        self._surplus_shares = surplus_shares(model.network, model.curves)
        self._other_count = len(self._surplus_shares) + 2 * len(self._lines)

        self._firm_use = model.use_per_mw(self._firm_rows) * model.columns.mw
        self._net_use = tangent.net_use(self._net_rows)
        self._island_losses = tangent.island_losses()
        self._line_flows = tangent.line_flows(self._lines)

    def solve(self, shortlist: Shortlist) -> Solution:
        """The optimum over all bids, with its duals restated as those of the whole LP."""
        while True:
            solution = self._solve(shortlist.shares_per_variable())
            if not shortlist.extend(solution.shares, prices_of(self._model, solution).margins):
                return solution

    def loss_cuts(self) -> list[LossCut]:
        """This round's (6), in the form that later rounds keep."""
        model, losses = self._model, self._island_losses
        coefficients = losses.nodes @ model.columns.injections - model.loss_supply
        limits = model.fixed_loss_supply - losses.constant
        return [
            LossCut(island, coefficients[island], limits[island], losses.flow_duals[island])
            for island, lines in enumerate(model.island_lines)
            if np.all(losses.extra[island] * lines >= 0)  # or else booking more losses would ease it
        ]

    def _solve(self, decisions: sparse.csr_array) -> Solution:
        blocks = [
            self._firm_feasibility(decisions),
            self._sufficiency(decisions),
            self._loss_balance(decisions),
            self._earlier_loss_balances(decisions),
            self._flow_definitions(decisions),
        ]
        x, duals = maximise(self._program(decisions, blocks), presolve="off")  # it finds little in dense rows
        firm, net, balance, cuts, flows, _ = np.split(duals, np.cumsum([len(b.limits) for b in blocks]))

        row_duals = np.zeros(len(self._model.limits))
        row_duals[self._firm_rows], row_duals[self._net_rows] = firm, net
        flow_duals = (
            net @ self._net_use.flow_duals
            + balance @ self._island_losses.flow_duals
            + flows @ self._line_flows.flow_duals
        )
        for cut, dual in zip(self._cuts, cuts, strict=True):
            balance[cut.island] += dual
            flow_duals += dual * cut.flow_duals

        chosen, surplus, above, _ = np.split(x, np.cumsum([decisions.shape[1], len(balance), len(flows)]))
        shares = self._model.columns.within_bounds(decisions @ chosen)
        extra = np.maximum(surplus, 0) @ self._surplus_shares
        extra[self._lines] += np.maximum(above, 0)
        return Solution(shares, self._tangent.line_losses(shares, extra), row_duals, balance, flow_duals)

    def _program(self, decisions: sparse.csr_array, blocks: list[Block]) -> Program:
        count, flows = decisions.shape[1], len(self._lines)
        curves, curve_limits = self._loss_curves(count)
        acceptance = self._loss_acceptance(decisions)
        dense = sparse.csr_array(np.block([[block.decisions, block.others] for block in blocks]))
        limits = np.concatenate([*(b.limits for b in blocks), curve_limits, np.zeros(acceptance.shape[0])])
        equal = np.concatenate([np.full(len(block.limits), block.equal) for block in blocks])
        return Program(
            value=np.r_[self._model.columns.value @ decisions, np.zeros(self._other_count)],
            lower=np.r_[np.zeros(count + self._other_count - flows), np.full(flows, -np.inf)],
            upper=np.r_[np.ones(count), np.full(self._other_count, np.inf)],
            rows=sparse.vstack([dense, curves, acceptance], format="csr"),
            limits=limits,
            equal=np.pad(equal, (0, len(limits) - len(equal))),
        )

    def _firm_feasibility(self, decisions: sparse.csr_array) -> Block:
        """(4) and (4.1)."""
        room = (self._model.limits - self._model.existing_use)[self._firm_rows]
        return Block(self._firm_use @ decisions, np.zeros((len(room), self._other_count)), room)

    def _sufficiency(self, decisions: sparse.csr_array) -> Block:
        """(8)."""
        return self._on_tangent(decisions, self._net_use, self._model.limits[self._net_rows])

    def _loss_balance(self, decisions: sparse.csr_array) -> Block:
        """(6)."""
        block = self._on_tangent(decisions, self._island_losses, self._model.fixed_loss_supply)
        return replace(block, decisions=block.decisions - self._model.loss_supply @ decisions, equal=True)

    def _earlier_loss_balances(self, decisions: sparse.csr_array) -> Block:
        count = len(self._cuts)
        coefficients = np.array([cut.coefficients for cut in self._cuts]).reshape(count, decisions.shape[0])
        limits = np.array([cut.limit for cut in self._cuts])
        return Block(coefficients @ decisions, np.zeros((count, self._other_count)), limits)

    def _flow_definitions(self, decisions: sparse.csr_array) -> Block:
        """(5), for the lines whose curves are written out."""
        count = len(self._lines)
        block = self._on_tangent(decisions, self._line_flows, np.zeros(count))
        own_flow = np.eye(count, self._other_count, self._other_count - count)
        return replace(block, others=block.others - own_flow, equal=True)

    def _loss_curves(self, decision_count: int) -> tuple[sparse.csr_array, Floats]:
        """(2): a line's booked losses are on or above each of its segments that is written out."""
        lines, segments, tangent = self._piece_lines, self._piece_segments, self._tangent
        curves, count = self._model.curves.only(lines), len(lines)
        above = decision_count + len(self._surplus_shares) + np.searchsorted(self._lines, lines)
        rows = sparse.csr_array(
            (
                np.r_[-np.ones(count), curves.slopes(segments) - tangent.slopes[lines]],
                (np.tile(np.arange(count), 2), np.r_[above, above + len(self._lines)]),
            ),
            shape=(count, decision_count + self._other_count),
        )
        return rows, tangent.intercepts[lines] - curves.intercepts(segments)

    def _loss_acceptance(self, decisions: sparse.csr_array) -> sparse.csr_array:
        """(7), for the bids on the shortlist: the others keep it by themselves."""
        rows = self._model.columns.loss_acceptance @ decisions
        rows = rows[np.flatnonzero(np.diff(rows.indptr) == 2)]
        rows.resize(rows.shape[0], decisions.shape[1] + self._other_count)
        return rows

    def _on_tangent(self, decisions: sparse.csr_array, rows: LinearRows, limits: Floats) -> Block:
        columns = self._model.columns
        coefficients = rows.nodes @ (columns.injections @ decisions)
        coefficients[abs(coefficients) < NOISE * (columns.size_mw @ decisions)] = 0
        extra = rows.extra[:, self._lines]
        return Block(
            coefficients, np.c_[rows.extra @ self._surplus_shares.T, extra, 0 * extra], limits - rows.constant
        )
