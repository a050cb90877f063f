"""A proven solution, priced, explained and rounded into a month's result."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

import numpy as np

from solver.explanations import explain_bids
from solver.model import MonthModel
from solver.month_warnings import month_warnings, split_reason
from solver.network import Floats, Indices
from solver.optimality import FEASIBLE_MW, Assessment
from solver.payments import Payment, payments, receipts
from solver.result import (
    CENT,
    KILOWATT,
    Award,
    BidProof,
    BindingConstraint,
    Explanation,
    LineFlow,
    Method,
    MonthResult,
    NodePrice,
    Proof,
    RowValue,
    SaleAward,
)
from solver.rounding import PublishedMw, half_up, published_mw
from solver.uniqueness import PriceFreedom, is_unique, price_freedom

NO_MW, NO_USD = 0 * KILOWATT, 0 * CENT


def month_result(model: MonthModel, found: Assessment, *, method: Method) -> MonthResult:
    binding = np.flatnonzero((found.use >= model.limits - FEASIBLE_MW) | (found.solution.row_duals > 0))
    freedom = price_freedom(model, found, binding)
    mw, paid = published_mw(model, found), payments(model, found)
    proof = _proof(model, found, mw, paid)
    awards = tuple(_awards(model, proof, mw, paid, explain_bids(model, found, binding, freedom)))
    sales = tuple(_sales(model, found, mw))
    return MonthResult(
        month=model.month,
        method=method,
        objective_usd=half_up(found.objective, CENT),
        ivdt_usd=sum((award.payment_usd for award in awards), NO_USD)
        - sum(sale.receipt_usd for sale in sales),
        losses_mw=half_up(found.solution.line_losses.sum(), KILOWATT),
        excess_losses_mw=half_up(found.excess_losses, KILOWATT),
        awards=awards,
        sales=sales,
        warnings=month_warnings(model, found, awards),
        binding=tuple(_binding_constraints(model, found, binding, freedom)),
        node_prices=_node_prices(model, found, freedom),
        flows=_flows(model, found),
        proof=proof,
    )


def _awards(
    model: MonthModel,
    proof: Proof,
    mw: PublishedMw,
    paid: Mapping[str, Payment],
    explanations: Mapping[str, Explanation],
) -> Iterator[Award]:
    settings = model.case.settings
    for bid in model.case.bids:
        if state := model.split_bids.get(bid.bid):
            offered = float(bid.amount_usd) / settings.months / float(bid.mw)
            explanation = Explanation("split", offered, None, split=split_reason(state))
            yield Award(bid.bid, NO_MW, NO_MW, NO_USD, explanation)
        elif not mw.awards[bid.bid]:
            yield Award(bid.bid, NO_MW, NO_MW, NO_USD, explanations[bid.bid])
        else:
            payment, explanation = paid[bid.bid], explanations[bid.bid]
            if half_up(payment.uncapped_usd - payment.due_usd, CENT):
                explanation = replace(explanation, uncapped_payment_usd=half_up(payment.uncapped_usd, CENT))
            loss_mw = half_up(
                proof.bids[bid.bid].psi * float(bid.mw) * settings.max_loss_percent / 100, KILOWATT
            )
            yield Award(bid.bid, mw.awards[bid.bid], loss_mw, half_up(payment.due_usd, CENT), explanation)


def _sales(model: MonthModel, found: Assessment, mw: PublishedMw) -> Iterator[SaleAward]:
    received = receipts(model, found)
    for sale in model.case.sales:
        sold: Decimal = mw.sales.get(sale.offer, NO_MW)
        yield SaleAward(sale.offer, sold, half_up(received[sale.offer], CENT) if sold else NO_USD)


def _binding_constraints(
    model: MonthModel, found: Assessment, binding: Indices, freedom: PriceFreedom
) -> Iterator[BindingConstraint]:
    return map(
        BindingConstraint,
        map(model.constraint, binding),
        _rounded(found.use[binding], 3),
        _rounded(model.existing_use[binding], 3),
        model.stated_limits[binding].tolist(),
        _rounded(found.solution.row_duals[binding], 6),
        is_unique(freedom.row_duals).tolist(),
    )


def _node_prices(model: MonthModel, found: Assessment, freedom: PriceFreedom) -> tuple[NodePrice, ...]:
    unique = is_unique(freedom.pn) & is_unique(freedom.pon)
    pn, pon = _rounded(found.prices.pn, 6), _rounded(found.prices.pon, 6)
    return tuple(map(NodePrice, model.network.nodes, pn, pon, unique.tolist()))


def _flows(model: MonthModel, found: Assessment) -> tuple[LineFlow, ...]:
    flows, losses = (
        _rounded(found.flows * model.network.orientation, 3),
        _rounded(found.solution.line_losses, 3),
    )
    return tuple(map(LineFlow, model.network.line_index, flows, losses))


def _proof(model: MonthModel, found: Assessment, mw: PublishedMw, paid: Mapping[str, Payment]) -> Proof:
    columns, network, solution = model.columns, model.network, found.solution
    bids = {bid.bid: BidProof(0.0, 0.0, 0.0, 0.0, NO_MW) for bid in model.case.bids}
    shares = solution.shares.tolist()
    for tie, alpha, psi in zip(columns.ties, shares[columns.alpha], shares[columns.psi], strict=True):
        for name in (bid.bid for bid in tie):
            bids[name] = BidProof(alpha, psi, paid[name].crcdf_usd, paid[name].crcdf_per_usd, mw.trims[name])
    sold = dict(zip((sale.offer for sale in columns.sales), shares[columns.delta], strict=True))

    def row_values(rows: Indices, values: Floats) -> tuple[RowValue, ...]:
        return tuple(RowValue(model.constraint(row), float(values[row])) for row in rows)

    raised = model.net.start + np.flatnonzero((model.limits > model.stated_limits)[model.net])
    return Proof(
        bids=bids,
        sales={sale.offer: sold.get(sale.offer, 0.0) for sale in model.case.sales},
        line_losses_mw=_nonzero(network.line_index, solution.line_losses),
        row_duals=row_values(np.flatnonzero(solution.row_duals), solution.row_duals),
        loss_duals=_nonzero(model.loss_references, solution.loss_duals),
        flow_duals=_nonzero(network.line_index, solution.flow_duals * network.orientation),
        shortfalls_mw=_nonzero(model.loss_references, model.existing.shortfalls),
        raised_limits_mw=row_values(raised, model.limits),
    )


def _rounded(values: Floats, decimals: int) -> list[float]:
    return (values.round(decimals) + 0.0).tolist()


def _nonzero(names: Iterable[str], values: Floats) -> dict[str, float]:
    return {name: value for name, value in zip(names, values.tolist(), strict=True) if value}
