"""The one place where an LP goes through CVXPY to HiGHS."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import cvxpy as cp
import numpy as np
from scipy import sparse

from solver.errors import ClearingError
from solver.network import Flags, Floats
from tables.messages import Message, gettext_noop

Options = Mapping[str, str | float]

# One thread: HiGHS cannot change the count later, and its threads can hang after a fork.
ALWAYS: Options = {"threads": 1, "small_matrix_value": 1e-11}
# A row that existing rights fill exactly can look infeasible at the tight tolerances, or to the presolver.
ATTEMPTS: tuple[Options, ...] = (
    {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9},
    {"primal_feasibility_tolerance": 1e-7, "dual_feasibility_tolerance": 1e-7, "presolve": "off"},
)
LARGEST_VALUE_BITS = 10  # HiGHS fails on costs of hundreds of millions, so they are scaled to about 1,000
VISIBLE_SHARE = 1e-9  # of the largest value


class SolverFailedError(ClearingError):
    pass


@dataclass(frozen=True)
class Program:
    """Maximise value·x, where rows·x ≤ limits (or = where `equal`) and lower ≤ x ≤ upper."""

    value: Floats
    lower: Floats
    upper: Floats
    rows: sparse.csr_array
    limits: Floats
    equal: Flags


def maximise(program: Program, **options: str | float) -> tuple[Floats, Floats]:
    """An optimal x, and for each row what one more unit of its limit would add to the objective."""
    if not len(program.value):
        return np.zeros(0), np.zeros(len(program.limits))
    x, duals = _scaled_optimum(program, options)
    margins = program.value - duals @ program.rows
    valued = program.value != 0
    forgone = margins[valued] * (np.where(margins > 0, program.upper, program.lower) - x)[valued]
    if np.any(forgone > 1e-3 * abs(program.value[valued])):
        with suppress(SolverFailedError):  # the first optimum still stands, and the proof will judge it
            return _refined(program, x, duals, options)
    return x, duals


def _refined(program: Program, x: Floats, duals: Floats, options: Options) -> tuple[Floats, Floats]:
    """Let in values too small to be seen beside the largest, as a zero bid is beside one of millions.

    What the large values decided is held fixed, and the rest is solved again on its own scale.
    """
    visible = VISIBLE_SHARE * abs(program.value).max()
    held = program.equal | (duals * abs(program.rows).max(axis=1).toarray().ravel() > visible)
    margins = program.value - (duals * held) @ program.rows
    decided = abs(margins) > np.maximum(visible, 2 * abs(program.value) * (abs(program.value) < visible))
    rest = replace(
        program,
        value=margins * ~decided,
        lower=np.where(decided, x, program.lower),
        upper=np.where(decided, x, program.upper),
        equal=held,
    )
    x, correction = _scaled_optimum(rest, options)
    duals = duals * held + correction
    return x, np.where(program.equal, duals, np.maximum(duals, 0))


def _scaled_optimum(program: Program, options: Options) -> tuple[Floats, Floats]:
    scale = 2.0 ** (LARGEST_VALUE_BITS - np.frexp(abs(program.value).max())[1])  # a power of two is exact
    x = cp.Variable(len(program.value), bounds=[program.lower, program.upper])
    duals = np.zeros(len(program.limits))
    for rows, constraint in _solve(replace(program, value=program.value * scale), x, options):
        duals[rows] = constraint.dual_value / scale
    return np.asarray(x.value), np.where(program.equal, duals, np.maximum(duals, 0))


def whole_numbers(program: Program) -> Floats:
    """A good x of whole numbers, not always the best."""
    x = cp.Variable(len(program.value), bounds=[program.lower, program.upper], integer=True)
    _solve(program, x, {"mip_rel_gap": 0.9, "mip_max_nodes": 10_000})
    return np.round(np.asarray(x.value))


def _solve(program: Program, x: cp.Variable, options: Options) -> list[tuple[Flags, cp.Constraint]]:
    blocks: list[tuple[Flags, cp.Constraint]] = []
    if (rows := program.equal).any():
        blocks.append((rows, program.rows[rows] @ x == program.limits[rows]))
    if (rows := ~program.equal).any():
        blocks.append((rows, program.rows[rows] @ x <= program.limits[rows]))
    problem = cp.Problem(cp.Minimize(-program.value @ x), [constraint for _, constraint in blocks])
    for attempt in ATTEMPTS:
        try:
            with warnings.catch_warnings(action="ignore"):  # the status says the same
                problem.solve(
                    solver=cp.HIGHS, warm_start=False, highs_options={**attempt, **options, **ALWAYS}
                )
            status = problem.status
        except (cp.SolverError, ValueError):  # CVXPY raises ValueError for a status that it does not know
            status = cp.SOLVER_ERROR
        if status == cp.OPTIMAL:
            return blocks
    text = gettext_noop("HiGHS did not solve the linear program (status: %(status)s).")
    raise SolverFailedError(Message(text, {"status": status}))
