"""The rest of what a month publishes: totals, nodal prices, flows, binding constraints and warnings."""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.proof.grid import Array
from solver.proof.program import Program
from solver.proof.solution import Allocation, Prices
from solver.proof.tolerances import (
    FEASIBILITY_MW,
    HALF_KILOWATT,
    NOISE,
    PRICE_USD_PER_MW,
    above,
    rounded,
    rounds_to,
)
from solver.proof.verdict import mismatch
from solver.result import CENT, KILOWATT, MonthResult
from tables.messages import Message, gettext_noop

WARNING_THRESHOLD_MW = 0.005
BINDING_ROOM_MW = 0.001


def check_figures(
    program: Program, allocation: Allocation, prices: Prices, month: MonthResult, left_sides: Array
) -> Iterator[Message]:
    yield from _totals(program, allocation, month)
    yield from _node_prices(program, prices, month)
    yield from _flows(program, allocation, month)
    yield from _binding(program, allocation, prices, month, left_sides)
    yield from _warnings(program, allocation, month)


def differences(
    field: str,
    names: Sequence[str | Message],
    published: Sequence[float],
    expected: Array,
    tolerance: Array | float,
) -> Iterator[Message]:
    for at in above(abs(np.array(published, dtype=float) - expected), tolerance):
        yield mismatch(field, names[at], published[at], round(float(expected[at]), 6))


def _excess_losses(program: Program, allocation: Allocation) -> float:
    return max(float((allocation.line_losses - program.curve(allocation.flows)).sum()), 0.0)


def _totals(program: Program, allocation: Allocation, month: MonthResult) -> Iterator[Message]:
    for field, value, noise, last_digit in (
        ("objective_usd", allocation.objective, 1e-13 * program.amount.sum(), CENT),
        ("losses_mw", allocation.line_losses.sum(), NOISE, KILOWATT),
        ("excess_losses_mw", _excess_losses(program, allocation), FEASIBILITY_MW, KILOWATT),
    ):
        if not rounds_to(getattr(month, field), value, noise, last_digit):
            yield mismatch(field, month.month, getattr(month, field), rounded(value, last_digit))


def _node_prices(program: Program, prices: Prices, month: MonthResult) -> Iterator[Message]:
    rows = sorted(month.node_prices, key=lambda row: row.node)
    names = [row.node for row in rows]
    if names != list(program.grid.nodes):
        yield incomplete("node_prices")
        return
    for field, expected in (("pn_usd_per_mw", prices.pn), ("pon_usd_per_mw", prices.pon)):
        tolerance = PRICE_USD_PER_MW + 10 * prices.noise_per_mw
        yield from differences(field, names, [getattr(row, field) for row in rows], expected, tolerance)


def _flows(program: Program, allocation: Allocation, month: MonthResult) -> Iterator[Message]:
    rows = sorted(month.flows, key=lambda row: row.line)
    names, live = [row.line for row in rows], program.base.in_service
    if names != [line for line, in_service in zip(program.grid.lines, live, strict=True) if in_service]:
        yield incomplete("flows")
        return
    for field, expected in (("flow_mw", allocation.flows), ("loss_mw", allocation.line_losses)):
        published = [getattr(row, field) for row in rows]
        yield from differences(field, names, published, expected[live], HALF_KILOWATT + FEASIBILITY_MW)


def _binding(
    program: Program, allocation: Allocation, prices: Prices, month: MonthResult, left_sides: Array
) -> Iterator[Message]:
    rows = [program.row_of(entry.constraint) for entry in month.binding]
    labels = [entry.constraint.label for entry in month.binding]
    if len(set(rows)) < len(rows) or set(above(prices.row_duals, PRICE_USD_PER_MW)) - set(rows):
        yield incomplete("binding")
    for at in above(allocation.right_sides[rows] - left_sides[rows], BINDING_ROOM_MW):
        yield Message(
            gettext_noop("%(constraint)s is listed as binding, but has room."), {"constraint": labels[at]}
        )
    use = left_sides + program.existing
    use[program.net_rows] = left_sides[program.net_rows]
    for field, expected, tolerance in (
        ("use_mw", use, HALF_KILOWATT + FEASIBILITY_MW),
        ("existing_mw", program.existing, HALF_KILOWATT + FEASIBILITY_MW),
        ("limit_mw", program.stated, HALF_KILOWATT),
        ("shadow_price_usd_per_mw", prices.row_duals, PRICE_USD_PER_MW),
    ):
        published = [getattr(entry, field) for entry in month.binding]
        yield from differences(field, labels, published, expected[rows], tolerance)


def _warnings(program: Program, allocation: Allocation, month: MonthResult) -> Iterator[Message]:
    """Each kind of warning is given when its cause is there, and only then. Its wording is not checked."""
    over = program.existing - program.stated
    causes_mw = {
        "firm_capacity_exceeded": over[program.firm_rows].max(initial=0),
        "area_limit_exceeded": over[program.area_rows].max(initial=0),
        "limit_raised": over[program.net_rows].max(initial=0),
        "loss_shortfall": allocation.shortfalls.max(initial=0),
        "excess_losses": _excess_losses(program, allocation),
    }
    # A cause that rounds to the threshold may be reported or not.
    due = {
        code: bool(mw > WARNING_THRESHOLD_MW)
        for code, mw in causes_mw.items()
        if abs(mw - WARNING_THRESHOLD_MW) > HALF_KILOWATT
    }
    due["payment_capped"] = any(award.explanation.uncapped_payment_usd is not None for award in month.awards)
    due["bid_across_split"] = not program.connected[program.is_bid].all()
    split = np.any([~program.held.connected(state) for state in program.states.values()], axis=0)
    due["right_across_split"] = bool(split.any())
    given = {warning.code for warning in month.warnings}
    for code, is_due in due.items():
        if is_due and code not in given:
            yield Message(gettext_noop("The warning %(code)s is missing."), {"code": code})
        if not is_due and code in given:
            yield Message(gettext_noop("The warning %(code)s has no cause."), {"code": code})


def incomplete(field: str) -> Message:
    return Message(
        gettext_noop("The list %(field)s does not have one entry for each item."), {"field": field}
    )
