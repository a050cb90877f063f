"""What buyers pay and sellers receive (D7.1.2, as amended by CRIE-15-2024)."""

from dataclasses import dataclass

import numpy as np

from solver.case import Bid
from solver.columns import monthly_amount
from solver.model import MonthModel
from solver.network import Floats
from solver.optimality import Assessment


@dataclass(frozen=True)
class Payment:
    due_usd: float
    uncapped_usd: float
    crcdf_usd: float
    crcdf_per_usd: float


def reduced_cost_payment(
    *, amount: float, loss_discount: float, alpha: float, psi: float, crcdf: float, crcdf_per: float
) -> float:
    """(C − CRCDF) α − (cper − CRCDFper) ψ. In the resolution's example, a marginal US$ 100 wins half:

    >>> reduced_cost_payment(amount=100, loss_discount=0, alpha=0.5, psi=0, crcdf=0, crcdf_per=0)
    50.0
    """
    return (amount - crcdf) * alpha - (loss_discount - crcdf_per) * psi


def awarded_at(model: MonthModel, shares: Floats, node_prices: Floats) -> Floats:
    """prices·W of each set of tied bids, with W = αT + ψX."""
    columns = model.columns
    values = columns.at_nodal_values(node_prices) * shares
    return values[..., columns.alpha] + values[..., columns.psi]


def payments(model: MonthModel, found: Assessment) -> dict[str, Payment]:
    columns, settings, shares, prices = (
        model.columns,
        model.case.settings,
        found.solution.shares,
        found.prices,
    )
    # (15) for a DF, and (16) for a DFPP
    nodal = np.maximum(awarded_at(model, shares, prices.pn), 0) * columns.firm[columns.alpha]
    nodal += awarded_at(model, shares, prices.pon)

    def payment(bid: Bid, column: int) -> Payment:
        pair = [column, columns.psi.start + column]
        part = float(bid.mw) / columns.mw[column]
        amount = monthly_amount(bid, months=settings.months)
        alpha, psi = shares[pair].tolist()
        crcdf, crcdf_per = (prices.bound_duals[pair] * part).tolist()
        if bid.kind == "DF" and settings.pricing == "reduced_cost":
            discount = amount * settings.max_loss_percent / 100
            usd = reduced_cost_payment(
                amount=amount, loss_discount=discount, alpha=alpha, psi=psi, crcdf=crcdf, crcdf_per=crcdf_per
            )
        else:
            usd = float(nodal[column] * part)
        usd = max(0.0, usd)
        return Payment(min(usd, amount * alpha) if settings.cap_at_offer else usd, usd, crcdf, crcdf_per)

    return {bid.bid: payment(bid, column) for column, tie in enumerate(columns.ties) for bid in tie}


def receipts(model: MonthModel, found: Assessment) -> dict[str, float]:
    """(17) for a DF, and (18) for a DFPP."""
    columns, prices = model.columns, found.prices
    firm = np.maximum(-columns.at_nodal_values(prices.pn), 0) * columns.firm
    usd = np.maximum(firm - columns.at_nodal_values(prices.pon), 0) * found.solution.shares
    return dict(zip((sale.offer for sale in columns.sales), usd[columns.delta].tolist(), strict=True))
