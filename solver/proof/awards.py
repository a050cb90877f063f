"""The published MW and money follow from the allocation and the prices."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

import numpy as np

from solver.proof.feasibility import broken_limits
from solver.proof.grid import Array
from solver.proof.program import Program
from solver.proof.solution import Allocation, Prices
from solver.proof.tolerances import NOISE, PUBLISHED_EXCESS_MW, rounded, rounds_to
from solver.proof.verdict import mismatch
from solver.result import CENT, KILOWATT, MonthResult
from tables.messages import Message, gettext_noop

ROUNDING_ALLOWANCE_MW = 1e-7
LEAST_TRIM_MW, MOST_TRIM_MW = Decimal("-0.001"), Decimal("0.05")


def published_mw(month: MonthResult) -> Array:
    return np.array([float(award.mw) for award in month.awards] + [float(sale.mw) for sale in month.sales])


def untrimmed_mw(allocation: Allocation, month: MonthResult) -> Array:
    return published_mw(month) + ([float(bid.trim_mw) for bid in allocation.bids] + [0.0] * len(month.sales))


def check_awards(
    program: Program, allocation: Allocation, month: MonthResult, published: Array, untrimmed: Array
) -> Iterator[Message]:
    """`published` and `untrimmed` are the rows' left sides with the published MW, and before any trim."""
    for at, (bid, award) in enumerate(zip(program.auction.bids, month.awards, strict=True)):
        trim = allocation.bids[at].trim_mw
        low, high = _whole_kilowatts(allocation.mw[at] + ROUNDING_ALLOWANCE_MW, ROUND_FLOOR)
        if award.mw + trim not in (low, high) or not 0 <= award.mw <= bid.mw * int(program.open[at]):
            yield mismatch("mw", bid.bid, award.mw, min(max(low - trim, Decimal(0)), bid.mw))
        if not LEAST_TRIM_MW <= trim <= MOST_TRIM_MW or trim % KILOWATT:
            yield mismatch("trim_mw", bid.bid, trim, f"{LEAST_TRIM_MW} … {MOST_TRIM_MW}")
        loss_mw = allocation.loss_mw[at] if award.mw else 0.0
        if not rounds_to(award.loss_mw, loss_mw, NOISE, KILOWATT):
            yield mismatch("loss_mw", bid.bid, award.loss_mw, rounded(loss_mw, KILOWATT))
    for at, (offer, sale) in enumerate(
        zip(program.auction.sales, month.sales, strict=True), len(month.awards)
    ):
        most = offer.mw.quantize(KILOWATT, ROUND_FLOOR)
        low, high = _whole_kilowatts(allocation.mw[at] - ROUNDING_ALLOWANCE_MW, ROUND_CEILING)
        if sale.mw not in (min(low, most), min(high, most)):
            yield mismatch("mw", offer.offer, sale.mw, min(low, most))
    yield from broken_limits(program, published, allocation.right_sides, PUBLISHED_EXCESS_MW)
    if any(bid.trim_mw for bid in allocation.bids) and np.all(untrimmed <= allocation.right_sides + NOISE):
        yield Message(gettext_noop("Awards are trimmed, although the rounded awards break no limit."))


def bare_payments(program: Program, allocation: Allocation, prices: Prices) -> Array:
    """What each trade pays or receives before any cap, by (15) to (18) or CRIE-15-2024."""
    trades = program.trades

    def value(node_prices: Array) -> Array:
        return trades.spread(node_prices) * allocation.mw + node_prices[trades.source] * allocation.loss_mw

    payments = np.maximum(value(prices.pn), 0) * trades.firm + value(prices.pon)
    if program.case.settings.pricing == "reduced_cost":
        for at in np.flatnonzero(program.is_bid & trades.firm):
            bid = allocation.bids[at]  # `check_duals` has tied its reduced costs to the duals
            payments[at] = (program.amount[at] - bid.crcdf_usd) * bid.alpha
            payments[at] -= (program.loss_amount[at] - bid.crcdf_per_usd) * bid.psi
    return np.maximum(payments, 0)


def payment_caps(program: Program, allocation: Allocation) -> Array:
    capped = program.is_bid & program.case.settings.cap_at_offer
    return np.where(capped, program.amount * allocation.share, np.inf)


def check_payments(
    program: Program, allocation: Allocation, prices: Prices, month: MonthResult
) -> Iterator[Message]:
    due = np.minimum(bare_payments(program, allocation, prices), payment_caps(program, allocation))
    due *= published_mw(month) > 0
    payments = [award.payment_usd for award in month.awards]
    receipts = [sale.receipt_usd for sale in month.sales]
    for at, published in enumerate(payments + receipts):
        if not rounds_to(published, due[at], prices.noise_usd[at] * abs(allocation.share[at]), CENT):
            field = "payment_usd" if program.is_bid[at] else "receipt_usd"
            yield mismatch(field, program.names[at], published, rounded(due[at], CENT))
    if month.ivdt_usd != (ivdt := sum(payments) - sum(receipts)):
        yield mismatch("ivdt_usd", month.month, month.ivdt_usd, ivdt)


def _whole_kilowatts(mw: float, rounding: str) -> tuple[Decimal, Decimal]:
    """The rounded figure, twice; or the two it could be, when the MW are on the edge between them."""
    low, high = (Decimal(mw + noise).quantize(KILOWATT, rounding) + 0 for noise in (-NOISE, NOISE))
    return low, high
