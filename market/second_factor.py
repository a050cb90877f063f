"""The second factor: an authenticator app, with recovery codes. Staff and regulators must have one."""

from typing import Any

from allauth.mfa import signals
from allauth.mfa.models import Authenticator
from django.conf import settings
from django.contrib.sessions.backends.base import SessionBase
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.dispatch import receiver
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import account_keys, sessions, sign_in
from market.access import has_role
from market.errors import RuleError
from market.models import STAFF, User
from market.notifications import notify
from market.wording import message

PROVEN_BY = "second_factor_of"


def is_required(user: User) -> bool:
    return settings.SECOND_FACTOR_REQUIRED and user.has_oversight


def is_set_up(user: User) -> bool:
    return bool(Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).exists())


def is_owed(session: SessionBase, user: User) -> bool:
    """Having a factor is not enough: this very session must have shown it."""
    return is_required(user) and session.get(PROVEN_BY) != user.pk


def note_proof(session: SessionBase, user: User) -> None:
    session[PROVEN_BY] = user.pk


def require_administrator(actor: User) -> None:
    if not (has_role(actor, *STAFF) and actor.is_administrator):
        raise PermissionDenied(_("Your role does not allow this."))


@transaction.atomic
def reset(*, actor: User | None, user: User) -> None:
    """Remove a lost factor, and whatever its finder could hold: sessions, API tokens and calendar."""
    if actor:
        require_administrator(actor)
    if actor == user:
        raise RuleError(_("Another administrator must reset your second factor."))
    removed, _by_model = Authenticator.objects.filter(user=user).delete()
    if not removed:
        raise RuleError(_("%(email)s has no second factor.") % {"email": user.email})
    sessions.end_all(user)
    account_keys.revoke_all(actor=actor, user=user)
    text = gettext_noop("The second factor of %(email)s was reset.")
    _announce(user, "user.second_factor_reset", text, by=actor)


@transaction.atomic
def _announce(user: User, action: str, text: str, *, by: User | None) -> None:
    body = message(gettext_noop("If you did not ask for this, tell the EOR at once."))
    notify(users=[user], subject=message(text, email=user.email), body=body, url=reverse("account_page"))
    sign_in.record(user, action, text, by=by)


@receiver(signals.authenticator_used)
def _used(request: HttpRequest, user: User, authenticator: Authenticator, **_: Any) -> None:
    note_proof(request.session, user)
    if authenticator.type == Authenticator.Type.RECOVERY_CODES:
        _announce(user, "user.recovery_code_used", gettext_noop("%(email)s used a recovery code."), by=user)


@receiver(signals.authentication_failed)
def _refused(user: User, **_: Any) -> None:
    text = gettext_noop("A wrong second-factor code was given for %(email)s.")
    sign_in.record(user, "user.second_factor_failed", text, by=None)


@receiver(signals.authenticator_added)
def _added(request: HttpRequest, user: User, authenticator: Authenticator, **_: Any) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        note_proof(request.session, user)
        sessions.end_all(user, but=request.session)
        account_keys.revoke_all(actor=user, user=user)
        _announce(
            user, "user.second_factor_added", gettext_noop("%(email)s set up a second factor."), by=user
        )


@receiver(signals.authenticator_removed)
def _removed(request: HttpRequest, user: User, authenticator: Authenticator, **_: Any) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        request.session.pop(PROVEN_BY, None)
        sessions.end_all(user, but=request.session)
        text = gettext_noop("%(email)s removed the second factor.")
        _announce(user, "user.second_factor_removed", text, by=user)


@receiver(signals.authenticator_reset)
def _renewed(user: User, **_: Any) -> None:
    _announce(user, "user.recovery_codes_made", gettext_noop("%(email)s made new recovery codes."), by=user)
