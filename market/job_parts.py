"""Spreads the independent parts of a job over whichever workers are free.

The job's own worker never waits for another: once no part is left to take, it computes those that are
still unfinished too. So it finishes alone, a helper may die at any moment, and a second attempt starts
from the parts that are done. A part must therefore be a pure function, and the first outcome saved stands.
"""

import json
import logging
import os
import socket
from collections.abc import Callable, Mapping
from typing import Any

from django.db.models import QuerySet
from django.utils.module_loading import autodiscover_modules

from market.broker import send_on_commit
from market.models import Job, JobPart

Computation = Callable[[int, Any], Any]

logger = logging.getLogger(__name__)
_computations: dict[str, Computation] = {}


def computation(kind: str) -> Callable[[Computation], Computation]:
    """Register a function of the job's subject and what one part is given. JSON goes in and comes out."""

    def register(function: Computation) -> Computation:
        _computations[kind] = function
        return function

    return register


def spread(*, job: Job, kind: str, given: Mapping[str, Any], on_progress: Callable[[int], None]) -> list[Any]:
    """The outcome for each key of `given`, in its order. `on_progress` is told how many are done."""
    JobPart.objects.bulk_create(
        [JobPart(job=job, kind=kind, key=key, given=json.dumps(value)) for key, value in given.items()],
        ignore_conflicts=True,
    )
    parts = job.parts.filter(kind=kind)
    unfinished = parts.filter(outcome="")
    for _ in range(unfinished.filter(worker="").count() - 1):
        send_on_commit("market.tasks.help_with_job", job.pk)
    while part := _take(unfinished) or unfinished.first():
        _compute(part)
        on_progress(len(given) - unfinished.count())
    outcomes = dict(parts.values_list("key", "outcome"))
    return [json.loads(outcomes[key]) for key in given]


def help_with(job_id: int) -> None:
    autodiscover_modules("tasks")
    while part := _take(JobPart.objects.filter(job_id=job_id, outcome="")):
        try:
            _compute(part)
        except Exception:
            logger.warning("Left %s to the worker of job %s", part, job_id, exc_info=True)
            return


def _take(parts: QuerySet[JobPart]) -> JobPart | None:
    free = parts.filter(worker="")
    while part := free.first():
        if free.filter(pk=part.pk).update(worker=f"{os.getpid()}@{socket.gethostname()}"[:100]):
            return part
    return None


def _compute(part: JobPart) -> None:
    outcome = _computations[part.kind](part.job.subject_id, json.loads(part.given))
    JobPart.objects.filter(pk=part.pk, outcome="").update(outcome=json.dumps(outcome))
    logger.info("Computed %s", part, extra={"job": part.job_id})
