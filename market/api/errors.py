"""The one shape of every error under /api/."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework import exceptions, serializers, views
from rest_framework.response import Response

from market.errors import RuleError
from market.forms import MAX_PROBLEMS_SHOWN
from tables import TableError

Problem = dict[str, Any]

BY_STATUS = {
    400: ("invalid", gettext_lazy("What was sent is not well formed.")),
    401: ("not_authenticated", gettext_lazy("Send an API token.")),
    403: ("forbidden", gettext_lazy("Your role does not allow this.")),
    404: ("not_found", gettext_lazy("There is nothing at this address that you may read.")),
    405: ("method_not_allowed", gettext_lazy("This address does not take that method.")),
    409: ("key_reused", gettext_lazy("This Idempotency-Key was already used for something else.")),
    413: ("too_large", gettext_lazy("The body is too large.")),
    415: ("unsupported_media_type", gettext_lazy("The body is not in a format that this address takes.")),
    422: ("refused", gettext_lazy("The rules refuse this, and nothing was saved.")),
    429: ("throttled", gettext_lazy("Too many calls. Wait for the seconds that Retry-After gives.")),
    500: ("server_error", gettext_lazy("The portal failed. Send it again with the same Idempotency-Key.")),
}


class ProblemSerializer(serializers.Serializer):
    field = serializers.CharField(allow_null=True, help_text="A path in the body, such as `requests.2.mw`.")
    message = serializers.CharField()
    row = serializers.IntegerField(allow_null=True, help_text="In an uploaded table.")
    column = serializers.CharField(allow_null=True, help_text="In an uploaded table.")


class ErrorSerializer(serializers.Serializer):
    code = serializers.ChoiceField([code for code, _text in BY_STATUS.values()])
    message = serializers.CharField(help_text="For people, in the language of `Accept-Language`.")
    problems = ProblemSerializer(many=True)


class ApiError(Exception):
    def __init__(self, status: int, message: str = "", problems: Iterable[Problem] = ()) -> None:
        code, usual = BY_STATUS.get(status) or BY_STATUS[status // 100 * 100]
        super().__init__(code)
        self.status = status
        self.content = {
            "code": code,
            "message": message or str(usual),
            "problems": list(islice(problems, MAX_PROBLEMS_SHOWN)),
        }


def problem(field: str | None, message: str, row: int | None = None, column: str | None = None) -> Problem:
    return {"field": field or None, "message": message, "row": row, "column": column}


def problems_in(detail: Any, path: str = "") -> Iterator[Problem]:
    """Flatten the nested errors of a serializer.

    >>> [found["field"] for found in problems_in({"requests": [{}, {"mw": ["No.", "Never."]}]})]
    ['requests.1.mw', 'requests.1.mw']
    """
    if isinstance(detail, str):
        yield problem(path, str(detail))
        return
    for key, part in detail.items() if isinstance(detail, Mapping) else enumerate(detail):
        is_of_the_whole = key in ("", NON_FIELD_ERRORS, "non_field_errors")
        stays = is_of_the_whole or (isinstance(part, str) and not isinstance(detail, Mapping))
        yield from problems_in(part, path if stays else f"{path}.{key}".lstrip("."))


def messages_by_field(refusal: RuleError) -> dict[str, list[str]]:
    return refusal.message_dict if hasattr(refusal, "error_dict") else {"": refusal.messages}


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    """DRF's exception handler. Whatever it leaves is a fault of the portal's, which Django logs."""
    headers = {}
    if isinstance(error, RuleError):
        error = ApiError(422, problems=problems_in(messages_by_field(error)))
    elif isinstance(error, TableError):
        rows = (problem("file", found.render(_), found.row, found.column) for found in error.problems)
        error = ApiError(422, problems=rows)
    elif isinstance(error, exceptions.ValidationError):
        error = ApiError(400, problems=problems_in(error.detail))
    elif usual := views.exception_handler(error, context):
        headers = {name: usual[name] for name in ("WWW-Authenticate", "Retry-After") if name in usual}
        says_nothing = isinstance(error, Http404 | exceptions.NotAuthenticated | exceptions.Throttled)
        is_bare = says_nothing or (isinstance(error, PermissionDenied) and not error.args)
        error = ApiError(usual.status_code, "" if is_bare else str(usual.data["detail"]))
    if not isinstance(error, ApiError):
        return None
    return Response(error.content, status=error.status, headers=headers)


class ErrorShapeMiddleware:
    """Gives the shape to the errors that no endpoint answers: unknown addresses, bad hosts and faults."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if not request.path_info.startswith("/api/") or isinstance(response, Response):
            return response
        if response.status_code == 301:
            # Clients follow a redirected POST with a GET, whose success would pass for a filing.
            error = ApiError(404, _("This address needs a slash at its end."))
        elif response.status_code >= 400:
            error = ApiError(response.status_code)
        else:
            return response
        shaped = JsonResponse(error.content, status=error.status)
        if allowed := response.get("Allow"):
            shaped["Allow"] = allowed
        return shaped
