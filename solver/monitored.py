"""The monitored rows HM of a month (D2.3): lines and groups, in the base state and each contingency."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solver.case import Case, Group, in_force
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
        self._groups = [
            g for g in in_force(case.groups, table="groups", month=month) if g.limit_mw is not None
        ]
        lines, signs, line_limits = _line_rows(base)
        self.line_rows = lines, signs  # of the first rows; the groups follow
        of_lines = sparse.csr_array(
            (signs, (np.arange(len(lines)), lines)), shape=(len(lines), len(base.lines))
        )
        rows = sparse.vstack([of_lines, _group_rows(case, self._groups, base)], format="csr")
        limits = np.r_[line_limits, np.array([group.limit_mw for group in self._groups], dtype=float)]
        self.per_state = len(limits)
        self.states = [State(None, base, rows)]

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
        state, position = divmod(int(row), self.per_state)
        (lines, signs), base, contingency = (
            self.line_rows,
            self.states[0].network,
            self.states[state].contingency,
        )
        if position >= len(lines):
            return Constraint(
                equation, "group", self._groups[position - len(lines)].group, "forward", contingency
            )
        line = lines[position]
        as_written = signs[position] == base.orientation[line]
        return Constraint(
            equation, "line", base.lines[line].line, "forward" if as_written else "reverse", contingency
        )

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
        total = np.zeros((len(self.states), self.per_state))
        for block in blocks(len(mw)):
            for flows, state in zip(total, self.states, strict=True):
                factors = state.rows @ state.network.transfer_factors(injection[block], withdrawal[block])
                flows += without_relief(factors) @ mw[block]
        return total.ravel()

    def node_factors(self, rows: Indices) -> Floats:
        """Some rows of HM, one below the other."""
        factors = np.zeros((len(rows), len(self.states[0].network.nodes)))
        states, positions = np.divmod(rows, self.per_state)
        for number in np.unique(states):
            state, chosen = self.states[number], states == number
            factors[chosen] = state.network.node_values(state.rows[positions[chosen]].T.toarray()).T
        return factors

    def node_prices(self, duals: Floats) -> Floats:
        """Σ HMᵀ·duals over the states."""
        by_state = zip(self.states, np.split(duals, len(self.states)), strict=True)
        return np.sum([state.network.node_values(state.rows.T @ part) for state, part in by_state], axis=0)


def _line_rows(network: Network) -> tuple[Indices, Floats, Floats]:
    """The line, sign and limit of each direction that has a limit."""
    written = np.array([(line.limit_mw, line.reverse_limit_mw) for line in network.lines], dtype=float)
    forward, reverse = written.reshape(-1, 2).T  # None has become NaN
    limits = np.c_[forward, np.where(np.isnan(reverse), forward, reverse)]
    limits = np.where(network.orientation[:, None] > 0, limits, limits[:, ::-1])
    lines, sides = np.nonzero(~np.isnan(limits))
    return lines, np.where(sides, -1.0, 1.0), limits[lines, sides]


def _group_rows(case: Case, groups: Sequence[Group], network: Network) -> sparse.csr_array:
    rows = sparse.dok_array((len(groups), len(network.lines)))
    row_of = {group.group: row for row, group in enumerate(groups)}
    for member in case.group_lines:
        line = network.line_index.get(member.line)
        if line is not None and member.group in row_of:
            rows[row_of[member.group], line] = member.sign * network.orientation[line]
    return rows.tocsr()
