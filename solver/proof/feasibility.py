"""The claimed allocation is a solution of the whole LP."""

from collections.abc import Iterator

import numpy as np

from solver.proof.grid import Array
from solver.proof.program import Program
from solver.proof.solution import Allocation
from solver.proof.tolerances import FEASIBILITY_MW, SHARE, above
from solver.proof.verdict import figure, mismatch
from tables.messages import Message, gettext_noop


def check_feasibility(program: Program, allocation: Allocation, left_sides: Array) -> Iterator[Message]:
    yield from _bounds(program, allocation)
    yield from _existing_rights(program, allocation)
    yield from broken_limits(program, left_sides, allocation.right_sides, FEASIBILITY_MW)
    yield from _losses(program, allocation)


def check_ties(program: Program, allocation: Allocation) -> Iterator[Message]:
    """3.2.1 c: tied bids have the same α and the same ψ."""
    ties = program.auction.ties
    first = np.unique(ties, return_index=True)[1][ties]
    bids = np.arange(len(ties))
    apart = sum(abs(shares[bids] - shares[first]) for shares in (allocation.share, allocation.loss_share))
    for bid in above(np.asarray(apart), SHARE):
        yield Message(
            gettext_noop("Bids %(first)s and %(second)s are tied, but win different shares."),
            {"first": program.names[first[bid]], "second": program.names[bid]},
        )


def broken_limits(
    program: Program, left_sides: Array, right_sides: Array, tolerance: float
) -> Iterator[Message]:
    """(4), (4.1) and (8)."""
    excess = left_sides - right_sides
    for row in above(excess, tolerance):
        yield Message(
            gettext_noop("%(constraint)s is exceeded by %(mw)s MW."),
            {"constraint": program.constraint_at(row).label, "mw": figure(round(float(excess[row]), 6))},
        )


def _bounds(program: Program, allocation: Allocation) -> Iterator[Message]:
    """(7) and (9) to (12), in MW. A trade across a split, or on a right not in force, gets nothing."""
    share, loss_share = allocation.share, allocation.loss_share
    most_loss_share = np.where(program.is_bid & (program.loss_mw == 0), 0, share)
    outside = np.max([-share, share - program.open, -loss_share, loss_share - most_loss_share], axis=0)
    for trade in above(outside * program.trades.mw, FEASIBILITY_MW):
        yield Message(
            gettext_noop("The share awarded to %(name)s is outside its bounds."),
            {"name": program.names[trade]},
        )


def _existing_rights(program: Program, allocation: Allocation) -> Iterator[Message]:
    """Shortfalls and raised limits loosen the LP, so they must be just what existing rights need."""
    needed = program.baseline.shortfalls
    for island in above(abs(allocation.shortfalls - needed), FEASIBILITY_MW):
        yield mismatch(
            "shortfall_mw", _island_name(program, island), allocation.shortfalls[island], needed[island]
        )
    rows = np.flatnonzero(np.isfinite(program.stated))
    claimed, allowed = allocation.right_sides[rows], program.right_sides[rows]
    for at in above(abs(claimed - allowed), FEASIBILITY_MW):
        yield mismatch(
            "raised_limit_mw", program.constraint_at(int(rows[at])).label, claimed[at], allowed[at]
        )


def _losses(program: Program, allocation: Allocation) -> Iterator[Message]:
    """(2) and (6)."""
    booked, caused = allocation.line_losses, program.curve(allocation.flows)
    lines = list(program.grid.lines)
    for line in above(np.where(program.curve.books, caused - booked, abs(booked)), FEASIBILITY_MW):
        yield mismatch("line_losses_mw", lines[line], booked[line], caused[line])
    supplied = program.base.by_island(program.trades.source, program.sign * allocation.loss_mw)
    supplied += program.held_losses + allocation.shortfalls
    total = program.base.by_island(program.grid.start, booked)
    for island in above(abs(total - supplied), FEASIBILITY_MW):
        yield Message(
            gettext_noop(
                "The island of node %(node)s has %(losses)s MW of losses, but %(supplied)s MW to cover them."
            ),
            {
                "node": _island_name(program, island),
                "losses": figure(total[island]),
                "supplied": figure(supplied[island]),
            },
        )


def _island_name(program: Program, island: int) -> str:
    return list(program.grid.nodes)[program.base.references[island]]
