"""The checker's own DC network: one sparse factorisation for each set of lines in service."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from solver.case import Case

Array = NDArray[Any]

LEAST_REACTANCE = 1e-6
PATHS_AT_ONCE = 64


class Grid:
    """What no month changes. Nodes and lines are numbered in the order of their names.

    The monitored rows are every line forward, every line in reverse, then every group.
    """

    def __init__(self, case: Case) -> None:
        nodes = sorted(case.nodes, key=lambda node: node.node)
        lines = sorted(case.lines, key=lambda line: line.line)
        self.nodes = {node.node: index for index, node in enumerate(nodes)}
        self.lines = {line.line: index for index, line in enumerate(lines)}
        self.groups = sorted({group.group for group in case.groups})
        self.reference = self.nodes[case.settings.reference_node]
        self.area = np.array([case.areas.index(node.area) for node in nodes], dtype=int)
        self.start = np.array([self.nodes[line.from_node] for line in lines], dtype=int)
        self.end = np.array([self.nodes[line.to_node] for line in lines], dtype=int)
        self.resistance = np.array([max(line.r_pu, 0.0) for line in lines])
        reactance = np.array([line.x_pu for line in lines], dtype=float)
        self.susceptance = 1 / np.where(abs(reactance) < LEAST_REACTANCE, LEAST_REACTANCE, reactance)
        # A solve loses as many digits as the reactances are orders of magnitude apart.
        sizes = abs(self.susceptance)
        self.precision = 1e-15 * max(1e3, sizes.max(initial=0) / sizes.min(initial=np.inf))

        forward = [line.limit_mw for line in lines]
        reverse = [
            line.limit_mw if line.reverse_limit_mw is None else line.reverse_limit_mw for line in lines
        ]
        self.line_limits = np.array([np.inf if limit is None else limit for limit in forward + reverse])
        self.row_names: list[tuple[Any, str, Any]] = [
            *(("line", line, direction) for direction in ("forward", "reverse") for line in self.lines),
            *(("group", group, "forward") for group in self.groups),
        ]
        self.rows = {name: index for index, name in enumerate(self.row_names)}
        members = sparse.dok_array((len(self.groups), len(lines)))
        for member in case.group_lines:
            members[self.groups.index(member.group), self.lines[member.line]] = member.sign
        each_line = sparse.eye_array(len(lines))
        self.monitored = sparse.vstack([each_line, -each_line, members], format="csr")
        self._states: dict[frozenset[str], State] = {}

    def state(self, lines_out: frozenset[str]) -> "State":
        if lines_out not in self._states:
            self._states[lines_out] = State(self, lines_out)
        return self._states[lines_out]

    def at_nodes(self, nodes: Array, mw: Array) -> Array:
        return np.bincount(nodes, mw, minlength=len(self.nodes)).astype(float)

    def loss_withdrawals(self, line_losses: Array) -> Array:
        return self.at_nodes(self.start, line_losses / 2) + self.at_nodes(self.end, line_losses / 2)


class State:
    """The network less some lines. A line that is out carries no flow."""

    def __init__(self, grid: Grid, lines_out: frozenset[str]) -> None:
        size = len(grid.nodes)
        self.in_service = np.array([line not in lines_out for line in grid.lines], dtype=bool)
        live = np.flatnonzero(self.in_service)
        links = sparse.coo_array((np.ones(len(live)), (grid.start[live], grid.end[live])), shape=(size, size))
        self.island_count, self.island = connected_components(links, directed=False)
        self.references = np.unique(self.island, return_index=True)[1]
        self.references[self.island[grid.reference]] = grid.reference

        self._free = np.setdiff1d(np.arange(size), self.references)
        incidence = sparse.csr_array(
            (np.repeat([1.0, -1.0], len(live)), (np.tile(live, 2), np.r_[grid.start[live], grid.end[live]])),
            shape=(len(grid.lines), size),
        )[:, self._free]
        self._angles_to_flows = (sparse.diags_array(grid.susceptance) @ incidence).tocsr()
        admittance = (incidence.T @ self._angles_to_flows).tocsc()
        self._factors = splu(admittance, permc_spec="MMD_AT_PLUS_A") if len(self._free) else None

    def flows(self, injections: Array) -> Array:
        """H·I, for a vector or for each column of a matrix."""
        return self._angles_to_flows @ self._solve(injections[self._free])

    def path_flows(self, sources: Array, sinks: Array) -> Iterator[tuple[slice, Array]]:
        """The flows of one MW along each path, as columns. They come a few at a time, to bound memory."""
        for first in range(0, len(sources), PATHS_AT_ONCE):
            some = slice(first, first + PATHS_AT_ONCE)
            columns = np.arange(len(sources[some]))
            injections = np.zeros((len(self.island), len(columns)))
            injections[sources[some], columns] += 1
            injections[sinks[some], columns] -= 1
            yield some, self.flows(injections)

    def node_values(self, line_weights: Array) -> Array:
        """Hᵀ·w. The admittance matrix is symmetric, so the same factors serve."""
        values = np.zeros(len(self.island))
        values[self._free] = self._solve(self._angles_to_flows.T @ line_weights)
        return values

    def by_island(self, nodes: Array, mw: Array) -> Array:
        return np.bincount(self.island[nodes], mw, minlength=self.island_count).astype(float)

    def _solve(self, right_side: Array) -> Array:
        return self._factors.solve(right_side) if self._factors else right_side
