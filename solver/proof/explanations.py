"""Each bid's explanation follows from the duals, and adds up."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from solver.proof.awards import bare_payments, payment_caps
from solver.proof.figures import differences
from solver.proof.grid import Array
from solver.proof.program import Program
from solver.proof.solution import Allocation, Prices
from solver.proof.tolerances import NOISE, PRICE_USD_PER_MW, rounded, rounds_to
from solver.proof.verdict import mismatch
from solver.result import CENT, KILOWATT, MonthResult, PricePart
from tables.messages import Message

USE_PER_MW = 2e-6


def check_explanations(
    program: Program, allocation: Allocation, prices: Prices, month: MonthResult
) -> Iterator[Message]:
    yield from _outcomes(program, allocation, month)
    yield from _caps(program, allocation, prices, month)
    yield from _parts(program, prices, month)
    yield from _prices(program, prices, month)


def _outcomes(program: Program, allocation: Allocation, month: MonthResult) -> Iterator[Message]:
    ties = program.auction.ties
    others = np.bincount(ties)[ties] - 1
    for at, (bid, award) in enumerate(zip(program.auction.bids, month.awards, strict=True)):
        told, is_open = award.explanation, bool(program.open[at])
        if is_open:
            # Within a rounding step of nothing or of everything, either word is fair.
            mw, asked = allocation.mw[at], float(bid.mw)
            fair = {
                "full": asked - mw < float(KILOWATT),
                "none": mw < float(KILOWATT),
                "partial": 0 < mw < asked,
            }
        else:
            fair = {"split": True}
        if not fair.get(told.outcome):
            yield mismatch("outcome", bid.bid, told.outcome, max(fair, key=fair.__getitem__))
        if is_open != (told.split is None) or is_open == (told.price_to_beat_usd_per_mw is None):
            yield mismatch("split", bid.bid, told.split is not None, not is_open)
        if is_open and told.tied_bids != others[at]:
            yield mismatch("tied_bids", bid.bid, told.tied_bids, others[at])


def _caps(program: Program, allocation: Allocation, prices: Prices, month: MonthResult) -> Iterator[Message]:
    bare, caps = bare_payments(program, allocation, prices), payment_caps(program, allocation)
    for at, award in enumerate(month.awards):
        told, noise = award.explanation.uncapped_payment_usd, prices.noise_usd[at]
        if told is None:
            is_right = not award.mw or bare[at] <= caps[at] + float(CENT) + noise
        else:
            is_right = bare[at] >= caps[at] - noise and rounds_to(told, bare[at], noise, CENT)
        if not is_right:
            yield mismatch("uncapped_payment_usd", award.bid, told, rounded(bare[at], CENT))


def _parts(program: Program, prices: Prices, month: MonthResult) -> Iterator[Message]:
    by_constraint: dict[int, list[tuple[int, PricePart]]] = defaultdict(list)
    for at, award in enumerate(month.awards):
        for part in award.explanation.parts:
            by_constraint[part.binding].append((at, part))
    for binding, entries in by_constraint.items():
        if binding not in range(len(month.binding)):
            raise LookupError(f"binding[{binding}]")
        row = program.row_of(month.binding[binding].constraint)
        use, dual = program.use_per_mw(row)[[at for at, _ in entries]], prices.row_duals[row]
        names = [program.names[at] for at, _ in entries]
        yield from differences("use_per_mw", names, [part.use_per_mw for _, part in entries], use, USE_PER_MW)
        costs = [part.usd_per_mw for _, part in entries]
        yield from differences(
            "usd_per_mw",
            names,
            costs,
            dual * use,
            PRICE_USD_PER_MW + 10 * (NOISE * dual + prices.noise_per_mw),
        )


def _prices(program: Program, prices: Prices, month: MonthResult) -> Iterator[Message]:
    trades, rate = program.trades, program.loss_rate
    cost, losses = prices.cost_per_mw, trades.spread(prices.of_losses)
    loss_value = -prices.of_injecting[trades.source]
    credit = -np.maximum(loss_value - cost, 0) * rate / (1 - rate) * (program.loss_mw > 0)
    listed = np.zeros(len(cost))
    listed[program.is_bid] = [
        sum(part.usd_per_mw for part in award.explanation.parts) for award in month.awards
    ]
    part_count = max((len(award.explanation.parts) for award in month.awards), default=0)

    bids = np.flatnonzero(program.is_bid & program.open)
    names = [program.names[at] for at in bids]
    noise = 10 * prices.noise_usd / trades.mw / (1 - rate)
    tolerance = (PRICE_USD_PER_MW * (2 + part_count) + noise)[bids]
    expected: dict[str, Array] = {
        "price_to_beat_usd_per_mw": cost + credit,
        "other_constraints_usd_per_mw": cost - losses - listed,
        "losses_usd_per_mw": losses,
        "loss_credit_usd_per_mw": credit,
    }
    for field, values in expected.items():
        published = [getattr(month.awards[at].explanation, field) for at in bids]
        yield from differences(field, names, published, values[bids], tolerance)

    months = program.case.settings.months
    offered = np.array([float(bid.amount_usd / (bid.mw * months)) for bid in program.auction.bids])
    published = [award.explanation.offered_usd_per_mw for award in month.awards]
    yield from differences(
        "offered_usd_per_mw", program.names, published, offered, PRICE_USD_PER_MW + NOISE * offered
    )
