"""One round of the reduced form: a small LP in the decisions, built on a tangent to the losses.

Its variables are the columns; a surplus of losses for each island; and, for each line whose curve is
written out, the losses `e` that it books above its segment and its flow.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from solver.existing_rights import surplus_shares
from solver.highs import Program, maximise
from solver.model import Solution
from solver.network import Floats, Indices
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
    """The rows of one family. `others` covers the variables after the columns."""

    columns: Floats | sparse.csr_array
    others: Floats | sparse.csr_array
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

        self._extra = sparse.hstack(  # from the surplus and `e` variables to each line's extra losses
            [
                sparse.csc_array(surplus_shares(model.network, model.curves).T),
                sparse.eye_array(len(model.network.lines), format="csc")[:, self._lines],
            ]
        ).tocsr()
        self._other_count = self._extra.shape[1] + len(self._lines)
        self._net_use = tangent.net_use(self._net_rows)
        self._island_losses = tangent.island_losses()
        self._line_flows = tangent.line_flows(self._lines)

    def solve(self, margins: Floats | None = None) -> Solution:
        """The optimum of this LP, with its duals restated as those of the whole LP."""
        model, count = self._model, len(self._model.columns)
        blocks = [
            self._firm_feasibility(),
            self._sufficiency(),
            self._loss_balance(),
            self._earlier_loss_balances(),
            self._flow_definitions(),
            self._loss_curves(),
            self._loss_acceptance(),
        ]
        x, duals = maximise(self._program(blocks))
        firm, net, balance, cuts, flows, _, _ = np.split(
            duals, np.cumsum([len(b.limits) for b in blocks])[:-1]
        )

        row_duals = np.zeros(len(model.limits))
        row_duals[self._firm_rows], row_duals[self._net_rows] = firm, net
        flow_duals = (
            net @ self._net_use.flow_duals
            + balance @ self._island_losses.flow_duals
            + flows @ self._line_flows.flow_duals
        )
        for cut, dual in zip(self._cuts, cuts, strict=True):
            balance[cut.island] += dual
            flow_duals += dual * cut.flow_duals
        shares = model.columns.within_bounds(x[:count])
        extra = self._extra @ np.maximum(x[count : count + self._extra.shape[1]], 0)
        return Solution(shares, self._tangent.line_losses(shares, extra), row_duals, balance, flow_duals)

    def loss_cuts(self) -> list[LossCut]:
        """This round's (6), in the form that later rounds keep."""
        balance, losses = self._loss_balance(), self._island_losses
        return [
            LossCut(island, balance.columns[island], balance.limits[island], losses.flow_duals[island])
            for island, lines in enumerate(self._model.island_lines)
            if np.all(losses.extra[island] * lines >= 0)  # or else booking more losses would ease it
        ]

    def _program(self, blocks: list[Block]) -> Program:
        columns, flows = self._model.columns, len(self._lines)
        return Program(
            value=np.r_[columns.value, np.zeros(self._other_count)],
            lower=np.r_[np.zeros(len(columns) + self._other_count - flows), np.full(flows, -np.inf)],
            upper=np.r_[columns.size_mw > 0, np.full(self._other_count, np.inf)],
            rows=sparse.block_array(
                [[sparse.csr_array(b.columns), sparse.csr_array(b.others)] for b in blocks], format="csr"
            ),
            limits=np.concatenate([block.limits for block in blocks]),
            equal=np.concatenate([np.full(len(block.limits), block.equal) for block in blocks]),
        )

    def _firm_feasibility(self) -> Block:
        """(4) and (4.1)."""
        model, rows = self._model, self._firm_rows
        return self._on_columns(
            model.use_per_mw(rows) * model.columns.mw, (model.limits - model.existing_use)[rows]
        )

    def _sufficiency(self) -> Block:
        """(8)."""
        return self._on_tangent(self._net_use, self._model.limits[self._net_rows])

    def _loss_balance(self) -> Block:
        """(6)."""
        block = self._on_tangent(self._island_losses, self._model.fixed_loss_supply)
        return replace(block, columns=block.columns - self._model.loss_supply, equal=True)

    def _earlier_loss_balances(self) -> Block:
        coefficients = np.array([cut.coefficients for cut in self._cuts])
        shape = len(self._cuts), len(self._model.columns)
        return self._on_columns(coefficients.reshape(shape), np.array([cut.limit for cut in self._cuts]))

    def _flow_definitions(self) -> Block:
        """(5), for the lines whose curves are written out."""
        count = len(self._lines)
        block = self._on_tangent(self._line_flows, np.zeros(count))
        own_flow = np.eye(count, self._other_count, self._other_count - count)
        return replace(block, others=block.others - own_flow, equal=True)

    def _loss_curves(self) -> Block:
        """(2): a line's booked losses are on or above each of its segments that is written out."""
        lines, segments, tangent = self._piece_lines, self._piece_segments, self._tangent
        curves, count = self._model.curves.only(lines), len(lines)
        flow = self._extra.shape[1] + np.searchsorted(self._lines, lines)
        others = sparse.csr_array(
            (
                np.r_[curves.slopes(segments) - tangent.slopes[lines], -np.ones(count)],
                (np.tile(np.arange(count), 2), np.r_[flow, flow - len(self._lines)]),
            ),
            shape=(count, self._other_count),
        )
        no_columns = sparse.csr_array((count, len(self._model.columns)))
        return Block(no_columns, others, tangent.intercepts[lines] - curves.intercepts(segments))

    def _loss_acceptance(self) -> Block:
        """(7)."""
        rows = self._model.columns.loss_acceptance
        return self._on_columns(rows, np.zeros(rows.shape[0]))

    def _on_columns(self, coefficients: Floats | sparse.csr_array, limits: Floats) -> Block:
        return Block(coefficients, sparse.csr_array((len(limits), self._other_count)), limits)

    def _on_tangent(self, rows: LinearRows, limits: Floats) -> Block:
        columns = self._model.columns
        coefficients = rows.nodes @ columns.injections
        coefficients[abs(coefficients) < NOISE * columns.size_mw] = 0
        others = np.c_[rows.extra @ self._extra, np.zeros((len(limits), len(self._lines)))]
        return Block(coefficients, others, limits - rows.constant)
