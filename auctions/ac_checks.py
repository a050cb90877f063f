"""A run's complementary verification (D6.1, D6.2): running it, and reading it back."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

from auctions import call_terms
from auctions.models import Run
from auctions.results import case_of, cuts_of
from market import documents, networks
from market.models import Document
from solver import Result
from solver.ac import Verification, verify_awards


def verify(run: Run, result: Result) -> Iterator[Verification]:
    """Against the call's limits: a tightening leaves a margin below them, and does not move them."""
    called = call_terms.case_without_rights(run.auction, run.call.data)
    case = replace(case_of(run), lines=called.lines, groups=called.groups, area_limits=called.area_limits)
    ac_data = networks.ac_data(run.call.data.network)
    for month in result.months:
        uncut_mw = {cut.bid: cut.uncut_mw for cut in cuts_of(run).values() if cut.month == month.month}
        yield verify_awards(case=case.canonical(), result=month, ac_data=ac_data, uncut_mw=uncut_mw)


def worst_verdict(verifications: Iterable[Verification]) -> str:
    return max((verification.verdict for verification in verifications), key=Run.AcVerdict.values.index)


def verifications_of(run: Run) -> dict[str, Verification]:
    """By month. Empty if the verification has not been run."""
    return _stored(run.ac_report.pk, run.ac_report.sha256) if run.ac_report else {}


@lru_cache(maxsize=4)
def _stored(pk: int, sha256: str) -> dict[str, Verification]:
    months = documents.read_json(Document.objects.get(pk=pk))
    return {month["month"]: Verification.from_json(month) for month in months}
