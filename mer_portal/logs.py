"""Logs as one JSON object a line. They name routes and ids, never an address, a query or a row."""

import json
import logging
import re
import time
import uuid
from collections.abc import Callable
from contextvars import ContextVar
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

PROBES = ("health", "ready")
# PostgreSQL quotes the row that it refused, and a row may hold a sealed amount.
QUOTED_ROW = re.compile(r"^(DETAIL|CONTEXT): .*$", re.MULTILINE)
FRAME = re.compile(r'[ |]*File "[^"]*", line \d+, in \S+')
STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime"}

logger = logging.getLogger("mer_portal.requests")
_request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        request = getattr(record, "request", None)
        # Django's own message for a failed request has the path, which may hold a token.
        text = f"Failed: {_route(request)}" if record.name == "django.request" else record.getMessage()
        entry: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": QUOTED_ROW.sub("", text),
            "process": record.process,
            "request_id": _request_id.get(),
            "exception": record.exc_info and _without_figures(self.formatException(record.exc_info)),
        }
        for name, value in vars(record).items():
            if name not in STANDARD_FIELDS and isinstance(value, str | int | float):
                entry[name] = value
        return json.dumps({name: value for name, value in entry.items() if value is not None})


class RequestLogMiddleware:
    """Logs each request, under an id that the answer and every line logged meanwhile also carry."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        start, request_id = time.perf_counter(), uuid.uuid4().hex
        token = _request_id.set(request_id)
        try:
            response = self.get_response(request)
            response.headers["X-Request-ID"] = request_id
            if _route(request) not in PROBES or response.status_code != 200:
                _log(request, response, time.perf_counter() - start)
            return response
        finally:
            _request_id.reset(token)


def _without_figures(traceback: str) -> str:
    """Any exception may quote what was posted, so only the lines that place a frame keep their digits."""
    lines = QUOTED_ROW.sub("", traceback).splitlines()
    return "\n".join(line if FRAME.fullmatch(line) else re.sub(r"\d+", "#", line) for line in lines)


def _log(request: HttpRequest, response: HttpResponse, seconds: float) -> None:
    # Only a user who is already loaded: the database may be what failed.
    user = getattr(request, "_cached_user", None)
    fields = {
        "method": request.method,
        "route": _route(request),
        "status": response.status_code,
        "milliseconds": round(1000 * seconds),
        "user": user and user.pk,
    }
    logger.info("%(method)s %(route)s %(status)s", fields, extra=fields)


def _route(request: object) -> str:
    match = getattr(request, "resolver_match", None)
    return match.view_name if match else "-"
