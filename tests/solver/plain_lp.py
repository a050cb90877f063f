"""The regulation's LP written the plain way, as a yardstick: dense H, every row, every segment, every bid.

It shares nothing with the product but the case's dataclasses.
"""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

MAX_FLOW_MW = 600


@dataclass
class PlainSolution:
    objective: float
    mw: dict
    payments: dict  # before the cap at the offer


class PlainState:
    def __init__(self, case, lines, groups):
        self.lines = lines
        names = sorted(node.node for node in case.nodes)
        self.index = {name: position for position, name in enumerate(names)}

        self.island = {}
        for reference in [case.settings.reference_node, *names]:
            reached = [reference]
            while reached:
                node = reached.pop()
                if node not in self.island:
                    self.island[node] = reference
                    reached += [line.to_node for line in lines if line.from_node == node]
                    reached += [line.from_node for line in lines if line.to_node == node]

        incidence = np.array([self.path(line.from_node, line.to_node) for line in lines]).reshape(
            -1, len(names)
        )
        susceptance = np.diag([1 / (line.x_pu if abs(line.x_pu) >= 1e-6 else 1e-6) for line in lines])
        free = [self.index[name] for name in names if self.island[name] != name]
        weighted = susceptance @ incidence[:, free]
        self.h = np.zeros((len(lines), len(names)))
        self.h[:, free] = weighted @ np.linalg.inv(incidence[:, free].T @ weighted)

        of_line = {line.line: row for line, row in zip(lines, self.h, strict=True)}
        rows = [(np.zeros(len(names)), 1.0)]  # so that the matrix is never empty
        for line in lines:
            reverse = line.limit_mw if line.reverse_limit_mw is None else line.reverse_limit_mw
            rows += [(of_line[line.line], line.limit_mw), (-of_line[line.line], reverse)]
        for group in groups:
            members = [m for m in case.group_lines if m.group == group.group and m.line in of_line]
            rows.append((sum((m.sign * of_line[m.line] for m in members), rows[0][0]), group.limit_mw))
        self.hm = np.array([row for row, limit in rows if limit is not None])
        self.b = np.array([limit for _, limit in rows if limit is not None])

    def at(self, node):
        return np.eye(len(self.index))[self.index[node]]

    def path(self, start, end):
        return self.at(start) - self.at(end)

    def joins(self, right):
        return self.island[right.injection_node] == self.island[right.withdrawal_node]


def positive(factors):
    return np.where(factors < 1e-9, 0, factors)


class PlainMonth:
    def __init__(self, case, month):
        self.case, self.settings = case, case.settings

        def holding(rows, *key):
            undated_first = sorted((r for r in rows if r.month in (None, month)), key=lambda r: r.month or "")
            return list({tuple(getattr(row, k) for k in key): row for row in undated_first}.values())

        out = {outage.line for outage in holding(case.outages, "line")}
        lost = {c.contingency: set() for c in case.contingencies}
        for contingency in case.contingencies:
            lost[contingency.contingency].add(contingency.line)
        groups = holding(case.groups, "group")
        self.states = [
            PlainState(case, [line for line in case.lines if line.line not in out | gone], groups)
            for gone in [set(), *lost.values()]
        ]
        self.base = base = self.states[0]
        self.rights = [right for right in holding(case.rights, "right") if right.mw]
        area_limits = holding(case.area_limits, "area", "kind", "direction")
        self.area_limits = [limit for limit in area_limits if limit.limit_mw is not None]
        self.lossy = [line for line in base.lines if line.r_pu > 0 and self.settings.max_loss_percent]
        self.lossy_islands = sorted({base.island[line.from_node] for line in self.lossy})
        self.lossy_h = base.h[[base.lines.index(line) for line in self.lossy]]
        self.r = np.array([line.r_pu for line in self.lossy]) / self.settings.base_mva
        ends = [abs(base.path(line.from_node, line.to_node)) / 2 for line in self.lossy]
        self.ends = np.array(ends).reshape(-1, len(base.index)).T

        self.bids = [bid for bid in case.bids if all(state.joins(bid) for state in self.states)]
        whole = {r.right: r for r in self.rights if all(state.joins(r) for state in self.states)}
        self.sales = [(sale, whole[sale.right]) for sale in case.sales if sale.right in whole]
        self.baseline_losses, self.shortfall = self.baseline()

    def unit(self, right):
        return self.base.path(right.injection_node, right.withdrawal_node)

    def loss_unit(self, right):
        return self.base.at(right.injection_node) * (
            self.base.island[right.injection_node] in self.lossy_islands
        )

    def held(self, state, *, firm_only=False):
        total = np.zeros(len(state.index))
        for right in filter(state.joins, self.rights):
            if not firm_only:
                total += self.unit(right) * float(right.mw) + self.loss_unit(right) * float(right.loss_mw)
            elif right.kind == "DF":
                total += self.unit(right) * float(right.mw)
        return total

    def nodes_of(self, island):
        return np.array([1.0 * (self.base.island[node] == island) for node in self.base.index])

    def curve(self, flows):
        width = self.settings.loss_segment_mw
        corners = np.arange(0, 10 * MAX_FLOW_MW, width)
        return self.r * np.interp(abs(flows), corners, corners**2)

    def baseline(self):
        held, booked, shortfall = self.held(self.base), np.zeros(len(self.lossy)), {}
        for _ in range(80):
            booked = self.curve(self.lossy_h @ (held - self.ends @ booked))
            for island in self.lossy_islands:
                inside = self.nodes_of(island) @ self.ends
                surplus = self.nodes_of(island) @ held - inside @ booked
                shortfall[island] = max(0, -surplus)
                booked = booked + max(0, surplus) * inside * self.r / (inside @ self.r)
        return booked, shortfall

    def area_use(self, limit, right):
        area = {node.node: node.area for node in self.case.nodes}
        source, sink = area[right.injection_node], area[right.withdrawal_node]
        southward = self.case.areas.index(source) < self.case.areas.index(sink)
        if source == sink or limit.direction == ("south_north" if southward else "north_south"):
            return 0
        if limit.kind != "wheeling":
            return 1.0 * (limit.area == (source if limit.kind == "export" else sink))
        if limit.area in (source, sink):
            return 0
        inward = [
            (area[x.to_node] == limit.area) - (area[x.from_node] == limit.area) for x in self.base.lines
        ]
        return positive(inward * (self.base.h @ self.unit(right))).sum()

    def rows(self, mw, loss_mw, losses):
        """(left, right) sides of (4), (4.1) and (8), for the MW of each bid and then (negative) each sale."""
        paths = [*self.bids, *(right for _, right in self.sales)]
        firm = np.array([path.kind == "DF" for path in paths])
        units = np.array([self.unit(path) for path in paths]).T
        self.new = units @ mw + np.array([self.loss_unit(path) for path in paths]).T @ loss_mw
        sides = {"4": [], "4.1": [], "8": []}
        for state in self.states:
            room = state.b - np.maximum(0, state.hm @ self.held(state, firm_only=True))
            sides["4"].append(((positive(state.hm @ units) * firm) @ mw, np.maximum(0, room)))
            alone = state.hm @ (self.held(state) - self.ends @ self.baseline_losses)
            sides["8"].append((state.hm @ (self.held(state) + self.new - losses), np.maximum(state.b, alone)))
        for limit in self.area_limits:
            held = [r for r in self.rights if r.kind == "DF" and self.base.joins(r)]
            room = limit.limit_mw - sum(self.area_use(limit, right) * float(right.mw) for right in held)
            sides["4.1"].append((([self.area_use(limit, p) for p in paths] * firm * 1.0) @ mw, max(0, room)))
        return sides

    def sizes(self):
        """The MW and the loss injection of each bid, and then (negative) each sale."""
        mw = [float(bid.mw) for bid in self.bids] + [-float(sale.mw) for sale, _ in self.sales]
        shares = [self.settings.max_loss_percent / 100 for _ in self.bids]
        shares += [float(right.loss_mw / right.mw) for _, right in self.sales]
        return np.array(mw), np.array(mw) * shares

    def solve(self):
        settings, count = self.settings, len(self.bids)
        if not count + len(self.sales):
            return PlainSolution(0, {}, {})
        mw, loss_mw = self.sizes()
        amount = [float(bid.amount_usd) / settings.months or 0.0001 for bid in self.bids]
        amount = np.array(amount + [-float(sale.amount_usd) / settings.months for sale, _ in self.sales])
        is_bid = np.arange(len(mw)) < count
        discount = amount * is_bid * settings.max_loss_percent / 100
        share, loss_share = cp.Variable(len(mw), nonneg=True), cp.Variable(len(mw), nonneg=True)
        at_most_all, loss_acceptance = share <= 1, loss_share <= share
        constraints = [at_most_all, loss_acceptance, cp.multiply(~is_bid, share - loss_share) == 0]

        withdrawn = np.zeros(len(self.base.index))
        if self.lossy:
            width = settings.loss_segment_mw
            numbers = np.arange(1, MAX_FLOW_MW // width + 1)
            shape = len(self.lossy), len(numbers)
            widths = np.tile(np.where(numbers < numbers[-1], width, np.inf), (shape[0], 1))
            forward, reverse = (cp.Variable(shape, bounds=[np.zeros(shape), widths]) for _ in range(2))
            losses = cp.Variable(shape[0])
            constraints.append(
                losses == cp.multiply(self.r, (forward + reverse) @ ((2 * numbers - 1) * width))
            )
            withdrawn = self.ends @ losses
        sides = self.rows(cp.multiply(mw, share), cp.multiply(loss_mw, loss_share), withdrawn)
        limits = {equation: [left <= right for left, right in pairs] for equation, pairs in sides.items()}
        net = self.held(self.base) + self.new - withdrawn
        balances = {i: -self.nodes_of(i) @ net == self.shortfall[i] for i in self.lossy_islands}
        if self.lossy:
            constraints.append(cp.sum(forward - reverse, axis=1) == self.lossy_h @ net)
        constraints += [*balances.values(), *(row for rows in limits.values() for row in rows)]
        problem = cp.Problem(cp.Minimize(discount @ loss_share - amount @ share), constraints)
        problem.solve(solver=cp.HIGHS, threads=1, primal_feasibility_tolerance=1e-9, small_matrix_value=1e-11)
        assert problem.status == cp.OPTIMAL

        pn, pon = (
            sum(state.hm.T @ row.dual_value for state, row in zip(self.states, limits[equation], strict=True))
            for equation in ("4", "8")
        )
        pon = pon - sum(row.dual_value * self.nodes_of(island) for island, row in balances.items())
        awarded, payments = {}, {}
        for k, bid in enumerate(self.bids):
            alpha, psi = share.value[k], loss_share.value[k]
            w = alpha * mw[k] * self.unit(bid) + psi * loss_mw[k] * self.loss_unit(bid)
            if bid.kind == "DF" and settings.pricing == "reduced_cost":
                crcdf, crcdf_per = at_most_all.dual_value[k], loss_acceptance.dual_value[k]
                usd = (amount[k] - crcdf) * alpha - (discount[k] - crcdf_per) * psi
            else:
                usd = max(0, pn @ w) * (bid.kind == "DF") + pon @ w
            awarded[bid.bid], payments[bid.bid] = alpha * mw[k], max(0, usd)
        return PlainSolution(-problem.value, awarded, payments)

    def published_excess(self, result):
        """The most that a result's published MW put on any row beyond its limit."""
        if not self.bids and not self.sales:
            return 0
        awarded = {award.bid: float(award.mw) for award in result.awards}
        sold = {sale.offer: float(sale.mw) for sale in result.sales}
        mw = [awarded[bid.bid] for bid in self.bids] + [-sold[sale.offer] for sale, _ in self.sales]
        used = [result.proof.bids[bid.bid].psi for bid in self.bids]
        used += [result.proof.sales[sale.offer] for sale, _ in self.sales]
        losses = self.ends @ np.array([result.proof.line_losses_mw.get(line.line, 0) for line in self.lossy])
        sides = self.rows(np.array(mw), self.sizes()[1] * used, losses)
        return max(np.max(left - right) for pairs in sides.values() for left, right in pairs)
