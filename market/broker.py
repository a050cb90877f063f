import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from celery import current_app
from django.db import transaction

logger = logging.getLogger(__name__)
_is_muted = ContextVar("is_muted", default=False)


def send_on_commit(task: str, *arguments: Any) -> None:
    """Wake a worker. The work is already in the database, so with the broker down it only waits."""

    def send() -> None:
        try:
            current_app.signature(task, args=arguments).apply_async()
        except Exception:
            logger.warning("Could not queue %s; the scheduler will pick it up", task, exc_info=True)

    if not _is_muted.get():
        transaction.on_commit(send)


@contextmanager
def muted() -> Iterator[None]:
    """Wake no worker, for a caller that runs its own jobs."""
    token = _is_muted.set(True)
    try:
        yield
    finally:
        _is_muted.reset(token)
