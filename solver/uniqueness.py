"""Which prices other optimal duals would change.

The duals can move in any direction that keeps every marginal decision marginal and tips no decision that
is on the edge. A price is unique if no such direction changes it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solver.highs import Program, SolverFailedError, maximise
from solver.model import MonthModel
from solver.network import Flags, Floats, Indices
from solver.optimality import FEASIBLE_MW, Assessment
from solver.tangent import Tangent

NOISE = 1e-8  # per MW


@dataclass(frozen=True)
class PriceFreedom:
    """How prices change (the last axis) along each direction in which the duals can move (the first)."""

    row_duals: Floats  # by binding row
    pn: Floats  # by node
    pon: Floats  # by node
    costs: Floats  # by column, per MW


def is_unique(changes: Floats) -> Flags:
    return np.all(abs(changes) < 10 * NOISE, axis=0)


def price_freedom(model: MonthModel, found: Assessment, binding: Indices) -> PriceFreedom:
    """The duals are those of the binding rows, of (6), and of the flow on each line at a corner of φ."""
    columns, curves, solution = model.columns, model.curves, found.solution
    segments = curves.segments(found.flows - np.sign(found.flows) * FEASIBLE_MW / 2)
    segments[abs(found.flows) < FEASIBLE_MW] = 0
    tangent = Tangent(model, segments)
    firm, net = binding[binding < model.net.start], binding[binding >= model.net.start]
    corners = _lines_at_corners(tangent, found)
    on_tangent = [tangent.net_use(net), tangent.island_losses(), tangent.line_flows(corners)]
    size = len(binding) + len(model.lossy_islands) + len(corners)
    of_rows, of_islands, of_corners = np.split(np.eye(size), [len(binding), size - len(corners)], axis=1)

    costs = np.vstack(
        [model.use_per_mw(firm) * columns.mw, *(rows.nodes @ columns.injections for rows in on_tangent)]
    )
    costs -= of_islands @ model.loss_supply
    loss_costs = np.vstack([np.zeros((len(firm), len(segments))), *(rows.extra for rows in on_tangent)])

    # Each condition is a column: directions·condition is zero if held, and at least zero if on the edge.
    held, on_edge = _decision_conditions(model, found, costs)
    scale = NOISE * max(abs(solution.row_duals).max(initial=0), abs(solution.loss_duals).max(initial=0))
    in_excess = found.unbooked_losses < -FEASIBLE_MW
    free_of_charge = curves.lossy & ~in_excess & (found.prices.line_loss_costs <= scale)
    held.append(loss_costs[:, in_excess])
    on_edge += [of_rows[:, solution.row_duals[binding] == 0], loss_costs[:, free_of_charge]]
    for side in (1, -1):  # at a corner, ν lies between μ times the slopes on either side
        at_corners = curves.only(corners)
        slopes = at_corners.slopes(at_corners.segments(found.flows[corners] + side * curves.width / 2))
        room = side * (slopes * found.prices.line_loss_costs[corners] - solution.flow_duals[corners])
        change = side * ((slopes - tangent.slopes[corners]) * loss_costs[:, corners] - of_corners)
        on_edge.append(change[:, room <= scale * curves.curvature[corners]])

    directions = _directions(np.hstack(held), np.hstack(on_edge))
    row_duals, is_net = directions @ of_rows, binding >= model.net.start
    factors = model.node_factors(binding)
    return PriceFreedom(
        row_duals=row_duals,
        pn=(row_duals * ~is_net) @ factors,
        pon=(row_duals * is_net) @ factors - model.by_node(directions @ of_islands),
        costs=directions @ costs / np.where(columns.size_mw > 0, columns.size_mw, 1),
    )


def _lines_at_corners(tangent: Tangent, found: Assessment) -> Indices:
    """Lines whose flow is a whole number of segments, but not idle ones that no award would move."""
    model, flows, shares = tangent.model, found.flows, found.solution.shares
    width = model.curves.width
    at_corner = model.curves.lossy & (abs(flows - np.round(flows / width) * width) < FEASIBLE_MW)
    unequal_weights = np.sqrt(np.arange(2, len(shares) + 2))  # so that no two awards cancel
    stirred = model.network.flows(model.columns.injections @ (unequal_weights * (shares > 0)))
    return np.flatnonzero(at_corner & ((abs(flows) >= FEASIBLE_MW) | (abs(stirred) > FEASIBLE_MW)))


def _decision_conditions(
    model: MonthModel, found: Assessment, costs: Floats
) -> tuple[list[Floats], list[Floats]]:
    """A bid mixes three choices: nothing, its MW, or its MW with losses. An offer mixes two.

    The choices in the mix must stay equally good, and an unused one that is just as good must not get better.
    """
    columns, shares, margins = model.columns, found.solution.shares, found.prices.margins
    alpha, psi, delta = columns.alpha, columns.psi, columns.delta
    with_losses = np.where(columns.size_mw[psi] > 0, margins[alpha] + margins[psi], -np.inf)
    bid_choices = [
        (1 - shares[alpha], 0 * margins[alpha], 0 * costs[:, alpha]),
        (shares[alpha] - shares[psi], margins[alpha], costs[:, alpha]),
        (shares[psi], with_losses, costs[:, alpha] + costs[:, psi]),
    ]
    sale_choices = [
        (1 - shares[delta], 0 * margins[delta], 0 * costs[:, delta]),
        (shares[delta], margins[delta], costs[:, delta]),
    ]
    held, on_edge = [], []
    for part, choices in ((alpha, bid_choices), (delta, sale_choices)):
        mw = columns.size_mw[part]
        weights, gains, choice_costs = (np.array(values) for values in zip(*choices, strict=True))
        main_cost = np.take_along_axis(choice_costs, weights.argmax(axis=0)[None, None], axis=0)[0]
        as_good = gains >= gains.max(axis=0) - NOISE * abs(columns.value[part])
        for choice, weight in enumerate(weights):
            other, used = weights.argmax(axis=0) != choice, weight * mw > FEASIBLE_MW
            change = (choice_costs[choice] - main_cost) / mw
            held.append(change[:, other & used])
            on_edge.append(change[:, other & ~used & as_good[choice]])
    return held, on_edge


def _directions(held: Floats, on_edge: Floats) -> Floats:
    """Rows that span the cone of all d with d·held = 0 and d·on_edge ≥ 0."""
    basis = _null_space(held)
    edges = (basis @ on_edge).T
    lengths = np.linalg.norm(edges, axis=1)
    edges = np.unique(edges[lengths > NOISE] / lengths[lengths > NOISE, None], axis=0)
    if not len(edges) or np.all(edges @ np.linalg.lstsq(edges, np.ones(len(edges)), rcond=1e-6)[0] > 0.1):
        return basis  # one direction leaves every edge
    # Edges that oppose each other hold as equalities. The others can all be left at once, by at least one.
    count, size = edges.shape
    program = Program(
        value=np.r_[np.zeros(size), np.ones(count)],
        lower=np.r_[np.full(size, -1e5), np.zeros(count)],
        upper=np.r_[np.full(size, 1e5), np.ones(count)],
        rows=sparse.hstack([sparse.csr_array(-edges), sparse.eye_array(count)], format="csr"),
        limits=np.zeros(count),
        equal=np.zeros(count, dtype=bool),
    )
    try:
        x, _ = maximise(program, primal_feasibility_tolerance=1e-6, dual_feasibility_tolerance=1e-7)
    except SolverFailedError:
        return basis  # at worst, a unique price is marked as not unique
    return _null_space(edges[x[size:] < 0.01].T) @ basis


def _null_space(conditions: Floats) -> Floats:
    """Orthonormal rows d with d·conditions = 0."""
    if not conditions.size:
        return np.eye(len(conditions))
    _, sizes, directions = np.linalg.svd(np.linalg.qr(conditions.T, mode="r"))
    return directions[np.count_nonzero(sizes > NOISE) :]
