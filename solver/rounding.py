"""From exact shares to published figures: awards to 0.001 MW that break no limit, and money to the cent."""

from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
from scipy import sparse

from solver.errors import ClearingError
from solver.highs import Program, SolverFailedError, whole_numbers
from solver.model import MonthModel
from solver.network import Flags, Floats
from solver.optimality import Assessment
from solver.result import KILOWATT
from tables.messages import Message, gettext_noop

STEP_MW = float(KILOWATT)
SOLVER_NOISE_MW = 1e-7
WITHIN_LIMIT_MW = 5e-7
UNAVOIDABLE_EXCESS_MW = 0.00049
MAX_TRIM_STEPS = 50
CANDIDATES_PER_ROW = 10
NEAR_LIMIT_MW = 1.0  # far more than rounding can move a flow


def half_up(value: float, last_digit: Decimal) -> Decimal:
    """Round as by hand, once the noise of binary arithmetic is gone.

    >>> half_up(1.005, Decimal("0.01")), half_up(-1e-9, Decimal("0.01"))
    (Decimal('1.01'), Decimal('0.00'))
    """
    return Decimal(f"{value:.6f}").quantize(last_digit, ROUND_HALF_UP) + 0


@dataclass(frozen=True)
class PublishedMw:
    awards: dict[str, Decimal]
    trims: dict[str, Decimal]
    sales: dict[str, Decimal]


def published_mw(model: MonthModel, found: Assessment) -> PublishedMw:
    """Awards round down and sales up, which keeps (4) and (4.1). Trims then restore (8)."""
    columns, shares = model.columns, found.solution.shares
    bids = [bid for tie in columns.ties for bid in tie]
    column = np.repeat(np.arange(len(columns.ties)), [len(tie) for tie in columns.ties])
    requested = np.array([float(bid.mw) for bid in bids])
    exact = shares[column] * requested
    steps = _steps_below(exact)
    offered = -columns.mw[columns.delta]
    sale_steps = np.minimum(-_steps_below(-shares[columns.delta] * offered), _steps_below(offered))

    change = np.zeros(len(columns))  # MW along each column's path
    np.add.at(change, column, steps * STEP_MW - exact)
    change[columns.delta] = shares[columns.delta] * offered - sale_steps * STEP_MW
    may_rise = (exact - steps * STEP_MW > SOLVER_NOISE_MW) & (steps < _steps_below(requested))
    room = model.limits - found.use
    near = np.flatnonzero(room < NEAR_LIMIT_MW + abs(change).sum())
    use = model.use_per_mw(near)
    trims = _trims(use=use[:, column], excess=use @ change - room[near], steps=steps, may_rise=may_rise)
    return PublishedMw(
        awards={bid.bid: int(count) * KILOWATT for bid, count in zip(bids, steps - trims, strict=True)},
        trims={bid.bid: int(count) * KILOWATT for bid, count in zip(bids, trims, strict=True)},
        sales={
            sale.offer: int(count) * KILOWATT for sale, count in zip(columns.sales, sale_steps, strict=True)
        },
    )


def _steps_below(mw: Floats) -> Floats:
    return np.floor((mw + SOLVER_NOISE_MW) / STEP_MW)


def _trims(*, use: Floats, excess: Floats, steps: Floats, may_rise: Flags) -> Floats:
    """The few steps off each award (or onto one that was rounded down) that remove every row's excess."""
    trims = np.zeros(len(steps))
    if excess.max(initial=0) <= WITHIN_LIMIT_MW:
        return trims
    heaviest = np.argsort(-use * (steps > 0), axis=1, kind="stable")[:, :CANDIDATES_PER_ROW]
    rising = np.flatnonzero(may_rise)
    falling = np.union1d(heaviest, rising)
    for allowed in (WITHIN_LIMIT_MW, UNAVOIDABLE_EXCESS_MW):
        program = Program(
            value=-np.r_[np.where(may_rise[falling], 1, 10), np.full(len(rising), 0.5)],  # spare full awards
            lower=np.zeros(len(falling) + len(rising)),
            upper=np.r_[np.minimum(steps[falling], MAX_TRIM_STEPS), np.ones(len(rising))],
            rows=sparse.csr_array(np.c_[-use[:, falling], use[:, rising]]),
            limits=(allowed - excess) / STEP_MW,
            equal=np.zeros(len(excess), dtype=bool),
        )
        with suppress(SolverFailedError):
            trims[falling], rises = np.split(whole_numbers(program), [len(falling)])
            trims[rising] -= rises
            return trims
    raise ClearingError(Message(gettext_noop("No awards in steps of 0.001 MW meet all the binding limits.")))
