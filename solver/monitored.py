"""The monitored rows HM of a month (D2.3): lines and groups, in the base state and each contingency."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from solver.case import Case, in_force
from solver.network import Floats, Indices, Network, blocks
from solver.result import Constraint, Equation

NOISE_PER_MW = 1e-9


def without_relief(factors: Floats) -> Floats:
    """max(0, ·) of flows per MW, so that neither counterflow nor rounding noise counts."""
    return np.where(factors < NOISE_PER_MW, 0.0, factors)


@dataclass(frozen=True)
class State:
    contingency: str | None
    network: Network
    rows: sparse.csr_array  # each monitored row as a signed sum of this network's lines


class MonitoredRows:
    """Every state has the same rows, and a vector over rows holds one state after another."""

    def __init__(self, case: Case, month: str, network_without: Callable[[frozenset[str]], Network]) -> None:
        outages = frozenset(outage.line for outage in case.outages if outage.month in (None, month))
        base = network_without(outages)
        self._names, limits, rows = _base_rows(case, month, base)
        self.states = [State(None, base, rows)]
        count = sum(kind == "line" for kind, _, _ in self._names)
        self.line_rows = rows.indices[:count], rows.data[:count]  # the line and sign of the first rows

        lost_lines = defaultdict(set)
        for loss in case.contingencies:
            lost_lines[loss.contingency].add(loss.line)
        for contingency, lost in sorted(lost_lines.items()):
            network = network_without(outages | lost)
            kept = np.array([base.line_index[line.line] for line in network.lines], dtype=np.intp)
            self.states.append(State(contingency, network, rows[:, kept]))
        in_service = np.concatenate([np.diff(state.rows.indptr) > 0 for state in self.states])
        self.limits = np.where(in_service, np.tile(limits, len(self.states)), np.inf)

    def constraint(self, equation: Equation, row: int) -> Constraint:
        state, position = divmod(int(row), len(self._names))
        kind, element, direction = self._names[position]
        return Constraint(equation, kind, element, direction, self.states[state].contingency)

    def splitting_state(self, injection_node: str, withdrawal_node: str) -> State | None:
        """The first state in which two nodes are in different islands."""
        for state in self.states:
            island, index = state.network.island, state.network.node_index
            if island[index[injection_node]] != island[index[withdrawal_node]]:
                return state
        return None

    def flows(self, injections: Floats) -> Floats:
        """HM·I, for one vector of injections or one for each state."""
        by_state = np.broadcast_to(injections, (len(self.states), injections.shape[-1]))
        return np.concatenate(
            [state.rows @ state.network.flows(mw) for state, mw in zip(self.states, by_state, strict=True)]
        )

    def firm_flows(self, injection: Indices, withdrawal: Indices, mw: Floats) -> Floats:
        """Σ mw × max(0, HM·path) over some paths: the left side of (4)."""
        total = np.zeros((len(self.states), len(self._names)))
        for block in blocks(len(mw)):
            for flows, state in zip(total, self.states, strict=True):
                factors = state.rows @ state.network.transfer_factors(injection[block], withdrawal[block])
                flows += without_relief(factors) @ mw[block]
        return total.ravel()

    def node_factors(self, rows: Indices) -> Floats:
        """Some rows of HM, one below the other."""
        factors = np.zeros((len(rows), len(self.states[0].network.nodes)))
        states, positions = np.divmod(rows, len(self._names))
        for number in np.unique(states):
            state, chosen = self.states[number], states == number
            factors[chosen] = state.network.node_values(state.rows[positions[chosen]].T.toarray()).T
        return factors

    def node_prices(self, duals: Floats) -> Floats:
        """Σ HMᵀ·duals over the states."""
        by_state = zip(self.states, np.split(duals, len(self.states)), strict=True)
        return np.sum([state.network.node_values(state.rows.T @ part) for state, part in by_state], axis=0)


def _base_rows(case: Case, month: str, network: Network) -> tuple[Sequence[Any], Floats, sparse.csr_array]:
    """The (kind, element, direction), limit and signed lines of each row that has a limit."""
    names: list[tuple[str, str, str]] = []
    limits: list[float] = []
    entries: list[tuple[int, int, float]] = []
    for index, (line, orientation) in enumerate(
        zip(network.lines, network.orientation.tolist(), strict=True)
    ):
        reverse_limit = line.limit_mw if line.reverse_limit_mw is None else line.reverse_limit_mw
        for sign in (1.0, -1.0):
            direction, limit = (
                ("forward", line.limit_mw) if sign == orientation else ("reverse", reverse_limit)
            )
            if limit is not None:
                entries.append((len(names), index, sign))
                names.append(("line", line.line, direction))
                limits.append(limit)

    members = defaultdict(list)
    for member in case.group_lines:
        if (position := network.line_index.get(member.line)) is not None:
            members[member.group].append((position, member.sign * network.orientation[position]))
    for group in in_force(case.groups, table="groups", month=month):
        if group.limit_mw is not None:
            entries += [(len(names), index, sign) for index, sign in sorted(members[group.group])]
            names.append(("group", group.group, "forward"))
            limits.append(group.limit_mw)

    rows, lines, signs = np.array(entries).reshape(-1, 3).T
    matrix = sparse.csr_array(
        (signs, (rows.astype(np.intp), lines.astype(np.intp))), shape=(len(names), len(network.lines))
    )
    return names, np.array(limits, dtype=float), matrix
