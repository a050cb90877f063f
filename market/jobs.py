"""Background jobs that finish once, whether the broker loses a task or delivers it twice.

A handler computes outside any transaction, reports progress, and returns the function that saves its
outcome. That function runs in the same transaction that marks the job done, for one attempt only.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.db import DatabaseError, InterfaceError, OperationalError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext_noop

from market.broker import send_on_commit
from market.models import Job, JobPart
from tables.messages import Message

Progress = Callable[[int, int], None]
Handler = Callable[[int, Progress], Callable[[], None]]

HEARTBEAT = timedelta(seconds=10)
SILENCE_MEANS_DEAD = timedelta(seconds=60)
MAX_ATTEMPTS = 3

logger = logging.getLogger(__name__)
_handlers: dict[str, Handler] = {}


class JobError(Exception):
    """A failure whose message is meant for the person who started the job."""

    def __init__(self, message: Message) -> None:
        super().__init__(str(message))
        self.message = message


def handler(kind: str) -> Callable[[Handler], Handler]:
    """Register a handler. Its module must be imported by the app's `tasks` module."""

    def register(function: Handler) -> Handler:
        _handlers[kind] = function
        return function

    return register


def enqueue(*, kind: str, subject_id: int, steps: int = 1) -> Job:
    job = Job.objects.create(kind=kind, subject_id=subject_id, steps_total=steps, touched_at=timezone.now())
    send_on_commit("market.tasks.run_job", job.pk)
    return job


def run(job_id: int) -> None:
    autodiscover_modules("tasks")
    job = _claim(job_id)
    if job is None:
        return
    attempt = Job.objects.filter(pk=job.pk, attempt=job.attempt, status=Job.Status.RUNNING)

    def report(done: int, total: int) -> None:
        attempt.update(steps_done=done, steps_total=total, touched_at=timezone.now())

    fields = {"job": job.pk, "attempt": job.attempt}
    logger.info("Started %s", job, extra=fields)
    try:
        with _heartbeat(attempt):
            save = _handlers[job.kind](job.subject_id, report)
        with transaction.atomic():
            if not attempt.update(status=Job.Status.DONE):
                return
            save()
            job.parts.all().delete()
        logger.info("Finished %s", job, extra=fields)
    except JobError as error:
        attempt.update(status=Job.Status.FAILED, error=error.message.to_json())
    except (OperationalError, InterfaceError):
        # The fault is the database's and not the job's, which now falls silent and is taken again.
        logger.exception("Lost the database during %s", job, extra=fields)
    except Exception:
        logger.exception("Failed at %s", job, extra=fields)
        unexpected = Message(
            gettext_noop("An unexpected error stopped the job. The worker's log has the cause.")
        )
        attempt.update(status=Job.Status.FAILED, error=unexpected.to_json())


def resume() -> None:
    """Queue again the jobs whose task was lost or whose worker died."""
    now = timezone.now()
    dead = Job.objects.filter(status=Job.Status.RUNNING, touched_at__lt=now - SILENCE_MEANS_DEAD)
    gave_up = Message(gettext_noop("The worker stopped each time it took this job."))
    dead.filter(attempt__gte=MAX_ATTEMPTS).update(status=Job.Status.FAILED, error=gave_up.to_json())
    dead.update(status=Job.Status.QUEUED)
    JobPart.objects.filter(job__status__in=[Job.Status.DONE, Job.Status.FAILED]).delete()
    for job in Job.objects.filter(status=Job.Status.QUEUED, touched_at__lt=now - HEARTBEAT):
        send_on_commit("market.tasks.run_job", job.pk)


@transaction.atomic
def _claim(job_id: int) -> Job | None:
    job = Job.objects.select_for_update().filter(pk=job_id, status=Job.Status.QUEUED).first()
    if job:
        job.status, job.attempt, job.touched_at = Job.Status.RUNNING, job.attempt + 1, timezone.now()
        job.save()
    return job


@contextmanager
def _heartbeat(attempt: QuerySet[Job]) -> Iterator[None]:
    finished = threading.Event()

    def beat() -> None:
        while not finished.wait(HEARTBEAT.total_seconds()):
            try:
                attempt.update(touched_at=timezone.now())
            except (DatabaseError, InterfaceError):
                logger.warning("Missed a heartbeat", exc_info=True)
            finally:
                connection.close()

    if not connection.in_atomic_block:  # No other connection can see a job inside its caller's transaction.
        threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
