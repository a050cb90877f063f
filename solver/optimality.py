"""How far a solution is from being feasible and optimal in the whole LP, whichever method found it."""

from dataclasses import dataclass

import numpy as np

from solver.model import MonthModel, Solution
from solver.network import Floats
from solver.prices import Prices, prices_of

# Stricter than the published proof, so that a checker's own rounding cannot fail it.
FEASIBLE_MW = 1e-6
OPTIMAL_GAP = 5e-7


@dataclass(frozen=True)
class Assessment:
    solution: Solution
    prices: Prices
    objective: float
    use: Floats  # by row
    flows: Floats  # by line
    unbooked_losses: Floats  # φ(F) − ℓ, by line; negative where there are excess losses
    line_gaps: Floats  # each line's part of the duality gap, in US$
    violation_mw: float
    gap_usd: float  # the dual bound less the objective
    scale_usd: float  # what the gap is measured against

    @property
    def proven(self) -> bool:
        return self.violation_mw <= FEASIBLE_MW and self.gap_usd <= OPTIMAL_GAP * self.scale_usd

    @property
    def excess_losses(self) -> float:
        return max(0.0, -float(self.unbooked_losses.sum()))


def assess(model: MonthModel, solution: Solution) -> Assessment:
    """The Lagrangian bound less the objective is summed from its terms, each zero at an optimum."""
    columns, shares, losses = model.columns, solution.shares, solution.line_losses
    prices = prices_of(model, solution)
    use, flows = model.use(shares, losses), model.line_flows(shares, losses)
    imbalance = model.loss_imbalance(shares, losses)
    unbooked = model.curves.losses(flows) - losses

    priced = np.flatnonzero(solution.row_duals)
    row_gap = solution.row_duals[priced] @ abs(model.limits - use)[priced]
    best_gains = prices.bound_duals.copy()
    best_gains[columns.psi] = 0  # already inside CRCDF
    column_gap = (best_gains - prices.margins * shares).sum()
    most_losses = columns.loss_mw[columns.psi].sum() + model.fixed_loss_supply.sum()
    line_gaps = abs(
        model.curves.best_gain(solution.flow_duals, prices.line_loss_costs, most_losses)
        - (solution.flow_duals * flows - prices.line_loss_costs * losses)
    )
    gap = row_gap + column_gap + line_gaps.sum() + abs(solution.loss_duals * imbalance).sum()
    objective = float(columns.value @ shares)
    violations = np.r_[use - model.limits, abs(imbalance), np.maximum(unbooked, 0).sum()]
    return Assessment(
        solution=solution,
        prices=prices,
        objective=objective,
        use=use,
        flows=flows,
        unbooked_losses=unbooked,
        line_gaps=line_gaps,
        violation_mw=float(violations.max()),
        gap_usd=float(gap),
        # When large bids are all blocked the objective is zero, but the bound's rounding error is not.
        scale_usd=max(objective, float(np.clip(columns.value[columns.alpha].sum() / 1000, 1, 1000))),
    )
