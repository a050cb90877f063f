"""The kinds of thing that an endpoint does, and the view that carries them out."""

import json
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from django_filters import FilterSet
from rest_framework import serializers
from rest_framework.authentication import SessionAuthentication
from rest_framework.exceptions import NotAuthenticated, ValidationError
from rest_framework.generics import GenericAPIView
from rest_framework.parsers import BaseParser, MultiPartParser
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from market import arrival, documents
from market.access import require
from market.api import idempotency
from market.api.authentication import BearerAuthentication
from market.api.errors import messages_by_field
from market.api.formats import JsonParser, OneFormat
from market.api.pagination import Pages
from market.api.serializers import Record
from market.api.throttling import CallsPerMinute
from market.errors import RuleError
from market.models import ApiToken, Document, Role, Scope, User
from tables.limits import MEGABYTE

Shape = type[serializers.Serializer]


@dataclass(frozen=True, kw_only=True)
class Operation:
    """`roles` is None for what anyone may read."""

    function: Callable[..., Any]
    roles: tuple[Role, ...] | None
    method: str = "GET"
    scope: Scope = Scope.READ
    query: Shape | None = None
    named: str = ""  # for a function that cannot have the name, because a module has it

    is_write = False

    @property
    def name(self) -> str:
        return self.named or self.function.__name__

    def authorise(self, request: Request) -> None:
        if self.roles is not None:
            if not isinstance(request.user, User):
                raise NotAuthenticated
            require(request.user, *self.roles)
        if isinstance(request.auth, ApiToken) and self.scope not in request.auth.scopes:
            raise PermissionDenied(_("This token lacks the scope “%(scope)s”.") % {"scope": self.scope.value})

    def parameters(self) -> set[str]:
        return set(self.query().fields) if self.query else set()

    def answer(self, view: "OperationView", address: dict[str, Any]) -> HttpResponseBase:
        raise NotImplementedError

    def _call(self, view: "OperationView", address: dict[str, Any]) -> Any:
        asked = view.validated(self.query, view.request.query_params.dict()) if self.query else {}
        return self.function(view.request, **address, **asked)


@dataclass(frozen=True, kw_only=True)
class Read(Operation):
    shape: Shape

    def answer(self, view: "OperationView", address: dict[str, Any]) -> Response:
        return Response(view.shown(self.shape, self._call(view, address)))


@dataclass(frozen=True, kw_only=True)
class Listing(Operation):
    """`each_page` adds to a page's rows what would be too dear to work out for all of them."""

    shape: Shape
    filters: type[FilterSet] | None = None
    each_page: Callable[[list[Any]], list[Any]] | None = None

    def parameters(self) -> set[str]:
        return {
            "page",
            "page_size",
            *super().parameters(),
            *(self.filters.base_filters if self.filters else ()),
        }

    def answer(self, view: "OperationView", address: dict[str, Any]) -> Response:
        rows = self._call(view, address)
        if isinstance(rows, QuerySet):
            rows = view.filter_queryset(rows)
            rows = self.shape.with_related(rows) if issubclass(self.shape, Record) else rows
        page = list(view.paginate_queryset(rows) or ())
        shown = view.shown(self.shape, self.each_page(page) if self.each_page else page, many=True)
        return view.get_paginated_response(shown)


@dataclass(frozen=True, kw_only=True)
class Download(Operation):
    """Its function gives a stored document, or a response that it has made."""

    media_type: str

    def answer(self, view: "OperationView", address: dict[str, Any]) -> HttpResponseBase:
        found = self._call(view, address)
        response: HttpResponseBase = documents.download(found) if isinstance(found, Document) else found
        return response


@dataclass(frozen=True, kw_only=True)
class Calculation(Operation):
    """It takes a body and changes nothing. `about` finds the record that the address names."""

    body: Shape | None
    shape: Shape | None
    about: Callable[..., Any] | None = None
    status: int = 200

    @property
    def takes_files(self) -> bool:
        fields = self.body().fields.values() if self.body else ()
        return any(isinstance(getattr(field, "child", field), serializers.FileField) for field in fields)

    def answer(self, view: "OperationView", address: dict[str, Any]) -> Response:
        return Response(self._act(view, self._records(view, address)))

    def _records(self, view: "OperationView", address: dict[str, Any]) -> list[Any]:
        return [self.about(view.request, **address)] if self.about else []

    def _act(self, view: "OperationView", records: list[Any]) -> Any:
        data = view.validated(self.body, view.request.data) if self.body else {}
        try:
            outcome = self.function(view.request, *records, **data)
        except RuleError as refusal:
            # A rule names its own arguments, which the body may call otherwise.
            names = {field.source: name for name, field in self.body().fields.items()} if self.body else {}
            by_field = messages_by_field(refusal)
            raise RuleError({names.get(name, name): texts for name, texts in by_field.items()}) from None
        return view.shown(self.shape, outcome) if self.shape else None


@dataclass(frozen=True, kw_only=True)
class Write(Calculation):
    is_write = True

    def answer(self, view: "OperationView", address: dict[str, Any]) -> Response:
        sending, is_new = view.sending, False
        if (stored := sending.earlier()) is None:
            records = self._records(view, address)
            stored, is_new = sending.once(lambda: self._act(view, records))
        headers = {idempotency.REPLAYED: "false" if is_new else "true"}
        return Response(json.loads(stored.content), status=self.status, headers=headers)


class OperationView(GenericAPIView):
    """One address. `Endpoints` makes a subclass for each, with its operations by method."""

    operations: Mapping[str, Operation]
    operation: Operation
    authentication_classes = [BearerAuthentication, SessionAuthentication]
    content_negotiation_class = OneFormat
    format_kwarg = None
    pagination_class = Pages
    renderer_classes = [JSONRenderer]
    throttle_classes = [CallsPerMinute]

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with ExitStack() as self.until_answered:
            return super().dispatch(request, *args, **kwargs)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        request.accepted_renderer, request.accepted_media_type = self.perform_content_negotiation(request)
        if (operation := self._operation_asked()) is None:
            self.http_method_not_allowed(request)
            return
        self.operation = operation
        if operation.is_write:
            if int(request.META.get("CONTENT_LENGTH") or 0) > MEGABYTE:
                operation.authorise(request)  # A stranger's upload is not worth reading.
            # It has arrived once its body is in. Counting the call may already wait for the database.
            self.sending = idempotency.Sending(request)
            self.until_answered.enter_context(arrival.stamped())
        self.perform_authentication(request)
        self.check_throttles(request)
        operation.authorise(request)
        if unknown := sorted(set(request.query_params) - operation.parameters()):
            raise ValidationError({name: [_("There is no such parameter.")] for name in unknown})

    def get_parsers(self) -> list[BaseParser]:
        operation = self._operation_asked()
        takes_files = isinstance(operation, Calculation) and operation.takes_files
        return [MultiPartParser(), JsonParser()] if takes_files else [JsonParser()]

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        add_never_cache_headers(response)
        return super().finalize_response(request, response, *args, **kwargs)

    def validated(self, shape: Shape, data: Any) -> dict[str, Any]:
        serializer = shape(data=data, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def shown(self, shape: Shape, found: Any, *, many: bool = False) -> Any:
        return shape(found, many=many, context=self.get_serializer_context()).data

    def _operation_asked(self) -> Operation | None:
        method = getattr(self.request, "method", None) or "GET"
        return self.operations.get("GET" if method == "HEAD" else method)
