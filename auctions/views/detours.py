"""Leaving a half-typed request to add a guarantee or a certificate, and coming back to it."""

from typing import Any

from django.http import HttpRequest

SESSION_KEY = "request_form"
FIELDS = ("guarantee", "seller_certificate", "buyer_certificate")


def leave(request: HttpRequest, *, auction: str, field: str) -> None:
    typed = {
        name: value
        for name, value in request.POST.dict().items()
        if name not in ("csrfmiddlewaretoken", "detour", "key")
    }
    request.session[SESSION_KEY] = {"path": request.path, "auction": auction, "field": field, "typed": typed}


def under_way(request: HttpRequest) -> dict[str, Any] | None:
    return request.session.get(SESSION_KEY) if "detour" in request.GET else None


def way_back(request: HttpRequest, *, chosen: str = "") -> str | None:
    """The address of the form that was left, with `chosen` put in the field that it was left for."""
    detour = under_way(request)
    if detour is None:
        return None
    if chosen:
        detour["typed"][detour["field"]] = chosen
        request.session.modified = True
    return f"{detour['path']}?detour"


def typed_before(request: HttpRequest) -> dict[str, Any]:
    detour = under_way(request)
    return detour["typed"] if detour and detour["path"] == request.path else {}
