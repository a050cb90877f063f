"""One month's LP, stated again from docs/model.md, with every row of it. It is evaluated, never solved."""

from dataclasses import replace
from typing import Any

import numpy as np

from solver.case import Bid, Case, Right
from solver.proof.area_use import AreaUse, forward_part
from solver.proof.grid import Array, Grid, State
from solver.proof.losses import LossCurve, find_baseline
from solver.proof.positions import ZERO_BID_USD, Paths, in_month, monthly_amount, tie_groups
from solver.result import Constraint


class Auction:
    """What all the months have in common."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.grid = Grid(case)
        self.bids = sorted(case.bids, key=lambda bid: bid.bid)
        self.sales = sorted(case.sales, key=lambda sale: sale.offer)
        self.ties = tie_groups(case, self.bids)
        self.amounts = np.array(
            [monthly_amount(case, bid.amount_usd) or ZERO_BID_USD for bid in self.bids]
            + [monthly_amount(case, sale.amount_usd) for sale in self.sales]
        )
        self._area_uses: dict[tuple[State, tuple[Bid | Right, ...]], AreaUse] = {}

    def area_use(self, base: State, rows: list[Bid | Right]) -> AreaUse:
        key = base, tuple(rows)
        if key not in self._area_uses:
            self._area_uses[key] = AreaUse(self.case.areas, self.grid, base, Paths.of(self.grid, rows))
        return self._area_uses[key]


class Program:
    """The trades are the bids, with `sign` 1, then the offers to sell, with `sign` −1.

    The rows are those of (4) for each state, those of (8) for each state, then those of (4.1). For each,
    `stated` is the case's limit (infinite if there is no such row) and `existing` what existing rights use.
    """

    def __init__(self, auction: Auction, month: str) -> None:
        self.auction, self.month = auction, month
        self.case, self.grid = auction.case, auction.grid
        self.states = self._states()
        self.base = self.states[None]
        self.curve = LossCurve(self.case.settings, self.grid, self.base)
        self.area_limits = in_month(self.case.area_limits, month, "area", "kind", "direction")
        rights = [right for right in in_month(self.case.rights, month, "right") if right.mw]
        self._add_rights(rights)
        traded = self._add_trades(rights)
        self._add_rows(traded, rights)

    def _states(self) -> dict[str | None, State]:
        out = frozenset(outage.line for outage in self.case.outages if outage.month in (None, self.month))
        lost: dict[str | None, frozenset[str]] = {None: out}
        for row in sorted(self.case.contingencies, key=lambda row: row.contingency):
            lost[row.contingency] = lost.get(row.contingency, out) | {row.line}
        return {name: self.grid.state(lines) for name, lines in lost.items()}

    def _has_losses(self, nodes: Array) -> Array:
        return self.curve.lossy_islands[self.base.island[nodes]]

    def _add_rights(self, rights: list[Right]) -> None:
        held = self.held = Paths.of(self.grid, rights)
        loss_mw = np.array([float(right.loss_mw) for right in rights]) * self._has_losses(held.source)
        self.held_injections = [
            held.injections(self.grid, held.mw * held.connected(state), loss_mw * held.connected(state))
            for state in self.states.values()
        ]
        self.held_losses = self.base.by_island(held.source, loss_mw * held.connected(self.base))
        self.baseline = find_baseline(
            self.grid, self.base, self.curve, self.held_injections[0], self.held_losses
        )

    def _add_trades(self, rights: list[Right]) -> list[Bid | Right]:
        bids, sales = self.auction.bids, self.auction.sales
        in_force = {right.right: right for right in rights}
        # An offer on a right that is not in force is closed; any row of that right gives it a path.
        sold = {right.right: right for right in self.case.rights} | in_force
        rows: list[Bid | Right] = [*bids, *(replace(sold[sale.right], mw=sale.mw) for sale in sales)]
        self.names = [bid.bid for bid in bids] + [sale.offer for sale in sales]
        self.trades = Paths.of(self.grid, rows)
        self.is_bid = np.arange(len(rows)) < len(bids)
        self.sign = np.where(self.is_bid, 1.0, -1.0)
        self.connected = np.all([self.trades.connected(state) for state in self.states.values()], axis=0)
        on_offer = np.array([True] * len(bids) + [sale.right in in_force for sale in sales], dtype=bool)
        self.open = self.connected & on_offer

        self.loss_rate = self.case.settings.max_loss_percent / 100
        sale_rates = [float(sold[sale.right].loss_mw / (sold[sale.right].mw or 1)) for sale in sales]
        rates = np.array([self.loss_rate] * len(bids) + sale_rates)
        self.loss_mw = rates * self.trades.mw * self._has_losses(self.trades.source)  # X and XV
        self.amount = self.auction.amounts  # C
        self.loss_amount = self.amount * self.loss_rate * self.is_bid  # cper
        return rows

    def _add_rows(self, traded: list[Bid | Right], rights: list[Right]) -> None:
        grid, states = self.grid, list(self.states.values())
        group_limits = {row.group: row.limit_mw for row in in_month(self.case.groups, self.month, "group")}
        limits = np.r_[grid.line_limits, [_or_infinite(group_limits.get(group)) for group in grid.groups]]
        always = np.ones(len(grid.groups), dtype=bool)
        monitored = [np.where(np.r_[s.in_service, s.in_service, always], limits, np.inf) for s in states]
        self.stated = np.concatenate(
            [*monitored, *monitored, [_or_infinite(limit.limit_mw) for limit in self.area_limits]]
        )
        block = len(states) * len(limits)
        self.firm_rows, self.net_rows = slice(0, block), slice(block, 2 * block)
        self.area_rows = slice(2 * block, None)

        firm_injections = [
            self.held.injections(grid, self.held.mw * (self.held.firm & self.held.connected(state)))
            for state in states
        ]
        held_use = self.auction.area_use(self.base, list(rights))
        self.existing = np.concatenate(
            [
                np.maximum(self.monitored_flows(firm_injections), 0),
                self.net_flows(-grid.loss_withdrawals(self.baseline.line_losses)),
                [held_use.per_mw(limit) @ self.held.mw if rights else 0.0 for limit in self.area_limits],
            ]
        )
        self.right_sides = np.maximum(self.stated - self.existing, 0)
        self.right_sides[self.net_rows] = np.maximum(self.stated, self.existing)[self.net_rows]
        trade_use = self.auction.area_use(self.base, traded)
        self._area_use = np.array([trade_use.per_mw(limit) for limit in self.area_limits]).reshape(
            len(self.area_limits), len(traded)
        )

    def monitored_flows(self, injections_by_state: list[Array]) -> Array:
        pairs = zip(self.states.values(), injections_by_state, strict=True)
        return np.concatenate([self.grid.monitored @ state.flows(injections) for state, injections in pairs])

    def net_flows(self, new_injections: Array) -> Array:
        """The left sides of (8)."""
        return self.monitored_flows([held + new_injections for held in self.held_injections])

    def new_injections(self, mw: Array, loss_mw: Array, line_losses: Array) -> Array:
        """(5), less the existing rights, when each trade buys or sells these MW."""
        traded = self.trades.injections(self.grid, self.sign * mw, self.sign * loss_mw)
        return traded - self.grid.loss_withdrawals(line_losses)

    def left_sides(self, volumes: list[Array], loss_mw: Array, line_losses: Array) -> list[Array]:
        """Every row's left side, for each of several ways to allocate MW to the trades."""
        signed = self.sign[:, None] * np.column_stack(volumes)
        firm = np.concatenate([self._firm_use(state, signed) for state in self.states.values()])
        areas = self._area_use @ signed
        return [
            np.r_[firm[:, at], self.net_flows(self.new_injections(mw, loss_mw, line_losses)), areas[:, at]]
            for at, mw in enumerate(volumes)
        ]

    def _firm_use(self, state: State, signed: Array) -> Array:
        """The left sides of (4). Flows do not net, so each path needs its own."""
        size = len(self.grid.nodes)
        used = np.flatnonzero(self.trades.firm & signed.any(axis=1))
        paths, path_of = np.unique(
            self.trades.source[used] * size + self.trades.sink[used], return_inverse=True
        )
        mw = np.zeros((len(paths), signed.shape[1]))
        np.add.at(mw, path_of, signed[used])
        use = np.zeros((len(self.grid.rows), signed.shape[1]))
        for some, flows in state.path_flows(*np.divmod(paths, size)):
            use += forward_part(self.grid.monitored @ flows) @ mw[some]
        return use

    def use_per_mw(self, row: int) -> Array:
        """How much of one row each trade uses per MW."""
        if row >= self.area_rows.start:
            return self._area_use[row - self.area_rows.start]
        state, monitored = divmod(row % self.net_rows.start, len(self.grid.rows))
        weights = self.grid.monitored[[monitored]].toarray()[0]
        flows = self.trades.spread(list(self.states.values())[state].node_values(weights))
        return flows if row >= self.net_rows.start else forward_part(flows) * self.trades.firm

    def node_values(self, duals: Array) -> Array:
        """Σ HMᵀ·duals over the states, for the duals of (4) or those of (8)."""
        values = np.zeros(len(self.grid.nodes))
        for state, weights in zip(self.states.values(), np.split(duals, len(self.states)), strict=True):
            if weights.any():
                values += state.node_values(self.grid.monitored.T @ weights)
        return values

    def row_of(self, constraint: Constraint) -> int:
        """Raises `LookupError` or `ValueError` if the LP has no such row."""
        if constraint.equation == "4.1":
            names = [(limit.kind, limit.area, limit.direction, None) for limit in self.area_limits]
            row = self.area_rows.start + names.index(
                (constraint.kind, constraint.element, constraint.direction, constraint.contingency)  # type: ignore[arg-type]
            )
        else:
            row = {"4": self.firm_rows, "8": self.net_rows}[constraint.equation].start
            row += list(self.states).index(constraint.contingency) * len(self.grid.rows)
            row += self.grid.rows[constraint.kind, constraint.element, constraint.direction]
        if np.isinf(self.stated[row]):
            raise LookupError(str(constraint.label))
        return int(row)

    def constraint_at(self, row: int) -> Constraint:
        if row >= self.area_rows.start:
            limit = self.area_limits[row - self.area_rows.start]
            return Constraint("4.1", limit.kind, limit.area, limit.direction)
        state, monitored = divmod(row % self.net_rows.start, len(self.grid.rows))
        equation: Any = "4" if row < self.net_rows.start else "8"
        return Constraint(equation, *self.grid.row_names[monitored], list(self.states)[state])


def _or_infinite(limit: float | None) -> float:
    return np.inf if limit is None else limit
