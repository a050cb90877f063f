"""The reduced form: solve a small LP, see where its answer fails the whole one, add that, and repeat."""

import numpy as np

from solver.highs import SolverFailedError
from solver.model import MonthModel
from solver.network import Floats, Indices
from solver.optimality import Assessment, assess
from solver.reduced_program import LossCut, ReducedProgram
from solver.shortlist import Shortlist
from solver.tangent import Tangent

MAX_ROUNDS = 80
MAX_RESTARTS = 8
ROWS_PER_ROUND = 100
MANY_ROWS = 10
SPARE_SHARE = 0.1
LINES_PER_ROUND = 40
# Proven is not yet exact: rounds go on until these hold, so that prices are right to the cent.
EXACT_MW = 1e-8
EXACT_GAP = 1e-11
PATIENCE = 3  # proven rounds after which the remainder is taken for rounding noise


def solve_reduced(model: MonthModel) -> Assessment | None:
    """A proven solution, or None if this method finds none."""
    search = _Search(model)
    proven: list[Assessment] = []
    found, restarts = None, 0
    for _ in range(MAX_ROUNDS):
        program, shortlist = search.program(), Shortlist(model.columns, found, rough=search.is_far)
        try:
            found = assess(model, program.solve(shortlist))
        except SolverFailedError:
            restarts += 1
            if restarts > MAX_RESTARTS or not search.restart():
                break
            continue
        if found.proven and not shortlist.wrongs_some:
            proven.append(found)
            if len(proven) > PATIENCE or (
                found.violation_mw <= EXACT_MW and found.gap_usd <= _exact_gap(found)
            ):
                return found
        if not search.learn(found, program.loss_cuts()) and not shortlist.wrongs_some:
            break
    return proven[-1] if proven else None


def _exact_gap(found: Assessment) -> float:
    return max(EXACT_GAP * found.objective, 1e-8)


class _Search:
    """The rows, cuts and loss segments that the rounds so far have shown to matter."""

    def __init__(self, model: MonthModel) -> None:
        self._model = model
        self._rows = np.flatnonzero(np.isfinite(model.limits[model.area])) + model.area.start
        self._cuts: list[LossCut] = []
        self._curve_pieces: set[tuple[int, float]] = set()
        self._written_out = np.zeros(len(model.network.lines), dtype=bool)
        self._segments = model.curves.segments(model.existing.line_flows)
        self._visited: list[Floats] = []
        self._dropped = np.zeros(len(model.limits), dtype=bool)
        self.is_far = False  # from the optimum: the last solution broke many rows

    def program(self) -> ReducedProgram:
        tangent = Tangent(self._model, self._segments)
        return ReducedProgram(
            tangent=tangent, rows=self._rows, cuts=self._cuts, curve_pieces=self._curve_pieces
        )

    def learn(self, found: Assessment, cuts: list[LossCut]) -> bool:
        """Take in what a solution got wrong. False if that changes nothing."""
        pieces = len(self._curve_pieces)
        new_rows = self._violated_rows(found)
        self._rows = np.union1d(self._rows_worth_keeping(found), new_rows)
        self.is_far = len(new_rows) >= MANY_ROWS

        errors = self._tangent_errors(found.flows)
        segments = np.where(errors > 0, self._model.curves.segments(found.flows), self._segments)
        if self.is_far:
            self._visited = []
        else:
            self._write_out(self._troubled_lines(found, segments, errors))
        self._visited.append(self._segments)
        if errors.any():
            self._cuts = self._cuts + cuts
        self._move_to(segments)
        return bool(errors.any() or len(new_rows)) or len(self._curve_pieces) > pieces

    def restart(self) -> bool:
        """Go back to the tangent at the existing rights, where buying nothing is always feasible.

        A distant tangent can leave no room in a row that those rights fill. False if already there.
        """
        flows = self._model.existing.line_flows
        errors = self._tangent_errors(flows)
        self._write_out(_largest(errors * ~self._written_out, above=0, count=LINES_PER_ROUND))
        self._move_to(self._model.curves.segments(flows))
        return bool(errors.any())

    def _tangent_errors(self, flows: Floats) -> Floats:
        """How far each line's losses are above its current segment, at some flows."""
        curves = self._model.curves
        errors = (
            curves.losses(flows) - curves.intercepts(self._segments) - curves.slopes(self._segments) * flows
        )
        return np.where(errors > 1e-13, errors, 0)

    def _rows_worth_keeping(self, found: Assessment) -> Indices:
        """A row with room to spare leaves the LP, but only once, so that the search cannot cycle."""
        rows = self._rows
        leaving = (found.use[rows] < (1 - SPARE_SHARE) * self._model.limits[rows]) & ~self._dropped[rows]
        leaving &= len(rows) > ROWS_PER_ROUND
        self._dropped[rows[leaving]] = True
        return rows[~leaving]

    def _violated_rows(self, found: Assessment) -> Indices:
        model = self._model
        excess = found.use - model.limits
        excess[self._rows] = 0
        overload = np.where(excess > EXACT_MW / 10, excess, 0) / (model.limits - model.existing_use + 1)
        return np.concatenate(
            [
                family.start + _largest(overload[family], above=0, count=ROWS_PER_ROUND)
                for family in (model.firm, model.area, model.net)
            ]
        )

    def _troubled_lines(self, found: Assessment, segments: Floats, errors: Floats) -> Indices:
        """Lines that one segment cannot stand for: they swing between two, or their price is wrong."""
        pinned = self._model.curves.lossy & ~self._written_out
        moved = errors > 0
        swinging = np.any([segments == earlier for earlier in self._visited], axis=0)
        mispriced = found.line_gaps * (~moved & pinned)
        noise = _exact_gap(found) / max(1, len(segments))
        return np.r_[
            _largest(errors * (swinging & pinned), above=0, count=LINES_PER_ROUND),
            _largest(
                mispriced, above=noise, count=LINES_PER_ROUND if not moved.any() else LINES_PER_ROUND // 4
            ),
        ]

    def _write_out(self, lines: Indices) -> None:
        self._written_out[lines] = True
        self._add_pieces()

    def _move_to(self, segments: Floats) -> None:
        self._segments = segments
        self._add_pieces()

    def _add_pieces(self) -> None:
        for line in np.flatnonzero(self._written_out).tolist():
            self._curve_pieces.update((line, self._segments[line] + step) for step in (-2, -1, 0, 1, 2))


def _largest(values: Floats, *, above: float, count: int) -> Indices:
    candidates = np.flatnonzero(values > above)
    return candidates[np.argsort(-values[candidates], kind="stable")[:count]]
