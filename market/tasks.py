from celery import shared_task
from django.contrib.sessions.backends.db import SessionStore

from market import job_parts, jobs, kept_uploads, notifications


@shared_task
def run_job(job_id: int) -> None:
    jobs.run(job_id)


@shared_task
def help_with_job(job_id: int) -> None:
    job_parts.help_with(job_id)


@shared_task
def resume_jobs() -> None:
    jobs.resume()


@shared_task
def purge_kept_uploads() -> None:
    kept_uploads.purge()


@shared_task
def send_mail() -> None:
    notifications.send_pending_mail()


@shared_task
def purge_sessions() -> None:
    SessionStore.clear_expired()
