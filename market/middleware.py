"""What holds for every address, whichever view answers it."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest, HttpResponseForbidden
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from market import second_factor, sessions
from market.models import User
from tables.limits import MAX_FILE_BYTES, MEGABYTE

CONTENT_SECURITY_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)
MAX_BODY_BYTES = MAX_FILE_BYTES + MEGABYTE
OPEN_BEFORE_THE_SECOND_FACTOR = (
    "mfa_activate_totp",
    "account_reauthenticate",
    "account_logout",
    "market:language",
)


class PortalMiddleware:
    """Sets the content security policy, and turns away what is not worth reading."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = _refusal(request) or self.get_response(request)
        response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        return response


class SessionGuardMiddleware:
    """Ends a session that has expired, and holds back one that owes its second factor."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if auth.SESSION_KEY in request.session and not sessions.renew(request.session):
            _sign_out(request)
        response = self.get_response(request)
        if "HX-Request" in request.headers and response.get("Location", "").startswith(
            reverse(settings.LOGIN_URL)
        ):
            # Or htmx would draw the sign-in page inside a part of the page that asked.
            return HttpResponse(status=204, headers={"HX-Refresh": "true"})
        return response

    def process_view(self, request: HttpRequest, *_: Any) -> HttpResponse | None:
        user, match = request.user, request.resolver_match
        if not (match and isinstance(user, User) and second_factor.is_owed(request.session, user)):
            return None
        if match.namespace == "api":
            return HttpResponseForbidden()
        if second_factor.is_set_up(user):
            _sign_out(request)
            return redirect_to_login(request.get_full_path())
        return None if match.view_name in OPEN_BEFORE_THE_SECOND_FACTOR else redirect("mfa_activate_totp")


def _refusal(request: HttpRequest) -> HttpResponse | None:
    if "%00" in request.get_full_path():  # PostgreSQL could not look it up.
        return HttpResponseBadRequest("The address holds a NUL character.", content_type="text/plain")
    # Django reads no further than the declared length, and nothing has read the body yet.
    try:
        length = int(request.META.get("CONTENT_LENGTH") or 0)
    except ValueError:
        return HttpResponseBadRequest("Content-Length is not a number.", content_type="text/plain")
    if length > MAX_BODY_BYTES:
        return render(request, "413.html", {"limit": MAX_FILE_BYTES // MEGABYTE}, status=413)
    is_page = not request.path_info.startswith("/api/")  # The API checks a token before it reads a body.
    if length > MEGABYTE and is_page and not request.user.is_authenticated:
        return redirect_to_login(request.get_full_path())
    return None


def _sign_out(request: HttpRequest) -> None:
    auth.logout(request)
    messages.info(request, _("Your session has ended. Sign in again."))
