from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from market import tokens
from market.models import ApiToken, User


class BearerAuthentication(BaseAuthentication):
    """A bad token is refused even for public data, so that nobody takes a stranger's view for their own."""

    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        if not (header := request.headers.get("Authorization")):
            return None
        scheme, _space, secret = header.partition(" ")
        if scheme.lower() != "bearer":
            raise AuthenticationFailed(_("Send the token as “Authorization: Bearer” and the token."))
        if (token := tokens.presented(secret.strip())) is None:
            raise AuthenticationFailed(_("The token is unknown, has expired or was revoked."))
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
