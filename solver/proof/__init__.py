"""The certificate of a result, and a checker for it.

The checker states the LP again from docs/model.md. It shares only the dataclasses of the case and the result
with the clearing and calls no LP solver, so an error would have to be made twice to go unseen. NumPy and
SciPy load with the first check.
"""

from collections.abc import Sequence

from solver.case import Case
from solver.proof.certificate import Certificate, Cut, RecordedCut, certify
from solver.proof.cuts import CutError, with_cuts
from solver.proof.verdict import Check, Verdict
from solver.result import Result

__all__ = [
    "Certificate",
    "Check",
    "Cut",
    "CutError",
    "RecordedCut",
    "Verdict",
    "apply_cuts",
    "certify",
    "check",
]


def check(case: Case, result: Result, certificate: Certificate) -> Verdict:
    """Verify a result. Content that is malformed fails a check; it never raises."""
    from solver.proof.checker import verify

    return verify(case, result, certificate)


def apply_cuts(
    case: Case, result: Result, certificate: Certificate, *, cuts: Sequence[Cut], reason: str
) -> tuple[Result, Certificate]:
    """Cut awards by up to 10% (D6.3). `cuts` replaces any earlier ones. Raises `CutError` if refused."""
    # Cutting issues new hashes, which must not make a result that fails look sound.
    if not (verdict := check(case, result, certificate)).passed:
        raise CutError(verdict.failures)
    result, certificate = with_cuts(result, certificate, cuts=cuts, reason=reason)
    if not (verdict := check(case, result, certificate)).passed:
        raise CutError(verdict.failures)
    return result, certificate
