"""What a solution's duals make of each node, line and column (D7.1.2)."""

from dataclasses import dataclass, replace

import numpy as np

from solver.model import MonthModel, Solution
from solver.network import Floats

AT_LIMIT_MW = 1e-6


@dataclass(frozen=True)
class Prices:
    pn: Floats  # (13), by node
    pon: Floats  # (14), by node
    marginal_losses: Floats  # Hᵀν, by node
    line_loss_costs: Floats  # μ, by line
    margins: Floats  # each column's value less the cost of all that it uses
    bound_duals: Floats  # CRCDF, CRCDFper and the dual of δ ≤ 1, by column


def with_limits_priced_first(
    model: MonthModel, solution: Solution, flows: Floats, prices: Prices
) -> Solution:
    """Give a full line's limit all the price that it could share with the loss segment beyond it.

    When a limit is a whole number of segments, σ and ν can trade the step in slope between them. No flow
    reaches the segment beyond, so ν takes the slope of the last one used. No other price changes.
    """
    lines, signs = model.monitored.line_rows
    rows = model.net.start + np.arange(len(lines))
    last_used = model.curves.segments(flows - np.sign(flows) * AT_LIMIT_MW)
    beyond = solution.flow_duals - prices.line_loss_costs * model.curves.slopes(last_used)
    full = (signs * flows[lines] >= model.limits[rows] - AT_LIMIT_MW) & (model.limits[rows] > AT_LIMIT_MW)
    moved = signs * beyond[lines] * full
    moved[moved <= 1e-9 * abs(solution.flow_duals[lines])] = 0
    if not moved.any():
        return solution
    row_duals, flow_duals = solution.row_duals.copy(), solution.flow_duals.copy()
    row_duals[rows] += moved
    np.subtract.at(flow_duals, lines, signs * moved)
    return replace(solution, row_duals=row_duals, flow_duals=flow_duals)


def prices_of(model: MonthModel, solution: Solution) -> Prices:
    columns, duals = model.columns, solution.row_duals
    pon = model.monitored.node_prices(duals[model.net]) - model.by_node(solution.loss_duals)
    marginal_losses = model.network.node_values(solution.flow_duals)
    firm_rows = np.flatnonzero(duals[: model.net.start])
    firm_costs = duals[firm_rows] @ model.use_per_mw(firm_rows) * columns.mw
    margins = columns.value - firm_costs - columns.at_nodal_values(pon + marginal_losses)
    return Prices(
        pn=model.monitored.node_prices(duals[model.firm]),
        pon=pon,
        marginal_losses=marginal_losses,
        line_loss_costs=-(pon + marginal_losses) @ model.network.half_at_each_end,
        margins=margins,
        bound_duals=columns.bound_duals(margins),
    )
