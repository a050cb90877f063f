"""One month's whole LP (D4.2), held as the means to evaluate any of its rows rather than written out."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.area_limits import AreaLimits
from solver.case import Case, in_force
from solver.columns import Columns
from solver.existing_rights import baseline
from solver.losses import LossCurves, island_lines
from solver.monitored import MonitoredRows, without_relief
from solver.network import Floats, Indices, Network
from solver.result import Constraint


@dataclass(frozen=True)
class Solution:
    """Decisions and duals. Lines run as in `Network`."""

    shares: Floats  # α, ψ and δ, by column
    line_losses: Floats  # ℓ
    row_duals: Floats  # β, γ and σ, by row
    loss_duals: Floats  # λ, by lossy island
    flow_duals: Floats  # ν, by line


class MonthModel:
    """A vector over rows holds those of (4), then (4.1), then (8): the slices `firm`, `area` and `net`."""

    def __init__(self, case: Case, month: str, network_without: Callable[[frozenset[str]], Network]) -> None:
        self.case, self.month = case, month
        self.monitored = monitored = MonitoredRows(case, month, network_without)
        self.network = network = monitored.states[0].network
        self.areas = AreaLimits(case, month, network)
        self.curves = LossCurves.of(network, case.settings)
        self.lossy_islands, self.island_lines = island_lines(network, self.curves)
        self.loss_references = [network.nodes[node] for node in network.references[self.lossy_islands]]

        rights = [right for right in in_force(case.rights, table="rights", month=month) if right.mw]
        split = monitored.splitting_state
        self.split_bids = {b.bid: s for b in case.bids if (s := split(b.injection_node, b.withdrawal_node))}
        self.split_rights = {r.right: s for r in rights if (s := split(r.injection_node, r.withdrawal_node))}
        on_sale = {right.right: right for right in rights if right.right not in self.split_rights}
        self.columns = columns = Columns(
            bids=(bid for bid in case.bids if bid.bid not in self.split_bids),
            sales=[(sale, on_sale[sale.right]) for sale in case.sales if sale.right in on_sale],
            settings=case.settings,
            network=network,
            lossy_nodes=np.isin(network.island, self.lossy_islands),
        )
        self.existing = existing = baseline(rights, monitored=monitored, areas=self.areas, curves=self.curves)

        lines, areas = len(monitored.limits), len(self.areas.limits)
        self.firm, self.area = slice(0, lines), slice(lines, lines + areas)
        self.net = slice(lines + areas, 2 * lines + areas)
        self.stated_limits = np.r_[monitored.limits, self.areas.limits, monitored.limits]
        self.existing_use = np.r_[existing.firm_use, existing.area_use, existing.net_use]
        # Existing rights are never cut: a limit that they exceed rises to their use.
        self.limits = np.maximum(self.stated_limits, self.existing_use)

        self.area_use_per_mw = self.areas.use_per_mw(
            columns.injection, columns.withdrawal, columns.firm_mw != 0
        )
        self.loss_supply = (
            self.lossy_islands[:, None] == network.island[columns.injection]
        ) * columns.loss_mw
        self.fixed_loss_supply = existing.loss_injections + existing.shortfalls
        self._last_firm = np.zeros(len(columns)), np.zeros(lines)

    def constraint(self, row: int) -> Constraint:
        if row < self.area.start:
            return self.monitored.constraint("4", row)
        if row < self.net.start:
            return self.areas.constraint(row - self.area.start)
        return self.monitored.constraint("8", row - self.net.start)

    def new_injections(self, shares: Floats, line_losses: Floats) -> Floats:
        """(5), less the existing rights: what is bought and sold, with line losses half at each end."""
        return self.columns.injections @ shares - self.network.half_at_each_end @ line_losses

    def line_flows(self, shares: Floats, line_losses: Floats) -> Floats:
        return self.network.flows(self.existing.injections[0] + self.new_injections(shares, line_losses))

    def use(self, shares: Floats, line_losses: Floats) -> Floats:
        """The MW that all rights, existing ones included, put on each row."""
        return np.r_[self._firm_use(shares), self._area_use(shares), self._net_use(shares, line_losses)]

    def _firm_use(self, shares: Floats) -> Floats:
        """(4): firm rights only, with no losses and no relief from counterflow."""
        # Each path costs a solve, so only those whose MW changed since the last call are evaluated.
        columns, (last_mw, last_use) = self.columns, self._last_firm
        mw = shares * columns.firm_mw
        moved = np.flatnonzero(mw != last_mw)
        if np.count_nonzero(mw) <= len(moved):
            moved, last_mw, last_use = np.flatnonzero(mw), 0 * last_mw, 0 * last_use
        change = (mw - last_mw)[moved]
        use = last_use + self.monitored.firm_flows(
            columns.injection[moved], columns.withdrawal[moved], change
        )
        self._last_firm = mw, use
        return self.existing.firm_use + use

    def _area_use(self, shares: Floats) -> Floats:
        """(4.1): firm rights against each area's export, import and wheeling limits."""
        return self.existing.area_use + self.area_use_per_mw @ (shares * self.columns.firm_mw)

    def _net_use(self, shares: Floats, line_losses: Floats) -> Floats:
        """(8): all rights, netted, with losses."""
        return self.monitored.flows(self.existing.injections + self.new_injections(shares, line_losses))

    def loss_imbalance(self, shares: Floats, line_losses: Floats) -> Floats:
        """(6): booked losses less loss injections, by lossy island."""
        return self.island_lines @ line_losses - self.loss_supply @ shares - self.fixed_loss_supply

    def node_factors(self, rows: Indices) -> Floats:
        """HM for some rows of (4) or (8). A row of (4.1) has no nodal form, and gets zeros."""
        factors = np.zeros((len(rows), len(self.network.nodes)))
        for family in (self.firm, self.net):
            chosen = (family.start <= rows) & (rows < family.stop)
            factors[chosen] = self.monitored.node_factors(rows[chosen] - family.start)
        return factors

    def use_per_mw(self, rows: Indices) -> Floats:
        """The MW of some rows that one MW along each column's path uses, losses aside."""
        use = np.zeros((len(rows), len(self.columns)))
        for index, (row, factors) in enumerate(zip(rows, self.node_factors(rows), strict=True)):
            if row >= self.net.start:
                use[index] = self.columns.along_paths(factors)
            elif row >= self.area.start:
                use[index] = self.area_use_per_mw[row - self.area.start]
            else:
                use[index] = without_relief(self.columns.along_paths(factors)) * self.columns.firm
        return use

    def by_node(self, island_values: Floats) -> Floats:
        """A value of each lossy island (the last axis), repeated for each of its nodes."""
        return island_values @ (self.lossy_islands[:, None] == self.network.island)
