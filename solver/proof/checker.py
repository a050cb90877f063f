"""Running every check, and turning whatever goes wrong into a failed one."""

import json
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

import numpy as np

from solver.case import Case
from solver.proof.awards import check_awards, check_payments, published_mw, untrimmed_mw
from solver.proof.certificate import VERSION, Certificate, result_sha256
from solver.proof.cuts import check_cuts, without_cuts
from solver.proof.explanations import check_explanations
from solver.proof.feasibility import broken_limits, check_feasibility, check_ties
from solver.proof.figures import check_figures, incomplete
from solver.proof.optimality import check_duals, check_optimality, relative_gap
from solver.proof.program import Auction, Program
from solver.proof.solution import Allocation, Prices
from solver.proof.tolerances import PUBLISHED_EXCESS_MW
from solver.proof.verdict import CHECK_NAMES, Check, Verdict, mismatch
from solver.result import MonthResult, Result
from tables.messages import Message, gettext_noop

MOST_FAILURES = 20
NOT_CHECKED = Message(gettext_noop("This could not be checked, because the content is malformed."))
MONTHLY_CHECKS = [code for code in CHECK_NAMES if code not in ("content", "hashes")]
# What absent, mistyped or absurd content raises on its way through dictionaries, Decimal, NumPy and SciPy.
MALFORMED = (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError)


class _Findings:
    def __init__(self) -> None:
        self.failures: dict[str, list[Message]] = {code: [] for code in CHECK_NAMES}
        self.gaps: dict[str, float] = {}

    def add(self, code: str, failures: Iterable[Message], month: str | None = None) -> None:
        room = MOST_FAILURES - len(self.failures[code])
        with self.guarding([code], month):
            for failure in islice(failures, max(room, 0)):
                self.failures[code].append(_in_month(failure, month))

    def skip(self, codes: Iterable[str]) -> None:
        for code in codes:
            self.failures[code] = self.failures[code] or [NOT_CHECKED]

    @contextmanager
    def guarding(self, codes: list[str], month: str | None = None) -> Iterator[None]:
        try:
            with np.errstate(all="raise", under="ignore"):
                yield
        except MALFORMED as error:
            cause = f"{type(error).__name__}: {error}"[:200]
            message = Message(gettext_noop("The content cannot be used (%(cause)s)."), {"cause": cause})
            self.failures["content"].append(_in_month(message, month))
            self.skip(codes)

    def verdict(self) -> Verdict:
        return Verdict(tuple(Check(code, tuple(found)) for code, found in self.failures.items()), self.gaps)


def verify(case: Case, result: Result, certificate: Certificate) -> Verdict:
    findings = _Findings()
    findings.add("hashes", _check_hashes(case, result, certificate))
    findings.add("content", _check_content(case, result, certificate))
    if findings.failures["content"]:
        findings.skip(MONTHLY_CHECKS)
        return findings.verdict()
    findings.add("cuts", check_cuts(result, certificate))
    with findings.guarding(MONTHLY_CHECKS):
        auction = Auction(case)
        for month, uncut in zip(result.months, without_cuts(result, certificate).months, strict=True):
            with findings.guarding(MONTHLY_CHECKS, month.month):
                _check_month(findings, Program(auction, month.month), uncut, month)
    return findings.verdict()


def _check_month(findings: _Findings, program: Program, uncut: MonthResult, final: MonthResult) -> None:
    allocation, prices = Allocation(program, uncut.proof), Prices(program, uncut.proof)
    volumes = [allocation.mw, published_mw(uncut), untrimmed_mw(allocation, uncut), published_mw(final)]
    exact, published, untrimmed, cut = program.left_sides(volumes, allocation.loss_mw, allocation.line_losses)
    gap = relative_gap(program, allocation, prices)
    if math.isfinite(gap):
        findings.gaps[uncut.month] = gap
    # A cut to a counterflow takes away relief that other awards rely on.
    limits = np.where(cut > published, allocation.right_sides, np.inf)
    for code, failures in (
        ("feasibility", check_feasibility(program, allocation, exact)),
        ("optimality", check_optimality(program, prices, gap)),
        ("duals", check_duals(program, allocation, prices)),
        ("ties", check_ties(program, allocation)),
        ("awards", check_awards(program, allocation, uncut, published, untrimmed)),
        ("payments", check_payments(program, allocation, prices, uncut)),
        ("figures", check_figures(program, allocation, prices, uncut, exact)),
        ("figures", check_explanations(program, allocation, prices, uncut)),
        ("cuts", map(_after_cuts, broken_limits(program, cut, limits, PUBLISHED_EXCESS_MW))),
    ):
        findings.add(code, failures, uncut.month)


def _check_hashes(case: Case, result: Result, certificate: Certificate) -> Iterator[Message]:
    tables = case.table_hashes()
    for table in sorted({*tables, *certificate.table_sha256}):
        if certificate.table_sha256.get(table) != tables.get(table):
            yield Message(
                gettext_noop("The table %(table)s is not the one that was certified."),
                {"table": "auction" if table == "settings" else table},
            )
    if not result.case_sha256 == certificate.case_sha256 == case.sha256():
        yield Message(gettext_noop("The result and the certificate are not both for this case."))
    if certificate.result_sha256 != result_sha256(result):
        yield Message(gettext_noop("The result is not the one that was certified."))


def _check_content(case: Case, result: Result, certificate: Certificate) -> Iterator[Message]:
    json.dumps(certificate.to_json(), allow_nan=False)  # raises on NaN and infinity
    if certificate.version != VERSION:
        yield mismatch("version", "certificate.json", certificate.version, VERSION)
    if tuple(month.month for month in result.months) != case.months or {*certificate.months} != {
        *case.months
    }:
        yield incomplete("months")
        return
    bids, offers = sorted(bid.bid for bid in case.bids), sorted(sale.offer for sale in case.sales)
    for month in result.months:
        proof = certificate.months[month.month]
        if month.proof != proof:
            yield _in_month(
                Message(gettext_noop("The result's proof is not the certificate's.")), month.month
            )
        if not [award.bid for award in month.awards] == sorted(proof.bids) == bids:
            yield _in_month(incomplete("awards"), month.month)
        if not [sale.offer for sale in month.sales] == sorted(proof.sales) == offers:
            yield _in_month(incomplete("sales"), month.month)


def _after_cuts(failure: Message) -> Message:
    return Message(
        gettext_noop("%(failure)s The cuts remove a counterflow: cut the awards that rely on it too."),
        {"failure": failure},
    )


def _in_month(failure: Message, month: str | None) -> Message:
    if month is None:
        return failure
    return Message(gettext_noop("In %(month)s: %(failure)s"), {"month": month, "failure": failure})
