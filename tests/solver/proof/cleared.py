"""Cleared cases, and ways to forge their results."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from solver import clear
from solver.case_tables import read_case
from solver.proof import certify, check

CASES = Path(__file__).resolve().parents[2] / "cases"


@cache
def cleared(name):
    case = read_case(CASES / name)
    return case, clear(case)


def failed_checks(case, result):
    """What the checker rejects when a forger has made every hash match."""
    result = replace(result, case_sha256=case.sha256())
    return {item.code for item in check(case, result, certify(case, result)).checks if not item.passed}


def changed(record, path, value):
    """A copy with the field at a path such as "awards.0.mw" replaced, or passed through a function."""
    if not path:
        return value(record) if callable(value) else value
    step, _, rest = path.partition(".")
    if isinstance(record, tuple):
        at = int(step)
        return (*record[:at], changed(record[at], rest, value), *record[at + 1 :])
    if isinstance(record, dict):
        return {**record, step: changed(record.get(step), rest, value)}
    return replace(record, **{step: changed(getattr(record, step), rest, value)})
