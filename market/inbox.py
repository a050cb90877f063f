"""A user's messages."""

from collections.abc import Collection

from django.db.models import QuerySet

from market import clock
from market.models import Notification, User


def messages_of(user: User, *, unread: bool | None = None) -> QuerySet[Notification]:
    found = user.notifications.select_related("attachment")
    return found if unread is None else found.filter(read_at__isnull=unread)


def mark(
    *, actor: User, ids: Collection[int] | None = None, is_read: bool = True, up_to: int | None = None
) -> int:
    """Mark the actor's messages, all of them if no `ids` are given. Returns how many changed.

    `up_to` is the newest message that the user has seen: one that came later stays unread.
    """
    found = messages_of(actor, unread=is_read)
    if ids is not None:
        found = found.filter(pk__in=ids)
    if up_to is not None:
        found = found.filter(pk__lte=up_to)
    return found.update(read_at=clock.now() if is_read else None)
