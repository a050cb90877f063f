from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone
from kombu.exceptions import OperationalError as BrokerError

from market import broker, job_parts, jobs
from market.models import Job, JobPart
from tables.messages import Message


@pytest.fixture
def job(db):
    return Job.objects.create(kind="test", subject_id=10, touched_at=timezone.now())


def spread(job, monkeypatch, compute):
    monkeypatch.setitem(job_parts._computations, "part", compute)
    progress = []
    given = {"c": 3, "a": 1, "b": 2}
    return job_parts.spread(job=job, kind="part", given=given, on_progress=progress.append), progress


def test_helpers_share_the_parts_and_the_outcomes_keep_their_order(job, monkeypatch):
    computed = []

    def compute(subject, number):
        if number == 3:
            job_parts.help_with(job.pk)
        computed.append(number)
        return subject * number

    assert spread(job, monkeypatch, compute) == ([30, 10, 20], [3])
    assert computed == [1, 2, 3]


def test_a_dead_helpers_part_is_computed_again_and_a_finished_one_is_not(job, monkeypatch):
    JobPart.objects.create(job=job, kind="part", key="a", given="1", worker="dead")
    JobPart.objects.create(job=job, kind="part", key="b", given="2", worker="gone", outcome='"kept"')
    assert spread(job, monkeypatch, lambda _, number: number) == ([3, 1, "kept"], [2, 3])


def test_a_helpers_failure_is_met_again_by_the_jobs_own_worker(job, monkeypatch):
    def compute(_, number):
        if number == 3:
            return job_parts.help_with(job.pk)
        raise jobs.JobError(Message("No network."))

    monkeypatch.setitem(jobs._handlers, "test", lambda *_: spread(job, monkeypatch, compute))
    jobs.run(job.pk)
    jobs.resume()
    job.refresh_from_db()
    assert (job.status, job.error, JobPart.objects.count()) == ("failed", Message("No network.").to_json(), 0)


def test_losing_the_database_does_not_fail_the_job(job, monkeypatch, time_machine):
    def handle(*_):
        raise OperationalError("the connection is lost")

    monkeypatch.setitem(jobs._handlers, "test", handle)
    jobs.run(job.pk)
    time_machine.move_to(timezone.now() + timedelta(seconds=61))
    jobs.resume()
    assert Job.objects.get().status == "queued"


def test_a_broker_that_timed_out_is_left_alone_for_a_while(
    db, monkeypatch, django_capture_on_commit_callbacks
):
    tries = []

    def time_out(*_):
        tries.append(broker._paused_until)
        raise BrokerError

    def send_three():
        with django_capture_on_commit_callbacks(execute=True):
            for _ in range(3):
                broker.send_on_commit("market.tasks.send_mail")

    monkeypatch.setattr("celery.canvas.Signature.apply_async", time_out)
    monkeypatch.setattr(broker, "_paused_until", 0.0)
    send_three()
    assert len(tries) == 1
    broker._paused_until -= broker.PAUSE_SECONDS
    send_three()
    assert len(tries) == 2
