"""How much of an area limit (4.1) one MW of firm right uses."""

from functools import cached_property

import numpy as np

from solver.case import AreaLimit
from solver.proof.grid import Array, Grid, State
from solver.proof.positions import Paths

FLOW_NOISE = 1e-9


def forward_part(flows_per_mw: Array) -> Array:
    """max(0, flow): a firm right gets no relief from counterflow."""
    return np.where(flows_per_mw < FLOW_NOISE, 0.0, flows_per_mw)


class AreaUse:
    def __init__(self, areas: tuple[str, ...], grid: Grid, base: State, paths: Paths) -> None:
        self.areas, self.grid, self.base, self.paths = areas, grid, base, paths

    def per_mw(self, limit: AreaLimit) -> Array:
        area = self.areas.index(limit.area)
        origin, destination = self.grid.area[self.paths.source], self.grid.area[self.paths.sink]
        counts = self.paths.firm & self.paths.connected(self.base)
        counts &= {
            "north_south": origin < destination,
            "south_north": origin > destination,
            "total": origin != destination,
        }[limit.direction]
        if limit.kind == "wheeling":
            return self._inflows[area] * (counts & (origin != area) & (destination != area))
        return 1.0 * (counts & ({"export": origin, "import": destination}[limit.kind] == area))

    @cached_property
    def _inflows(self) -> Array:
        """By area and path, the sum of the flows that enter the area over its tie lines."""
        grid, paths = self.grid, self.paths
        ties = np.flatnonzero(self.base.in_service & (grid.area[grid.start] != grid.area[grid.end]))
        areas = np.arange(len(self.areas))[:, None]
        starts_in, ends_in = grid.area[grid.start[ties]] == areas, grid.area[grid.end[ties]] == areas
        inflows = np.zeros((len(self.areas), len(paths.mw)))
        # One solve for each path, or one for each tie line: whichever are fewer.
        if len(paths.mw) <= len(ties):
            for some, flows in self.base.path_flows(paths.source, paths.sink):
                inflows[:, some] = ends_in @ forward_part(flows[ties]) + starts_in @ forward_part(
                    -flows[ties]
                )
            return inflows
        for line in ties:
            flows = paths.spread(self.base.node_values(1.0 * (np.arange(len(grid.lines)) == line)))
            inflows[grid.area[grid.end[line]]] += forward_part(flows)
            inflows[grid.area[grid.start[line]]] += forward_part(-flows)
        return inflows
