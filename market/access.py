"""Who may do what. Rules call `require`; every view carries `allow` or `public`."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from market.models import Role, User

View = Callable[..., HttpResponseBase]
Visitor = User | AnonymousUser


class SignedInRequest(HttpRequest):
    user: User


def has_role(visitor: Visitor, *roles: Role) -> bool:
    return isinstance(visitor, User) and visitor.is_active and visitor.role in roles


def require(actor: User, *roles: Role) -> None:
    if not has_role(actor, *roles):
        raise PermissionDenied(_("Your role does not allow this."))


def allow(*roles: Role) -> Callable[[View], View]:
    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if not isinstance(request.user, User):
                return redirect_to_login(request.get_full_path())
            require(request.user, *roles)
            response = view(request, *args, **kwargs)
            add_never_cache_headers(response)
            return response

        guarded.__dict__["roles"] = roles
        return guarded

    return guard


def public(view: View) -> View:
    view.__dict__["roles"] = None
    return view


def may_open(visitor: Visitor, view: View) -> bool:
    roles = view.__dict__["roles"]
    return roles is None or has_role(visitor, *roles)
