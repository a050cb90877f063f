"""Run the checks of D6.2 and choose between passing, a cut (D6.3) and tighter limits (D6.4)."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_DOWN, Decimal

from solver.ac import scope
from solver.ac.checks import Checks, Study
from solver.ac.data import AcData
from solver.ac.islands import MonthGrid
from solver.ac.report import Verdict, Verification
from solver.case import Case, Right
from solver.result import KILOWATT
from tables.messages import Message, gettext_noop

# D6.3 allows up to 10%.
_CUTS_PERCENT = [Decimal(hundredths).scaleb(-2) for hundredths in range(1, 1001)]

_CONCLUSIONS: dict[Verdict, str] = {
    "passed": gettext_noop("The awards meet every condition that was checked (D6.2)."),
    "cut": gettext_noop("Cutting every new award by %(percent)s%% clears all violations (D6.3)."),
    "tighten": gettext_noop(
        "A cut of 10%% does not clear the violations. Tighten the limits and clear the auction again (D6.4)."
    ),
    "unverified": gettext_noop(
        "The awards could not be verified: the AC load flow does not converge, with or without them."
    ),
}


def verify(
    *,
    case: Case,
    month: str,
    awarded: Sequence[Right],
    existing: Sequence[Right],
    ac_data: AcData | None,
    uncut_mw: Mapping[str, Decimal],
) -> Verification:
    awarded, existing = _flowing(awarded), _flowing(existing)
    rights = [*awarded, *existing]
    grid = MonthGrid(case=case, month=month, rights=rights, ac_data=ac_data)
    empty = grid.ac_flows([])
    before = grid.ac_flows(existing) if existing else empty
    study = Study(case, month, grid, existing, empty, before, has_ac_data=ac_data is not None)
    checks = Checks(study, awarded)

    verdict: Verdict = "unverified" if checks.unsolved else "passed"
    cut = None
    if checks.violations:
        cut = _least_cut(study, awarded, uncut_mw)
        verdict = "tighten" if cut is None else "cut"
    return Verification(
        month=month,
        verdict=verdict,
        cut_percent=cut,
        conclusion=Message(_CONCLUSIONS[verdict], {} if cut is None else {"percent": str(cut)}),
        converged=not checks.unsolved,
        has_ac_data=study.has_ac_data,
        lines=checks.lines,
        groups=checks.groups,
        deliveries=checks.deliveries,
        losses=checks.losses,
        violations=tuple(checks.violations),
        remarks=tuple(checks.remarks),
        checked=tuple(scope.checked(study, checks)),
        not_checked=tuple(scope.not_checked(study, checks, rights)),
        assumptions=tuple(scope.assumptions(study)),
    )


def _flowing(rights: Sequence[Right]) -> list[Right]:
    return sorted((right for right in rights if right.mw or right.loss_mw), key=lambda right: right.right)


def _least_cut(study: Study, awarded: Sequence[Right], uncut_mw: Mapping[str, Decimal]) -> Decimal | None:
    """By bisection: with no awards nothing is violated, so a deeper cut never does harm."""

    def clears(percent: Decimal) -> bool:
        cut = [_cut_right(right, percent, uncut_mw.get(right.right)) for right in awarded]
        return not Checks(study, cut).violations

    if not clears(_CUTS_PERCENT[-1]):
        return None
    return _CUTS_PERCENT[bisect_left(_CUTS_PERCENT, True, hi=len(_CUTS_PERCENT) - 1, key=clears)]


def _cut_right(right: Right, percent: Decimal, uncut_mw: Decimal | None) -> Right:
    """An award that was cut before can lose only the rest of its 10%."""
    mw = _cut(right.mw, percent)
    if uncut_mw is not None:
        least = (uncut_mw * (100 - _CUTS_PERCENT[-1]) / 100).quantize(KILOWATT, ROUND_CEILING)
        if mw < least:
            return replace(right, mw=least, loss_mw=right.loss_mw * least / right.mw)
    return replace(right, mw=mw, loss_mw=_cut(right.loss_mw, percent))


def _cut(mw: Decimal, percent: Decimal) -> Decimal:
    """What is left to publish.

    >>> _cut(Decimal("33.333"), Decimal("2.50"))
    Decimal('32.499')
    """
    return (mw * (100 - percent) / 100).quantize(KILOWATT, ROUND_DOWN)
