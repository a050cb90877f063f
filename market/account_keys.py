"""What opens an account without signing in: its API tokens and the address of its calendar."""

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_noop

from market import calendar_keys, tokens
from market.models import User
from market.notifications import notify
from market.wording import message


@transaction.atomic
def revoke_all(*, actor: User | None, user: User) -> None:
    """Whoever held the account until now may have made one. The owner is told, since its programs stop."""
    had_tokens = tokens.live().filter(user=user).exists()
    tokens.revoke_all(actor=actor, user=user)
    if calendar_keys.forget(user) or had_tokens:
        body = gettext_noop("The way you sign in has changed. Make new ones for the programs that used them.")
        notify(
            users=[user],
            subject=message(gettext_noop("Your API tokens and calendar address were revoked")),
            body=message(body),
            url=reverse("market:tokens"),
        )
