"""When a sending reached the portal, which is not when it got its turn at the database."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime

from market import clock

_moment: ContextVar[datetime | None] = ContextVar("arrival", default=None)


@contextmanager
def stamped() -> Iterator[None]:
    """Read the clock once the whole sending is in hand, and before any transaction. The outermost counts."""
    token = _moment.set(moment())
    try:
        yield
    finally:
        _moment.reset(token)


def moment() -> datetime:
    return _moment.get() or clock.now()
