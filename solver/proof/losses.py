"""The loss curve (2), and the flows and losses of the existing rights alone."""

from dataclasses import dataclass

import numpy as np

from solver.case import Settings
from solver.proof.grid import Array, Grid, State

BASELINE_ROUNDS = 2000
BASELINE_PRECISION_MW = 1e-9


class LossCurve:
    """φ for every line. It is zero on a line that books no losses."""

    def __init__(self, settings: Settings, grid: Grid, base: State) -> None:
        self.segment_mw = settings.loss_segment_mw
        self.books = base.in_service & (grid.resistance > 0) & (settings.max_loss_percent > 0)
        self.coefficient = self.books * grid.resistance / settings.base_mva
        self.lossy_islands = base.by_island(grid.start, self.books) > 0

    def __call__(self, flows: Array) -> Array:
        """The chord of r F² / base_mva between the multiples of FS on either side of the flow."""
        size = abs(flows)
        below = np.floor(size / self.segment_mw) * self.segment_mw
        return self.coefficient * (below**2 + (size - below) * (2 * below + self.segment_mw))

    def greatest_gain(self, flow_values: Array, loss_costs: Array, most_losses: Array) -> float:
        """The most of Σ (νF − μℓ), when each line has φ(F) ≤ ℓ ≤ `most_losses`."""
        value, cost = abs(flow_values) * self.books, np.maximum(loss_costs, 0)
        coefficient = np.where(self.books, self.coefficient, 1.0)
        most_flow = np.sqrt(most_losses / coefficient)
        # The gain is concave, so it peaks at a breakpoint next to the peak of the parabola, or at the end.
        rises_to_the_end = value >= 2 * cost * coefficient * most_flow
        peak = np.divide(value, 2 * cost * coefficient, out=most_flow.copy(), where=~rises_to_the_end)
        below = np.floor(peak / self.segment_mw) * self.segment_mw
        candidates = (below, np.minimum(below + self.segment_mw, most_flow))
        along_the_curve = np.maximum(*(value * flow - cost * self(flow) for flow in candidates))
        return float(self.books @ (along_the_curve + np.maximum(-loss_costs, 0) * most_losses))


@dataclass(frozen=True)
class Baseline:
    line_losses: Array
    shortfalls: Array  # by island


def find_baseline(grid: Grid, base: State, curve: LossCurve, injections: Array, supplied: Array) -> Baseline:
    """Iterate F = H·I and ℓ = φ(F) + a share of the surplus. `supplied` is each island's loss injection."""
    island = base.island[grid.start]
    totals = base.by_island(grid.start, curve.coefficient)
    share = curve.coefficient / np.where(totals > 0, totals, 1)[island]
    losses = np.zeros(len(grid.lines))
    for _ in range(BASELINE_ROUNDS):
        caused = curve(base.flows(injections - grid.loss_withdrawals(losses)))
        surplus = supplied - base.by_island(grid.start, caused)
        step = caused + np.maximum(surplus, 0)[island] * share - losses
        if np.all(abs(step) <= BASELINE_PRECISION_MW):
            return Baseline(losses + step, np.maximum(-surplus, 0))
        losses = losses + step / 2  # half steps, because heavy losses make whole ones swing
    raise ArithmeticError("the losses of the existing rights do not settle")
