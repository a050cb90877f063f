"""The network with each line's losses taken along one segment, where every flow is linear in the decisions.

A line books ℓ = intercept + slope × F + e, with `e` what it books above its segment.
"""

from dataclasses import dataclass

import numpy as np

from solver.model import MonthModel
from solver.network import Floats, Indices


@dataclass(frozen=True)
class LinearRows:
    """Quantities of the form nodes·(injections of the decisions) + extra·e + constant, one in each row."""

    nodes: Floats
    extra: Floats
    constant: Floats
    flow_duals: Floats  # the ν that a dual of one on the row stands for


class Tangent:
    def __init__(self, model: MonthModel, segments: Floats) -> None:
        self.model, self.segments = model, segments
        self.slopes, self.intercepts = model.curves.slopes(segments), model.curves.intercepts(segments)
        network = model.network
        self._equations = network.with_marginal_losses(self.slopes) if segments.any() else network

    def line_losses(self, shares: Floats, extra: Floats) -> Floats:
        injections = self.model.new_injections(shares, self.intercepts + extra)
        flows = self._equations.flows(self.model.existing.injections[0] + injections)
        return self.intercepts + self.slopes * flows + extra

    def net_use(self, rows: Indices) -> LinearRows:
        """(8): the flow on some of its rows."""
        model = self.model
        factors = model.node_factors(rows)
        states = (rows - model.net.start) // model.monitored.per_state
        existing = (factors * model.existing.injections[states]).sum(axis=1)
        losses = self._linear(of_losses=-factors @ model.network.half_at_each_end)
        return LinearRows(factors + losses.nodes, losses.extra, existing + losses.constant, losses.flow_duals)

    def island_losses(self) -> LinearRows:
        """The left side of (6), by lossy island."""
        return self._linear(of_losses=self.model.island_lines)

    def line_flows(self, lines: Indices) -> LinearRows:
        chosen = np.zeros((len(lines), len(self.slopes)))
        chosen[np.arange(len(lines)), lines] = 1
        return self._linear(of_losses=0 * chosen, of_flows=chosen)

    def _linear(self, *, of_losses: Floats, of_flows: Floats | float = 0.0) -> LinearRows:
        """of_losses·ℓ + of_flows·F, by one adjoint solve for each row."""
        nodes = self._equations.node_values((of_flows + of_losses * self.slopes).T).T
        extra = of_losses - nodes @ self.model.network.half_at_each_end
        constant = nodes @ self.model.existing.injections[0] + extra @ self.intercepts
        return LinearRows(nodes, extra, constant, of_flows + extra * self.slopes)
