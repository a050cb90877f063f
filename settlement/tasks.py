from celery import shared_task

from settlement import due_work


@shared_task
def produce_due() -> None:
    due_work.produce()
