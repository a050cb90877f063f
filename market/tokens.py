"""API tokens. One acts as its user, within its scopes, until it expires or is revoked."""

import hashlib
import secrets
from collections.abc import Collection
from datetime import timedelta

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import audit, clock
from market.access import require
from market.errors import RuleError
from market.models import AGENTS, OVERSIGHT, SIGNED_IN, STAFF, ApiToken, Role, Scope, User
from market.notifications import notify
from market.validation import check_fields
from market.wording import message

MAX_DAYS = 365
MAX_LIVE = 20
USE_NOTED_EVERY = timedelta(minutes=1)
HOLDERS: dict[Scope, tuple[Role, ...]] = {
    Scope.READ: SIGNED_IN,
    Scope.FILING: (Role.TRADER,),
    Scope.CHALLENGES: (Role.TRADER,),
    Scope.SIMULATIONS: (*AGENTS, *OVERSIGHT),
    Scope.CONTRACTS: (Role.TRADER, *STAFF),
    Scope.CONFIRMATIONS: (Role.AUTHORITY, *STAFF),
    Scope.MAINTENANCE: (Role.OPERATOR, *STAFF),
    Scope.DEVIATIONS: (Role.OPERATOR, *STAFF),
    Scope.RULES_2002: (Role.OPERATOR, *OVERSIGHT),
    Scope.MESSAGES: SIGNED_IN,
}


def scopes_open_to(user: User) -> list[Scope]:
    return [scope for scope, roles in HOLDERS.items() if user.role in roles]


def live() -> QuerySet[ApiToken]:
    return ApiToken.objects.filter(revoked_at=None, expires_at__gt=clock.now(), user__is_active=True)


@transaction.atomic
def create(*, actor: User, name: str, scopes: Collection[str], days: int) -> tuple[ApiToken, str]:
    """The token and its secret, which cannot be read again."""
    # The lock keeps a token from slipping past the closing of its account.
    actor = User.objects.select_for_update(no_key=True).get(pk=actor.pk)
    require(actor, *SIGNED_IN)
    granted = [scope.value for scope in scopes_open_to(actor) if scope in scopes]
    if not granted or set(scopes) != set(granted):
        raise RuleError({"scopes": _("Choose one or more of the scopes that your role allows.")})
    if not 1 <= days <= MAX_DAYS:
        raise RuleError({"days": _("A token lasts from 1 to %(most)s days.") % {"most": MAX_DAYS}})
    if live().filter(user=actor).count() >= MAX_LIVE:
        raise RuleError(_("You already have %(most)s tokens. Revoke one first.") % {"most": MAX_LIVE})
    secret, now = f"mer_{secrets.token_urlsafe(36)}", clock.now()
    token = ApiToken(
        user=actor,
        name=" ".join(name.split()),
        prefix=secret[:10],
        sha256=_digest(secret),
        scopes=granted,
        created_at=now,
        expires_at=now + timedelta(days=days),
    )
    check_fields(token)
    token.save()
    summary = message(gettext_noop("API token %(token)s was created."), token=token)
    body = message(gettext_noop("If you did not create it, revoke it and change your password at once."))
    notify(users=[actor], subject=summary, body=body, url=reverse("market:tokens"))
    details = {"scopes": granted, "expires_at": token.expires_at.isoformat()}
    audit.record(actor=actor, action="token.created", subject=token, summary=summary, details=details)
    return token, secret


@transaction.atomic
def revoke(*, actor: User, token: ApiToken) -> None:
    if token.user_id != actor.pk:
        raise PermissionDenied(_("Your role does not allow this."))
    _revoke(actor, ApiToken.objects.filter(pk=token.pk))


@transaction.atomic
def revoke_all(*, actor: User | None, user: User) -> None:
    """For an account that is being closed: reopening it brings no token back."""
    _revoke(actor, user.api_tokens.filter(expires_at__gt=clock.now()))


def presented(secret: str) -> ApiToken | None:
    """The live token that has this secret. Its use is noted."""
    token = live().select_related("user").filter(sha256=_digest(secret)).first()
    now = clock.now()
    if token and (token.last_used_at is None or now - token.last_used_at >= USE_NOTED_EVERY):
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def _revoke(actor: User | None, tokens: QuerySet[ApiToken]) -> None:
    for token in list(tokens.filter(revoked_at=None).select_for_update()):
        token.revoked_at = clock.now()
        token.save(update_fields=["revoked_at"])
        summary = message(gettext_noop("API token %(token)s was revoked."), token=token)
        audit.record(actor=actor, action="token.revoked", subject=token, summary=summary)


def _digest(secret: str) -> str:
    """A fast hash is enough: the secret is 288 random bits, not a password."""
    return hashlib.sha256(secret.encode()).hexdigest()
