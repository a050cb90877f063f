"""What stops a web server, a worker or a migration from starting."""

from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.core import checks
from django.core.exceptions import ImproperlyConfigured
from django.db import OperationalError, connection

from market.models import DemoClock, User

NO_SECRET_KEY = (
    "SECRET_KEY is not set. Make one with: python3 -c 'import secrets; print(secrets.token_urlsafe(50))'. "
    "To try the portal, use the demo command, or DEBUG=true."
)
DEMO_DATA = "This database was seeded by the demo, whose accounts have a published password. Use a new one."
REAL_DATA = "This database holds data that are not the demo's. Give the demo one of its own."


def ensure_fit_to_start() -> None:
    try:
        problem = _secret_key_problem() or _database_problem()
    except OperationalError as error:
        problem = f"The database cannot be opened: {error}"
    finally:
        connection.close()  # Workers fork from this process.
    if problem:
        raise SystemExit(f"The portal cannot start. {problem}")


def check_database(*, databases: Sequence[str] | None = None, **_: Any) -> list[checks.CheckMessage]:
    problem = _database_problem() if databases else None
    return [checks.Error(problem, id="mer_portal.E001")] if problem else []


def _secret_key_problem() -> str | None:
    try:
        settings.SECRET_KEY  # noqa: B018
    except ImproperlyConfigured:
        return NO_SECRET_KEY
    return None


def _database_problem() -> str | None:
    """Demo mode moves the clock and switches accounts, so it and real data must never meet."""
    if DemoClock._meta.db_table not in connection.introspection.table_names():
        return None
    if DemoClock.objects.exists():
        return None if settings.DEMO_MODE else DEMO_DATA
    return REAL_DATA if settings.DEMO_MODE and User.objects.exists() else None
