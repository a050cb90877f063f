"""When a session ends. This runs on real time, which the demo's clock does not move."""

import time
from typing import Any

from django.conf import settings
from django.contrib.auth import SESSION_KEY, user_logged_in
from django.contrib.sessions.backends.base import SessionBase
from django.contrib.sessions.models import Session
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils import timezone

from market.models import User

STARTED_AT, SEEN_AT = "started_at", "seen_at"
# So that reading a page is seldom a write.
SEEN_EVERY_SECONDS = 60


def renew(session: SessionBase) -> bool:
    """Note that the session is in use, unless it has been idle too long or has reached its greatest age."""
    if settings.SESSION_IDLE_SECONDS is None:
        return True
    now = time.time()
    age, idle = now - session.get(STARTED_AT, 0), now - session.get(SEEN_AT, 0)
    if age > settings.SESSION_COOKIE_AGE or idle > settings.SESSION_IDLE_SECONDS:
        return False
    if idle >= SEEN_EVERY_SECONDS:
        session[SEEN_AT] = now
    return True


def end_all(user: User, *, but: SessionBase | None = None) -> None:
    live = Session.objects.filter(expire_date__gt=timezone.now())
    theirs = {row.pk for row in live.iterator() if row.get_decoded().get(SESSION_KEY) == str(user.pk)}
    Session.objects.filter(pk__in=theirs - {but and but.session_key}).delete()


@receiver(user_logged_in)
def _start(request: HttpRequest, **_: Any) -> None:
    request.session[STARTED_AT] = request.session[SEEN_AT] = time.time()
