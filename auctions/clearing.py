"""The worker's side of a run: clear the snapshot, and have the independent checker verify the result."""

import logging
from collections.abc import Callable
from itertools import count

from django.utils.translation import gettext_noop

import solver
from auctions.models import Run
from auctions.notices import log, with_role
from auctions.results import case_of
from auctions.runs import CLEARING_JOB
from market import documents, jobs
from market.models import Role
from market.notifications import notify
from market.wording import message
from solver import proof
from solver.bundle import bundle_zip

logger = logging.getLogger(__name__)


@jobs.handler(CLEARING_JOB)
def clear_run(run_id: int, report: jobs.Progress) -> Callable[[], None]:
    run = Run.objects.get(pk=run_id)
    case = case_of(run)
    if case.sha256() != run.snapshot_sha256:
        raise jobs.JobError(message(gettext_noop("The snapshot no longer matches its hash.")))
    steps, done = len(case.months) + 1, count(1)
    try:
        result = solver.clear(case, on_month=lambda _: report(next(done), steps))
    except solver.ClearingError as error:
        raise jobs.JobError(error.message) from error
    certificate = proof.certify(case, result)
    verdict = proof.check(case, result, certificate)
    if not verdict.passed:
        logger.error("Run %s failed the independent check: %s", run, verdict.failures[0])
    bundle = bundle_zip(case, result, certificate)
    report(steps, steps)

    def save() -> None:
        name = f"{run.auction}-{run.number}"
        run.result = documents.store_json(name=f"{name}-result.json", content=result.to_json())
        run.bundle = documents.store(name=f"{name}.zip", content=bundle, content_type="application/zip")
        run.verdict, run.is_proven = verdict.to_json(), verdict.passed
        run.save(update_fields=["result", "bundle", "verdict", "is_proven"])
        _announce(run, run.bundle.sha256)

    return save


def _announce(run: Run, bundle_sha256: str) -> None:
    proven = gettext_noop("Run %(number)s of %(auction)s is cleared and passed the independent check")
    unproven = gettext_noop("Run %(number)s of %(auction)s failed the independent check")
    subject = message(proven if run.is_proven else unproven, number=run.number, auction=run.auction)
    if run.is_proven:
        body = message(gettext_noop("An approver who did not start it can now publish it."))
        notify(users=with_role(Role.APPROVER), subject=subject, body=body, url=run.get_absolute_url())
    log(None, "run.cleared", subject, auction=run.auction, subject=run, details={"bundle": bundle_sha256})
