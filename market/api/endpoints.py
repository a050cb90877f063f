"""Declaring endpoints. Each is a function that finds records or calls a rule, as a page's view does.

Its name is its route's name and its `operationId`, and its docstring is its description.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from django.urls import URLPattern, path
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework.request import Request

from market.api import schema
from market.api.operations import Calculation, Download, Listing, Operation, OperationView, Read, Shape, Write
from market.models import Role, Scope
from market.tokens import HOLDERS

PUBLIC = None
Roles = tuple[Role, ...] | None
Function = TypeVar("Function", bound=Callable[..., Any])
Declare = Callable[[Function], Function]


class Endpoints:
    """The endpoints of one subject, which is their heading in the reference."""

    def __init__(self, subject: str) -> None:
        self.subject = subject
        self.by_address: dict[str, list[Operation]] = {}

    def reads(self, address: str, shape: Shape, *, roles: Roles, **options: Any) -> Declare:
        return self._declare(address, Read, shape=shape, roles=roles, **options)

    def lists(self, address: str, shape: Shape, *, roles: Roles, **options: Any) -> Declare:
        return self._declare(address, Listing, shape=shape, roles=roles, **options)

    def downloads(self, address: str, media_type: str, *, roles: Roles, **options: Any) -> Declare:
        return self._declare(address, Download, media_type=media_type, roles=roles, **options)

    def calculates(self, address: str, body: Shape, shape: Shape, *, roles: Roles, **options: Any) -> Declare:
        return self._declare(
            address, Calculation, method="POST", body=body, shape=shape, roles=roles, **options
        )

    def writes(
        self, address: str, body: Shape | None, shape: Shape | None, *, scope: Scope, **options: Any
    ) -> Declare:
        """A POST that answers 201, open to the roles that can hold `scope`, unless `options` differ."""
        usual = {"method": "POST", "status": 201, "roles": HOLDERS[scope]}
        return self._declare(address, Write, body=body, shape=shape, scope=scope, **usual | options)

    def urlpatterns(self) -> list[URLPattern]:
        patterns = []
        for address, operations in self.by_address.items():
            view = self._view(operations).as_view()
            patterns += [path(address, view, name=operation.name) for operation in operations]
        return patterns

    def _declare(self, address: str, kind: type[Operation], **options: Any) -> Declare:
        def declare(function: Function) -> Function:
            self.by_address.setdefault(address, []).append(kind(function=function, **options))
            return function

        return declare

    def _view(self, operations: list[Operation]) -> type[OperationView]:
        members: dict[str, Any] = {
            "operations": {operation.method: operation for operation in operations},
            "http_method_names": [operation.method.lower() for operation in operations],
        }
        for operation in operations:
            members[operation.method.lower()] = schema.described(operation, self.subject)(_handler(operation))
            if operation.method == "GET":
                members["http_method_names"].append("head")
            if isinstance(operation, Listing) and operation.filters:
                model = operation.filters._meta.model
                members |= {
                    "filter_backends": [DjangoFilterBackend],
                    "filterset_class": operation.filters,
                    "queryset": model._default_manager.none(),
                }
        return type(operations[0].name, (OperationView,), members)


def _handler(operation: Operation) -> Callable[..., Any]:
    def handle(view: OperationView, request: Request, **address: Any) -> Any:
        return operation.answer(view, address)

    return handle
