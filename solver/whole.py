"""The LP written out with angles, flows and loss segments: slow, and the fallback of the reduced form."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solver.highs import Program, maximise
from solver.model import MonthModel, Solution
from solver.network import Floats, Indices
from solver.optimality import Assessment, assess

FIRST_SEGMENTS = 24  # each way; a line that outruns them gets more


def solve_whole(model: MonthModel) -> Assessment:
    """Leaves out only the dense rows that hold even if every bid wins, and segments that no flow reaches."""
    curves = model.curves
    everything = np.zeros(len(model.columns))
    everything[model.columns.alpha] = 1
    reached = model.use(everything, np.zeros(len(model.network.lines))) > model.limits
    firm_rows = np.flatnonzero(reached[: model.net.start])
    segments = abs(curves.segments(model.existing.line_flows)) + FIRST_SEGMENTS
    segments = np.minimum(segments, segments_within_limits(model))
    while True:
        found = assess(model, WholeProgram(model, firm_rows=firm_rows, segments=segments).solve())
        needed = abs(curves.segments(found.flows))
        if np.all(needed <= segments):
            return found
        segments = np.where(needed > segments, 2 * needed, segments)


def segments_within_limits(model: MonthModel) -> Floats:
    """How many segments each lossy line needs to reach its larger limit: infinity if it lacks one."""
    lines, _ = model.monitored.line_rows
    greatest = np.full(len(model.network.lines), model.curves.width)
    np.maximum.at(greatest, lines, model.limits[model.net][: len(lines)])
    limited = np.bincount(lines, minlength=len(greatest)) == 2
    return np.where(limited | ~model.curves.lossy, model.curves.segments(greatest), np.inf)


@dataclass(frozen=True)
class _Block:
    """The rows of one family, by the name of each group of variables that they use."""

    terms: dict[str, sparse.sparray]
    limits: Floats
    equal: bool = False


class WholeProgram:
    def __init__(self, model: MonthModel, *, firm_rows: Indices, segments: Floats) -> None:
        """With these rows of (4) and (4.1), and this many segments each way on each line."""
        self._model = model
        self._lossy = np.flatnonzero(model.curves.lossy)
        self._per_line = sparse.eye_array(len(segments), format="csr")[self._lossy]

        owner = np.repeat(np.arange(len(segments)), segments.astype(np.intp))
        number = np.arange(len(owner)) - (np.cumsum(segments) - segments)[owner] + 1
        self._segments_of = self._per_line[:, owner]
        self._segment_slopes = model.curves.only(owner).slopes(number.astype(float))
        widths = np.where(number == segments[owner], np.inf, model.curves.width)  # the last has no end

        self._bounds = {
            "shares": (0.0, 1.0 * (model.columns.size_mw > 0)),
            "losses": (0.0, np.where(model.curves.lossy, np.inf, 0)),
            "forward": (0.0, widths),
            "reverse": (0.0, widths),
        }
        for index, state in enumerate(model.monitored.states):
            self._bounds[f"angles {index}"] = (-np.inf, np.full(len(state.network.free_nodes), np.inf))
            self._bounds[f"flows {index}"] = (-np.inf, np.full(len(state.network.lines), np.inf))

        self._firm_rows = firm_rows
        self._net_rows = np.flatnonzero(np.isfinite(model.limits[model.net]))

    def solve(self) -> Solution:
        model = self._model
        blocks = [
            self._firm_feasibility(),
            self._sufficiency(),
            self._loss_balance(),
            self._segment_flows(),
            self._segment_losses(),
            self._loss_acceptance(),
            *(block for index in range(len(model.monitored.states)) for block in self._power_flow(index)),
        ]
        x, duals = maximise(self._program(blocks))
        firm, net, balance, flows, *_ = np.split(duals, np.cumsum([len(block.limits) for block in blocks]))
        row_duals = np.zeros(len(model.limits))
        row_duals[self._firm_rows], row_duals[model.net.start + self._net_rows] = firm, net
        shares, losses, _ = np.split(x, np.cumsum([len(model.columns), len(model.network.lines)]))
        return Solution(
            model.columns.within_bounds(shares), losses, row_duals, balance, flows @ self._per_line
        )

    def _program(self, blocks: list[_Block]) -> Program:
        upper = np.concatenate([upper for _, upper in self._bounds.values()])
        grid = [
            [
                sparse.csr_array(block.terms.get(name, (len(block.limits), len(bounds[1]))))
                for name, bounds in self._bounds.items()
            ]
            for block in blocks
        ]
        return Program(
            value=np.r_[self._model.columns.value, np.zeros(len(upper) - len(self._model.columns))],
            lower=np.concatenate([np.full(len(upper), lower) for lower, upper in self._bounds.values()]),
            upper=upper,
            rows=sparse.block_array(grid, format="csr"),
            limits=np.concatenate([block.limits for block in blocks]),
            equal=np.concatenate([np.full(len(block.limits), block.equal) for block in blocks]),
        )

    def _firm_feasibility(self) -> _Block:
        """(4) and (4.1)."""
        model, rows = self._model, self._firm_rows
        room = (model.limits - model.existing_use)[rows]
        return _Block({"shares": model.use_per_mw(rows) * model.columns.mw}, room)

    def _sufficiency(self) -> _Block:
        """(8)."""
        states = self._model.monitored.states
        rows = sparse.block_diag([state.rows for state in states], format="csr")[self._net_rows]
        edges = np.cumsum([0, *(len(state.network.lines) for state in states)])
        terms = {f"flows {index}": rows[:, edges[index] : edges[index + 1]] for index in range(len(states))}
        return _Block(terms, self._model.limits[self._model.net][self._net_rows])

    def _loss_balance(self) -> _Block:
        """(6)."""
        model = self._model
        return _Block(
            {"losses": model.island_lines, "shares": -model.loss_supply}, model.fixed_loss_supply, True
        )

    def _segment_flows(self) -> _Block:
        """(1): a line's flow is the sum of its segments."""
        terms = {"flows 0": self._per_line, "forward": -self._segments_of, "reverse": self._segments_of}
        return _Block(terms, np.zeros(len(self._lossy)), equal=True)

    def _segment_losses(self) -> _Block:
        """(2): a line books at least the losses of its segments."""
        caused = self._segments_of @ sparse.diags_array(self._segment_slopes)
        return _Block(
            {"forward": caused, "reverse": caused, "losses": -self._per_line}, np.zeros(len(self._lossy))
        )

    def _loss_acceptance(self) -> _Block:
        """(7)."""
        rows = self._model.columns.loss_acceptance
        return _Block({"shares": rows}, np.zeros(rows.shape[0]))

    def _power_flow(self, index: int) -> list[_Block]:
        """(5) in one state: each node's balance, and each line's drop in angle."""
        model, network = self._model, self._model.monitored.states[index].network
        nodes, flows = network.free_nodes, f"flows {index}"
        balance = {
            flows: network.incidence[nodes],
            "shares": -model.columns.injections[nodes],
            "losses": model.network.half_at_each_end[nodes],
        }
        drop = {flows: sparse.diags_array(network.reactance), f"angles {index}": -network.incidence[nodes].T}
        return [
            _Block(balance, model.existing.injections[index, nodes], equal=True),
            _Block(drop, np.zeros(len(network.lines)), equal=True),
        ]
