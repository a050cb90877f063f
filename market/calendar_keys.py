"""The secret that lets a calendar program, which cannot sign in, read one user's deadlines."""

import hashlib
import secrets

from django.db import transaction
from django.utils.translation import gettext_noop

from market import audit, clock
from market.models import CalendarKey, User
from market.wording import message


@transaction.atomic
def issue(*, actor: User) -> str:
    """A new secret, which cannot be read again. The one before it stops working."""
    secret = secrets.token_urlsafe(32)
    CalendarKey.objects.update_or_create(
        user=actor, defaults={"sha256": _hashed(secret), "created_at": clock.now()}
    )
    summary = message(gettext_noop("Made a new address for their calendar."))
    audit.record(actor=actor, action="calendar_key.issued", subject=actor, summary=summary)
    return secret


@transaction.atomic
def revoke(*, actor: User) -> None:
    if forget(actor):
        summary = message(gettext_noop("Revoked the address of their calendar."))
        audit.record(actor=actor, action="calendar_key.revoked", subject=actor, summary=summary)


def forget(user: User) -> bool:
    """As part of an act on the account, which the audit trail records. Says whether there was one."""
    return bool(CalendarKey.objects.filter(user=user).delete()[0])


def owner_of(secret: str) -> User | None:
    key = (
        CalendarKey.objects.select_related("user")
        .filter(sha256=_hashed(secret), user__is_active=True)
        .first()
    )
    return key.user if key else None


def _hashed(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
