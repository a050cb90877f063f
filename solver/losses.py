"""Line losses (D4.1): r F² / base, made linear in segments."""

from dataclasses import dataclass

import numpy as np

from solver.case import Settings
from solver.network import Flags, Floats, Indices, Network

IDLE_MW = 1e-9


@dataclass(frozen=True)
class LossCurves:
    """The curve φ of each line. Segment ±s covers flows from s − 1 to s widths, forward or in reverse.

    Segment 0 is the level tangent at no flow. Every segment, extended, stays on or below the curve.

    >>> curves = LossCurves(curvature=np.full(3, 0.05 / 100), width=5.0)
    >>> curves.losses(np.array([10.0, -12.5, 15.0]))
    array([0.05   , 0.08125, 0.1125 ])
    """

    curvature: Floats  # r / base_mva
    width: float

    @classmethod
    def of(cls, network: Network, settings: Settings) -> "LossCurves":
        resistance = np.array([max(0.0, line.r_pu) for line in network.lines], dtype=float)
        curvature = resistance / settings.base_mva * (settings.max_loss_percent > 0)
        return cls(curvature, float(settings.loss_segment_mw))

    @property
    def lossy(self) -> Flags:
        return self.curvature > 0

    def only(self, lines: Indices) -> "LossCurves":
        return LossCurves(self.curvature[lines], self.width)

    def segments(self, flows: Floats) -> Floats:
        return np.sign(flows) * np.ceil((abs(flows) - IDLE_MW) / self.width) * self.lossy

    def slopes(self, segments: Floats) -> Floats:
        return self.curvature * self.width * (2 * segments - np.sign(segments))

    def intercepts(self, segments: Floats) -> Floats:
        return -self.curvature * self.width**2 * abs(segments) * (abs(segments) - 1)

    def losses(self, flows: Floats) -> Floats:
        segments = self.segments(flows)
        return self.intercepts(segments) + self.slopes(segments) * flows

    def best_gain(self, flow_value: Floats, loss_cost: Floats, most_losses: float) -> Floats:
        """For each line, a bound on `flow_value` F − `loss_cost` ℓ where φ(F) ≤ ℓ ≤ `most_losses`."""
        value, cost = abs(flow_value), np.maximum(loss_cost, 0)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            reach = np.sqrt(most_losses / self.curvature)
            paying_segments = np.ceil((value / (cost * self.curvature * self.width) - 1) / 2)
            flows = np.where(self.lossy & (value > 0), np.minimum(paying_segments * self.width, reach), 0)
        return value * flows - cost * self.losses(flows) + self.lossy * (cost - loss_cost) * most_losses


def island_lines(network: Network, curves: LossCurves) -> tuple[Indices, Floats]:
    """The islands that have losses, and for each a row that marks its lossy lines with 1."""
    of_line = network.island[network.start]
    islands = np.unique(of_line[curves.lossy])
    return islands, 1.0 * ((islands[:, None] == of_line) & curves.lossy)
