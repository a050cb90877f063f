"""The one place where an LP goes through CVXPY to HiGHS."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from scipy import sparse

from solver.errors import ClearingError
from solver.network import Flags, Floats
from tables.messages import Message, gettext_noop

# One thread: HiGHS cannot change the count later, and its threads can hang after a fork.
OPTIONS = {"threads": 1, "primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}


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
    duals = np.zeros(len(program.limits))
    if not len(program.value):
        return np.zeros(0), duals
    x = cp.Variable(len(program.value), bounds=[program.lower, program.upper])
    for rows, constraint in _solve(program, x, options):
        duals[rows] = constraint.dual_value
    return np.asarray(x.value), np.where(program.equal, duals, np.maximum(duals, 0))


def whole_numbers(program: Program) -> Floats:
    """A good x of whole numbers, not always the best."""
    x = cp.Variable(len(program.value), bounds=[program.lower, program.upper], integer=True)
    _solve(program, x, {"mip_rel_gap": 0.9, "mip_max_nodes": 10_000})
    return np.round(np.asarray(x.value))


def _solve(
    program: Program, x: cp.Variable, options: Mapping[str, str | float]
) -> list[tuple[Flags, cp.Constraint]]:
    blocks: list[tuple[Flags, cp.Constraint]] = []
    if (rows := program.equal).any():
        blocks.append((rows, program.rows[rows] @ x == program.limits[rows]))
    if (rows := ~program.equal).any():
        blocks.append((rows, program.rows[rows] @ x <= program.limits[rows]))
    problem = cp.Problem(cp.Minimize(-program.value @ x), [constraint for _, constraint in blocks])
    try:
        with warnings.catch_warnings(action="ignore"):  # the status says the same
            problem.solve(solver=cp.HIGHS, highs_options={**OPTIONS, **options})
        status = problem.status
    except (cp.SolverError, ValueError):  # CVXPY raises ValueError for a status that it does not know
        status = cp.SOLVER_ERROR
    if status != cp.OPTIMAL:
        text = gettext_noop("HiGHS did not solve the linear program (status: %(status)s).")
        raise SolverFailedError(Message(text, {"status": status}))
    return blocks
