"""The worker's side of a run: clear or cut, have the independent checker verify it, and verify it in AC."""

import logging
from collections.abc import Callable
from itertools import count
from typing import Any

from django.utils.translation import gettext_noop

import solver
from auctions import ac_checks
from auctions.models import Run
from auctions.notices import log, with_role
from auctions.results import case_of, cuts_of, result_of
from auctions.runs import CLEARING_JOB
from market import documents, job_parts, jobs
from market.models import STAFF, Job, Role
from market.notifications import notify
from market.wording import message
from solver import proof
from solver.ac import Verification
from solver.bundle import bundle_zip

CLEAR_MONTH, VERIFY_MONTH = "auctions.clear_month", "auctions.verify_month"

logger = logging.getLogger(__name__)


@jobs.handler(CLEARING_JOB)
def clear_run(run_id: int, report: jobs.Progress) -> Callable[[], None]:
    run, job = Run.objects.get(pk=run_id), Job.objects.get(kind=CLEARING_JOB, subject_id=run_id)
    case = case_of(run)
    if case.sha256() != run.snapshot_sha256:
        raise jobs.JobError(message(gettext_noop("The snapshot no longer matches its hash.")))
    months = len(case.months)
    steps = 2 * months + 1
    if run.cut_from:
        result, certificate = _cut(run, case)
    else:
        outcomes = job_parts.spread(
            job=job,
            kind=CLEAR_MONTH,
            given={month: month for month in case.months},
            on_progress=lambda done: report(done, steps),
        )
        result = solver.Result(run.snapshot_sha256, tuple(map(solver.MonthResult.from_json, outcomes)))
        certificate = proof.certify(case, result)
    verdict = proof.check(case, result, certificate)
    bundle = bundle_zip(case, result, certificate)
    report(months + 1, steps)
    verifications = []
    if verdict.passed:
        outcomes = job_parts.spread(
            job=job,
            kind=VERIFY_MONTH,
            given={month.month: month.to_json() for month in result.months},
            on_progress=lambda done: report(months + 1 + done, steps),
        )
        verifications = [Verification.from_json(outcome) for outcome in outcomes]
        report(steps, steps)
    else:
        logger.error("Run %s failed the independent check: %s", run, verdict.failures[0])

    def save() -> None:
        name = f"{run.auction}-{run.number}"
        run.result = documents.store_json(name=f"{name}-result.json", content=result.to_json())
        run.bundle = documents.store(name=f"{name}.zip", content=bundle, content_type="application/zip")
        run.verdict, run.is_proven = verdict.to_json(), verdict.passed
        run.result_sha256 = certificate.result_sha256
        if verifications:
            content = [verification.to_json() for verification in verifications]
            run.ac_report = documents.store_json(name=f"{name}-ac.json", content=content)
            run.ac_verdict = ac_checks.worst_verdict(verifications)
        run.save(
            update_fields=[
                "result",
                "bundle",
                "verdict",
                "is_proven",
                "result_sha256",
                "ac_report",
                "ac_verdict",
            ]
        )
        _announce(run, run.bundle.sha256)

    return save


@job_parts.computation(CLEAR_MONTH)
def clear_month(run_id: int, month: str) -> dict[str, Any]:
    try:
        return solver.clear_month(case_of(Run.objects.get(pk=run_id)), month).to_json()
    except solver.ClearingError as error:
        raise jobs.JobError(error.message) from error


@job_parts.computation(VERIFY_MONTH)
def verify_month(run_id: int, month: dict[str, Any]) -> dict[str, Any]:
    run = Run.objects.get(pk=run_id)
    result = solver.Result(run.snapshot_sha256, (solver.MonthResult.from_json(month),))
    (verification,) = ac_checks.verify(run, result)
    return verification.to_json()


def cleared(case: solver.Case, *, on_month: Callable[[int], None]) -> solver.Result:
    """Clear inside a job. `on_month` is told how many months are done."""
    done = count(1)
    try:
        return solver.clear(case, on_month=lambda _: on_month(next(done)))
    except solver.ClearingError as error:
        raise jobs.JobError(error.message) from error


def _cut(run: Run, case: solver.Case) -> tuple[solver.Result, proof.Certificate]:
    uncut, cuts = result_of(run.lineage[0]), list(cuts_of(run).values())
    try:
        return proof.apply_cuts(case, uncut, proof.certify(case, uncut), cuts=cuts, reason=run.cut_reason)
    except proof.CutError as error:
        text = gettext_noop("The independent check refused the cuts: %(cause)s")
        raise jobs.JobError(message(text, cause=error.messages[0])) from error


def _announce(run: Run, bundle_sha256: str) -> None:
    proven = gettext_noop("Run %(number)s of %(auction)s is cleared and passed the independent check")
    unproven = gettext_noop("Run %(number)s of %(auction)s failed the independent check")
    subject = message(proven if run.is_proven else unproven, number=run.number, auction=run.auction)
    if run.has_violations:
        body = message(gettext_noop("The complementary verification found violations (D6.2)."))
        notify(users=with_role(*STAFF), subject=subject, body=body, url=run.get_absolute_url())
    elif run.is_proven:
        body = message(gettext_noop("An approver who did not start it can now publish it."))
        notify(users=with_role(Role.APPROVER), subject=subject, body=body, url=run.get_absolute_url())
    details = {"bundle": bundle_sha256, "ac_verdict": run.ac_verdict}
    log(None, "run.cleared", subject, auction=run.auction, subject=run, details=details)
