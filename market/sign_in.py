"""How django-allauth is fitted to the portal, and what the audit trail keeps of signing in."""

import logging
from typing import Any

from allauth.account import signals
from allauth.account.adapter import DefaultAccountAdapter
from allauth.core.exceptions import ImmediateHttpResponse
from django.conf import settings
from django.core.exceptions import ValidationError
from django.dispatch import receiver
from django.http import HttpRequest
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_noop

from market import account_keys, audit
from market.models import User
from market.wording import message

logger = logging.getLogger(__name__)


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def add_message(
        self, request: HttpRequest, level: int, message_template: str = "", *args: object, **kwargs: object
    ) -> None:
        # The page header already shows who is signed in, and the recovery codes' page speaks for itself.
        if not message_template.endswith(("logged_in.txt", "logged_out.txt", "recovery_codes_generated.txt")):
            super().add_message(request, level, message_template, *args, **kwargs)

    def pre_authenticate(self, request: HttpRequest, **credentials: Any) -> None:
        try:
            super().pre_authenticate(request, **credentials)
        except ValidationError:
            raise ImmediateHttpResponse(render(request, "429.html", status=429)) from None

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        """allauth counts each host and port apart, and the visitor chooses those."""
        return f"account:{credentials.get('email', '').lower()}"

    def authentication_failed(self, request: HttpRequest, **credentials: Any) -> None:
        # What was typed for an unknown account is not kept: it may be a password.
        if user := User.objects.filter(email=credentials.get("email", "").lower()).first():
            record(user, "user.sign_in_failed", gettext_noop("A sign-in as %(email)s was refused."), by=None)

    def get_reset_password_from_key_url(self, key: str) -> str:
        """From the portal's own address, whatever host the request named."""
        uidb36, _dash, token = key.partition("-")
        return settings.SITE_URL + reverse("account_reset_password_from_key", args=[uidb36, token])

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        # An error page would tell a stranger that the address has an account.
        try:
            super().send_mail(template_prefix, email, context)
        except OSError:
            logger.warning("The mail server did not take %s", template_prefix, exc_info=True)


def record(user: User, action: str, text: str, *, by: User | None) -> None:
    audit.record(actor=by, action=action, subject=user, summary=message(text, email=user.email))


@receiver(signals.user_logged_in)
def _signed_in(user: User, **_: Any) -> None:
    record(user, "user.signed_in", gettext_noop("%(email)s signed in."), by=user)


@receiver([signals.password_changed, signals.password_reset])
def _password_set(user: User, **_: Any) -> None:
    record(user, "user.password_set", gettext_noop("%(email)s set a new password."), by=user)


@receiver(signals.password_reset)
def _taken_back(user: User, **_: Any) -> None:
    account_keys.revoke_all(actor=user, user=user)
