import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from celery import current_app
from django.db import transaction
from kombu.exceptions import OperationalError

PAUSE_SECONDS = 10

logger = logging.getLogger(__name__)
_is_muted = ContextVar("is_muted", default=False)
_paused_until = 0.0


def send_on_commit(task: str, *arguments: Any) -> None:
    """Wake a worker. The work is already in the database, so with the broker down it only waits."""
    if not _is_muted.get():
        transaction.on_commit(lambda: _send(task, arguments))


def _send(task: str, arguments: tuple[Any, ...]) -> None:
    global _paused_until
    if time.monotonic() < _paused_until:
        return
    try:
        current_app.signature(task, args=arguments).apply_async()
    except OperationalError as error:
        # A broker that hangs would otherwise cost every filing a timeout.
        _paused_until = time.monotonic() + PAUSE_SECONDS
        logger.warning("The broker is out of reach; the scheduler will pick up the work: %s", error)
    except Exception:
        logger.warning("Could not queue %s; the scheduler will pick it up", task, exc_info=True)


@contextmanager
def muted() -> Iterator[None]:
    """Wake no worker, for a caller that runs its own jobs."""
    token = _is_muted.set(True)
    try:
        yield
    finally:
        _is_muted.reset(token)
