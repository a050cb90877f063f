"""Probes for whatever runs the portal: is the process alive, and can it take a request?"""

import logging
from collections.abc import Callable
from functools import cache

from celery import current_app
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from market.access import public
from market.models import Document

logger = logging.getLogger(__name__)


@public
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


@public
@never_cache
def ready(request: HttpRequest) -> JsonResponse:
    """Filing needs no broker, so without one the portal is degraded but must keep getting traffic."""
    probes = {"database": _is_migrated, "documents": _has_documents, "broker": _has_broker}
    passed = {name: _passes(name, probe) for name, probe in probes.items()}
    can_file = passed["database"] and passed["documents"]
    status = "ok" if all(passed.values()) else "degraded" if can_file else "unavailable"
    return JsonResponse({"status": status, "checks": passed}, status=200 if can_file else 503)


def _passes(name: str, probe: Callable[[], bool]) -> bool:
    try:
        return probe()
    except Exception as error:
        logger.warning("The %s probe failed: %s", name, error)
        return False


def _is_migrated() -> bool:
    return _latest_migrations() <= MigrationRecorder(connection).applied_migrations().keys()


@cache
def _latest_migrations() -> set[tuple[str, str]]:
    return set(MigrationLoader(None).graph.leaf_nodes())


def _has_documents() -> bool:
    """A volume that was not mounted shows as the newest document gone missing."""
    newest = Document.objects.order_by("pk").last()
    return newest is None or default_storage.exists(newest.path)


def _has_broker() -> bool:
    with current_app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)
    return True
