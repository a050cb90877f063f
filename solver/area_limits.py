"""Equation (4.1): how firm rights use each control area's export, import and wheeling limits."""

import numpy as np

from solver.case import Case, in_force
from solver.monitored import without_relief
from solver.network import Flags, Floats, Indices, Network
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

    def use_per_mw(self, injection: Indices, withdrawal: Indices, firm: Flags) -> Floats:
        """The MW of each limit (rows) that one MW along each path (columns) uses. Only a DF uses any."""
        source, sink = self._area[injection], self._area[withdrawal]
        heading = {"north_south": source < sink, "south_north": source > sink, "total": source != sink}
        inflows = np.zeros((len(self._rank), len(injection)))
        if any(limit.kind == "wheeling" for limit in self._rows):
            crossing = firm & heading["total"]
            inflows[:, crossing] = self._inflows(injection[crossing], withdrawal[crossing])
        use = np.zeros((len(self._rows), len(injection)))
        for index, limit in enumerate(self._rows):
            area = self._rank[limit.area]
            if limit.kind == "wheeling":
                use[index] = inflows[area] * ((source != area) & (sink != area))
            else:
                use[index] = (source if limit.kind == "export" else sink) == area
            use[index] *= firm & heading[limit.direction]
        return use

    def _inflows(self, injection: Indices, withdrawal: Indices) -> Floats:
        """What one MW along each path brings into each area, summed over its tie lines."""
        start, end = self._area[self._network.start], self._area[self._network.end]
        ties = np.flatnonzero(start != end)
        areas = np.arange(len(self._rank))[:, None]
        ends_in, starts_in = 1.0 * (areas == end[ties]), 1.0 * (areas == start[ties])
        inflows = np.zeros((len(areas), len(injection)))
        for lines, paths, flows in self._network.transfer_factor_blocks(ties, injection, withdrawal):
            forward, reverse = without_relief(flows), without_relief(-flows)
            inflows[:, paths] += ends_in[:, lines] @ forward + starts_in[:, lines] @ reverse
        return inflows
