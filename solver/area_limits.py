"""Equation (4.1): how firm rights use each control area's export, import and wheeling limits."""

from functools import cache

import numpy as np

from solver.case import Case, in_force
from solver.monitored import without_relief
from solver.network import Floats, Indices, Network
from solver.result import Constraint


class AreaLimits:
    def __init__(self, case: Case, month: str, network: Network) -> None:
        rows = in_force(case.area_limits, table="area_limits", month=month)
        self._rows = [row for row in rows if row.limit_mw is not None]
        self._network = network
        self._rank = {area: rank for rank, area in enumerate(case.areas)}
        area_of = {node.node: self._rank[node.area] for node in case.nodes}
        self._area = np.array([area_of[node] for node in network.nodes])
        self.limits = np.array([row.limit_mw for row in self._rows], dtype=float)

    def constraint(self, row: int) -> Constraint:
        limit = self._rows[row]
        return Constraint("4.1", limit.kind, limit.area, limit.direction)

    def use_per_mw(self, injection: Indices, withdrawal: Indices) -> Floats:
        """The MW of each limit (rows) that one MW of a DF along each path (columns) uses."""
        source, sink = self._area[injection], self._area[withdrawal]
        heading = {"north_south": source < sink, "south_north": source > sink, "total": source != sink}
        inflow = cache(lambda area: self._inflow(area, injection, withdrawal))
        use = np.zeros((len(self._rows), len(injection)))
        for index, limit in enumerate(self._rows):
            area = self._rank[limit.area]
            if limit.kind == "wheeling":
                use[index] = inflow(area) * ((source != area) & (sink != area))
            else:
                use[index] = (source if limit.kind == "export" else sink) == area
            use[index] *= heading[limit.direction]
        return use

    def _inflow(self, area: int, injection: Indices, withdrawal: Indices) -> Floats:
        """What one MW along each path brings into an area, summed over its tie lines."""
        network = self._network
        inward = 1.0 * (self._area[network.end] == area) - (self._area[network.start] == area)
        total = np.zeros(len(injection))
        for line in np.flatnonzero(inward):
            weights = np.zeros(len(inward))
            weights[line] = inward[line]
            factors = network.node_values(weights)
            total += without_relief(factors[injection] - factors[withdrawal])
        return total
