import logging
from typing import Any

from celery import current_app
from django.db import transaction

logger = logging.getLogger(__name__)


def send_on_commit(task: str, *arguments: Any) -> None:
    """Wake a worker. The work is already in the database, so with the broker down it only waits."""

    def send() -> None:
        try:
            current_app.signature(task, args=arguments).apply_async()
        except Exception:
            logger.warning("Could not queue %s; the scheduler will pick it up", task, exc_info=True)

    transaction.on_commit(send)
