"""The OpenAPI schema, which is written from the operations, and the page that browses it."""

import inspect
import json
from collections.abc import Callable
from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework.utils.encoders import JSONEncoder

from market.access import public
from market.api import idempotency
from market.api.errors import BY_STATUS, ErrorSerializer
from market.api.operations import Calculation, Download, Listing, Operation, Read

KEY = OpenApiParameter(
    idempotency.HEADER,
    location=OpenApiParameter.HEADER,
    required=True,
    pattern=idempotency.KEY,
    description="New for each act, such as a UUID. Sending the act again with it gives the first answer.",
)


def described(operation: Operation, subject: str) -> Callable[[Any], Any]:
    summary, _gap, more = (inspect.getdoc(operation.function) or "").partition("\n\n")
    roles = "anyone" if operation.roles is None else ", ".join(operation.roles)
    parameters: list[Any] = [operation.query] if operation.query else []
    responses: dict[Any, Any] = {}
    body, errors = None, [400, 401, 403, 404, 422, 429]
    if isinstance(operation, Read | Listing):
        responses[200] = operation.shape(many=isinstance(operation, Listing))
    elif isinstance(operation, Download):
        content = OpenApiTypes.OBJECT if operation.media_type == "application/json" else OpenApiTypes.BINARY
        responses[200, operation.media_type] = OpenApiResponse(content, "The file.")
    elif isinstance(operation, Calculation):
        responses[operation.status] = operation.shape
        media_type = "multipart/form-data" if operation.takes_files else "application/json"
        body = {media_type: operation.body} if operation.body else None
        errors += [413, 415]
        if operation.is_write:
            replayed = OpenApiParameter(
                idempotency.REPLAYED, location="header", enum=["true", "false"], response=[operation.status]
            )
            parameters += [KEY, replayed]
            errors.append(409)
    responses |= {status: OpenApiResponse(ErrorSerializer, f"`{BY_STATUS[status][0]}`") for status in errors}
    return extend_schema(
        operation_id=operation.name,
        summary=summary.rstrip("."),
        description=f"{more}\n\nOpen to: {roles}. Scope: `{operation.scope}`.".strip(),
        tags=[subject],
        parameters=parameters,
        request=body,
        responses=responses,
        auth=[{"token": []}, {"cookieAuth": []}, *([{}] if operation.roles is None else [])],  # type: ignore[list-item]
    )


@cache
def _document() -> str:
    from drf_spectacular.generators import SchemaGenerator  # late: few processes ever need it

    with translation.override("en"):
        return json.dumps(SchemaGenerator().get_schema(public=True), cls=JSONEncoder)


@public
@require_safe
def document(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_document(), content_type="application/json")


@public
@require_safe
def reference(request: HttpRequest) -> HttpResponse:
    return render(request, "market/api_reference.html", {"title": _("API reference")})
