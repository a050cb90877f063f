import threading
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from market import jobs, tasks
from market.models import Counter, Job
from market.numbering import next_number
from market.wording import translated
from tables.messages import Message


class WorkerKilled(BaseException):
    """Like a kill, it runs none of the job's error handling."""


@pytest.fixture
def work(monkeypatch):
    """Steps that the handler takes before it returns, one for each attempt. Saving counts up."""
    steps = []

    def handle(subject_id, progress):
        if steps:
            steps.pop(0)(progress)
        return lambda: next_number("saved")

    monkeypatch.setitem(jobs._handlers, "test", handle)
    return steps


@pytest.fixture
def resume(django_capture_on_commit_callbacks, time_machine):
    def after(seconds):
        time_machine.move_to(timezone.now() + timedelta(seconds=seconds))
        with django_capture_on_commit_callbacks(execute=False) as sent:
            tasks.resume_jobs()
        return len(sent)

    return after


def queued():
    return Job.objects.create(kind="test", subject_id=1, touched_at=timezone.now()).pk


def outcome():
    saved = Counter.objects.filter(name="saved").values_list("value", flat=True).first()
    return (*Job.objects.values_list("status", "attempt").get(), saved or 0)


def raising(error):
    def step(*_):
        raise error

    return step


def test_a_job_runs_after_the_commit_and_reports_progress(db, work, django_capture_on_commit_callbacks):
    work.append(lambda progress: progress(3, 12))
    with django_capture_on_commit_callbacks(execute=True):
        jobs.enqueue(kind="test", subject_id=1)
        assert outcome() == ("queued", 0, 0)
    assert outcome() == ("done", 1, 1)
    assert Job.objects.values_list("steps_done", "steps_total").get() == (3, 12)


def test_a_task_delivered_again_during_or_after_the_job_does_nothing(db, work):
    job = queued()
    work.append(lambda _: jobs.run(job))
    jobs.run(job)
    jobs.run(job)
    assert outcome() == ("done", 1, 1)


def test_two_workers_at_once_save_once(committed_db, work):
    job, start = queued(), threading.Barrier(2)

    def worker():
        start.wait()
        jobs.run(job)
        connection.close()

    workers = [threading.Thread(target=worker) for _ in range(2)]
    for thread in workers:
        thread.start()
    for thread in workers:
        thread.join()
    assert outcome() == ("done", 1, 1)


def test_a_job_survives_a_broker_that_is_down(
    db, work, resume, monkeypatch, django_capture_on_commit_callbacks
):
    monkeypatch.setattr("celery.canvas.Signature.apply_async", raising(ConnectionError()))
    with django_capture_on_commit_callbacks(execute=True):
        jobs.enqueue(kind="test", subject_id=1)
    assert outcome() == ("queued", 0, 0)
    assert (resume(1), resume(10)) == (0, 1)


def test_a_dead_workers_job_is_taken_again_after_a_minute(db, work, resume):
    job = queued()
    work.append(raising(WorkerKilled()))
    with pytest.raises(WorkerKilled):
        jobs.run(job)
    assert (resume(50), resume(11)) == (0, 1)
    jobs.run(job)
    assert outcome() == ("done", 2, 1)


def test_a_worker_taken_for_dead_cannot_save(db, work, resume):
    job = queued()
    work.append(lambda _: (resume(61), jobs.run(job)))
    jobs.run(job)
    assert outcome() == ("done", 2, 1)


def test_a_job_that_kills_every_worker_is_given_up(db, work, resume):
    job = queued()
    work += [raising(WorkerKilled())] * 3
    for _ in range(3):
        with pytest.raises(WorkerKilled):
            jobs.run(job)
        resume(61)
    assert outcome() == ("failed", 3, 0)


def test_a_slow_job_keeps_showing_signs_of_life(committed_db, work, monkeypatch):
    monkeypatch.setattr(jobs, "HEARTBEAT", timedelta(milliseconds=10))

    def wait_for_a_beat(_):
        claimed = Job.objects.get().touched_at
        for _ in range(1000):
            if Job.objects.get().touched_at > claimed:
                return
            threading.Event().wait(0.01)
        raise TimeoutError

    work.append(wait_for_a_beat)
    jobs.run(queued())
    assert outcome() == ("done", 1, 1)


@pytest.mark.parametrize(
    ("error", "shown"),
    [(jobs.JobError(Message("No network.")), "No network."), (KeyError("secret"), "An unexpected error")],
)
def test_a_failure_while_saving_leaves_nothing_half_saved(db, monkeypatch, error, shown):
    def save():
        next_number("saved")
        raise error

    monkeypatch.setitem(jobs._handlers, "test", lambda *_: save)
    jobs.run(queued())
    assert outcome() == ("failed", 1, 0)
    assert translated(Job.objects.get().error).startswith(shown)
