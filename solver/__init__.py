"""The auction's mathematics: a frozen case in, a frozen and proven result out.

The tables are in `solver.case` and the parts of a result in `solver.result`. NumPy, SciPy and CVXPY load
only when something is cleared, so that web processes start fast.
"""

from collections.abc import Callable

from solver.case import Case
from solver.case_problems import Problem, find_problems
from solver.errors import ClearingError, InvalidCaseError
from solver.result import MonthResult, Result

__all__ = [
    "Case",
    "ClearingError",
    "InvalidCaseError",
    "MonthResult",
    "Problem",
    "Result",
    "clear",
    "clear_month",
    "find_problems",
]


def clear(case: Case, *, on_month: Callable[[MonthResult], object] | None = None) -> Result:
    """Clear every month, calling `on_month` after each. Raises `ClearingError` if one cannot be proven."""
    from solver.clearing import clear_months

    months = []
    for month in clear_months(case):
        months.append(month)
        if on_month:
            on_month(month)
    return Result(case_sha256=case.sha256(), months=tuple(months))


def clear_month(case: Case, month: str) -> MonthResult:
    """Clear one month, exactly as `clear` does."""
    from solver.clearing import clear_months

    return next(clear_months(case, only=month))
