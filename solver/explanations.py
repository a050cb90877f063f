"""Why each bid won what it did: the price it had to beat, taken apart."""

import numpy as np

from solver.model import MonthModel
from solver.network import Flags, Indices
from solver.optimality import FEASIBLE_MW, Assessment
from solver.payments import awarded_at
from solver.result import Explanation, Outcome, PricePart
from solver.uniqueness import PriceFreedom, is_unique

MAX_PARTS = 20
SMALLEST_PART_USD_PER_MW = 1e-9


def explain_bids(
    model: MonthModel, found: Assessment, binding: Indices, freedom: PriceFreedom
) -> dict[str, Explanation]:
    """The explanation of each bid that entered the LP."""
    columns, prices, settings = model.columns, found.prices, model.case.settings
    duals = found.solution.row_duals[binding]
    priced = np.flatnonzero(duals)
    use = model.use_per_mw(binding[priced])[:, columns.alpha].T
    constraint_costs = use * duals[priced]
    losses = columns.along_paths(prices.marginal_losses)[columns.alpha]
    costs = constraint_costs.sum(axis=1) + losses

    # A bid of c per MW breaks even where c + p max(0, v − c) is its cost.
    loss_share = columns.loss_mw[columns.psi] / columns.mw[columns.alpha]
    injection_value = -(prices.pon + prices.marginal_losses)[columns.injection[columns.alpha]]
    credits = -np.maximum(injection_value - costs, 0) * loss_share / (1 - loss_share)
    unique = _unique_prices(model, found, freedom, has_credit=credits < 0)

    largest = np.argsort(-abs(constraint_costs), axis=1, kind="stable")[:, :MAX_PARTS]
    listed_use = np.take_along_axis(use, largest, axis=1).tolist()
    listed_costs = np.take_along_axis(constraint_costs, largest, axis=1).tolist()
    np.put_along_axis(constraint_costs, largest, 0, axis=1)
    others = constraint_costs.sum(axis=1)

    explanations = {}
    for column, tie in enumerate(columns.ties):
        listed = zip(priced[largest[column]].tolist(), listed_use[column], listed_costs[column], strict=True)
        parts = tuple(PricePart(*part) for part in listed if abs(part[2]) >= SMALLEST_PART_USD_PER_MW)
        for bid in tie:
            explanations[bid.bid] = Explanation(
                outcome=_outcome(share=found.solution.shares[column], mw=columns.mw[column]),
                offered_usd_per_mw=float(bid.amount_usd) / settings.months / float(bid.mw),
                price_to_beat_usd_per_mw=float(costs[column] + credits[column]),
                parts=parts,
                other_constraints_usd_per_mw=float(others[column]),
                losses_usd_per_mw=float(losses[column]),
                loss_credit_usd_per_mw=float(credits[column]),
                price_is_unique=bool(unique[column]),
                tied_bids=len(tie) - 1,
            )
    return explanations


def _outcome(*, share: float, mw: float) -> Outcome:
    if (1 - share) * mw < FEASIBLE_MW:
        return "full"
    return "none" if share * mw < FEASIBLE_MW else "partial"


def _unique_prices(
    model: MonthModel, found: Assessment, freedom: PriceFreedom, *, has_credit: Flags
) -> Flags:
    """Whether both the price to beat and the payment are the same under all optimal duals."""
    columns, shares = model.columns, found.solution.shares
    mw, firm = columns.mw[columns.alpha], columns.firm[columns.alpha]
    cost_changes = freedom.costs[:, columns.alpha]
    loss_share = columns.loss_mw[columns.psi] / mw
    to_beat = is_unique(cost_changes + freedom.costs[:, columns.psi] * loss_share * has_credit)

    nodal_changes = awarded_at(model, shares, freedom.pon) / mw
    nodal_changes += awarded_at(model, shares, freedom.pn) / mw * firm
    by_reduced_cost = firm & (model.case.settings.pricing == "reduced_cost")
    return to_beat & is_unique(np.where(by_reduced_cost, cost_changes * shares[columns.alpha], nodal_changes))
