"""Clear an auction month by month: build the model, solve it, prove the solution, and price it."""

from collections.abc import Callable, Iterator
from functools import lru_cache

from solver.case import Case
from solver.case_problems import find_problems
from solver.errors import ClearingError, InvalidCaseError
from solver.model import MonthModel
from solver.network import Network
from solver.optimality import assess
from solver.prices import with_limits_priced_first
from solver.publication import month_result
from solver.reduced import solve_reduced
from solver.result import MonthResult
from solver.whole import solve_whole
from tables.messages import Message, gettext_noop


def clear_months(case: Case, *, only: str | None = None) -> Iterator[MonthResult]:
    if problems := find_problems(case):
        raise InvalidCaseError(problems)
    if only is not None and only not in case.months:
        raise ClearingError(
            Message(gettext_noop("%(month)s is not a month of this auction."), {"month": only})
        )
    case = case.canonical()
    network_without = networks_of(case)
    for month in case.months if only is None else (only,):
        try:
            yield _clear(MonthModel(case, month, network_without))
        except ClearingError as error:
            text = gettext_noop("%(month)s could not be cleared. %(reason)s")
            raise ClearingError(Message(text, {"month": month, "reason": error.message})) from error


def networks_of(case: Case) -> Callable[[frozenset[str]], Network]:
    """The case's network without some lines. Months with the same outages share its factorisation."""

    @lru_cache(maxsize=2 * (1 + len(case.contingencies)))
    def network_without(lines: frozenset[str]) -> Network:
        return Network(
            nodes=(node.node for node in case.nodes),
            lines=(line for line in case.lines if line.line not in lines),
            reference_node=case.settings.reference_node,
        )

    return network_without


def _clear(model: MonthModel) -> MonthResult:
    reduced = solve_reduced(model)
    found = reduced or solve_whole(model)
    solution = with_limits_priced_first(model, found.solution, found.flows, found.prices)
    if solution is not found.solution:
        found = assess(model, solution)
    if found.proven:
        return month_result(model, found, method="reduced" if reduced else "whole")
    text = gettext_noop(
        "The best solution found is not proven: it misses a constraint by %(violation)s MW and has an "
        "optimality gap of US$ %(gap)s. Check the network for extreme reactances or resistances."
    )
    raise ClearingError(
        Message(text, {"violation": f"{found.violation_mw:.2g}", "gap": f"{found.gap_usd:.2g}"})
    )
