from celery import shared_task

from settlement import due_work
from settlement.operation import imports, settling  # noqa: F401 (they register their job handlers)


@shared_task
def produce_due() -> None:
    due_work.produce()
