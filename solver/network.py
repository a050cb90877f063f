"""The DC network of D2: products with H and its transpose from one sparse factorisation."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from solver.case import Line
from solver.errors import ClearingError
from tables.messages import Message, gettext_noop

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

MIN_REACTANCE_PU = 1e-6
BLOCK_SIZE = 64  # solves at a time, which bounds the memory that transfer factors take


def blocks(count: int) -> list[slice]:
    return [slice(start, start + BLOCK_SIZE) for start in range(0, count, BLOCK_SIZE)]


class FlowEquations:
    """Flows for injections, where `balance @ flows` equals the injections at every node but the references.

    Arguments are vectors, or matrices with one column per vector.
    """

    def __init__(
        self, balance: sparse.csr_array, flow_per_angle: sparse.csr_array, free_nodes: Indices
    ) -> None:
        self._node_count = balance.shape[0]
        self._free_nodes = free_nodes
        self._flow_per_angle = flow_per_angle
        self._angle_per_flow = flow_per_angle.T.tocsr()
        matrix = (balance[free_nodes] @ flow_per_angle).tocsc()
        self._factors = splu(
            matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.1, options={"SymmetricMode": True}
        )

    def flows(self, injections: Floats) -> Floats:
        """H·injections: the MW on each line. Each island's reference node takes up its imbalance."""
        return self._flow_per_angle @ self._factors.solve(injections[self._free_nodes])

    def node_values(self, line_weights: Floats) -> Floats:
        """Hᵀ·weights: how much a weighted sum of flows rises for each MW injected at each node."""
        values = np.zeros((self._node_count, *line_weights.shape[1:]))
        values[self._free_nodes] = self._factors.solve(self._angle_per_flow @ line_weights, trans="T")
        return values


class Network:
    """Nodes and lines in name order, each line turned to run from its lower node to its higher.

    Neither the order of the rows nor the way a line was written can then change a single bit of a result.
    `orientation * flows(...)` gives flows from each line's own `from_node`.

    >>> lines = [Line("a", "1", "2", 0, 0.1), Line("b", "2", "1", 0, 0.3)]
    >>> network = Network(nodes=["1", "2"], lines=lines, reference_node="1")
    >>> (network.orientation * network.flows(np.array([100.0, -100.0]))).round(6)
    array([ 75., -25.])
    """

    def __init__(self, *, nodes: Iterable[str], lines: Iterable[Line], reference_node: str) -> None:
        self.nodes = tuple(sorted(nodes))
        self.lines = tuple(sorted(lines, key=lambda line: line.line))
        self.node_index = {node: index for index, node in enumerate(self.nodes)}
        self.line_index = {line.line: index for index, line in enumerate(self.lines)}
        written = self.indices(node for line in self.lines for node in (line.from_node, line.to_node))
        self.start, self.end = np.sort(written.reshape(-1, 2), axis=1).T
        self.orientation = np.where(self.start == written[::2], 1.0, -1.0)

        count = len(self.lines)
        self.incidence = sparse.csr_array(
            (np.repeat([1.0, -1.0], count), (np.r_[self.start, self.end], np.tile(np.arange(count), 2))),
            shape=(len(self.nodes), count),
        )
        self.half_at_each_end = abs(self.incidence) / 2
        _, self.island = connected_components(self.half_at_each_end @ self.half_at_each_end.T, directed=False)
        _, self.references = np.unique(self.island, return_index=True)
        self.references[self.island[self.node_index[reference_node]]] = self.node_index[reference_node]
        self.free_nodes = np.setdiff1d(np.arange(len(self.nodes)), self.references)

        reactance = np.array([line.x_pu for line in self.lines], dtype=float)
        self.reactance = np.where(abs(reactance) < MIN_REACTANCE_PU, MIN_REACTANCE_PU, reactance)
        self._flow_per_angle = (
            sparse.diags_array(1 / self.reactance) @ self.incidence[self.free_nodes].T
        ).tocsr()
        self._equations = self._lossless_equations()

    def indices(self, nodes: Iterable[str]) -> Indices:
        return np.array([self.node_index[node] for node in nodes], dtype=np.intp)

    def flows(self, injections: Floats) -> Floats:
        """H·injections: the MW on each line. Each island's reference node takes up its imbalance."""
        return self._equations.flows(injections)

    def node_values(self, line_weights: Floats) -> Floats:
        """Hᵀ·weights: how much a weighted sum of flows rises for each MW injected at each node."""
        return self._equations.node_values(line_weights)

    def transfer_factors(self, injection: Indices, withdrawal: Indices) -> Floats:
        """The flow on each line (rows) of one MW along each path (columns)."""
        injections = np.zeros((len(self.nodes), len(injection)))
        injections[injection, np.arange(len(injection))] += 1
        injections[withdrawal, np.arange(len(injection))] -= 1
        return self.flows(injections)

    def transfer_factor_blocks(
        self, lines: Indices, injection: Indices, withdrawal: Indices
    ) -> Iterator[tuple[slice, slice, Floats]]:
        """The transfer factors of some lines, in blocks, by one solve per line or per path: the fewer."""
        if len(injection) <= len(lines):
            for paths in blocks(len(injection)):
                yield slice(None), paths, self.transfer_factors(injection[paths], withdrawal[paths])[lines]
        else:
            for block in blocks(len(lines)):
                factors = self.node_values(1.0 * (np.arange(len(self.lines))[:, None] == lines[block]))
                yield block, slice(None), (factors[injection] - factors[withdrawal]).T

    def with_marginal_losses(self, slopes: Floats) -> FlowEquations:
        """The equations when each line also loses `slopes` times its flow, half at each end."""
        balance = self.incidence + self.half_at_each_end @ sparse.diags_array(slopes)
        return FlowEquations(balance.tocsr(), self._flow_per_angle, self.free_nodes)

    def _lossless_equations(self) -> FlowEquations:
        text = gettext_noop(
            "The network's flows are undetermined, because negative reactances cancel the others "
            "around a loop. Check these lines: %(lines)s."
        )
        suspects = ", ".join([line.line for line in self.lines if line.x_pu < 0][:10])
        try:
            equations = FlowEquations(self.incidence, self._flow_per_angle, self.free_nodes)
        except RuntimeError as error:
            raise ClearingError(Message(text, {"lines": suspects})) from error
        # Rounding can hide a singular matrix: a MW at each node then drives absurd circulating flows.
        probe = np.linspace(1, 2, len(self.nodes))
        if not np.all(abs(equations.flows(probe)) < 1e6 * len(self.nodes)):
            raise ClearingError(Message(text, {"lines": suspects}))
        return equations
