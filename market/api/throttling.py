"""So many calls a minute for each user or, with no user, each address."""

from typing import Any

from django.conf import settings
from django.db.models import Case, F, Q, Value, When
from django.db.models.functions import Greatest
from django.utils import timezone
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from market.models import CallCount


class CallsPerMinute(BaseThrottle):
    """Reads and writes are counted apart, so that a program that polls too fast can still file."""

    def allow_request(self, request: Request, view: Any) -> bool:
        if request.user.is_authenticated:
            is_write = view.operation.is_write
            kind, who = "write" if is_write else "read", str(request.user.pk)
        else:
            kind, who = "public", (self.get_ident(request) or "")[:80]
        minute, self.second = divmod(int(timezone.now().timestamp()), 60)
        return count_call(f"{kind}:{who}", minute=minute, limit=settings.API_CALLS_PER_MINUTE[kind])

    def wait(self) -> int:
        return 60 - self.second


def count_call(caller: str, *, minute: int, limit: int) -> bool:
    """Whether there was room. One statement tests and counts, so two processes never take the same place."""
    with_room = CallCount.objects.filter(Q(minute__lt=minute) | Q(calls__lt=limit), caller=caller)
    counted = {
        "calls": Case(When(minute__lt=minute, then=Value(1)), default=F("calls") + 1),
        "minute": Greatest("minute", Value(minute)),
    }
    if with_room.update(**counted):
        return True
    if CallCount.objects.get_or_create(caller=caller, defaults={"minute": minute, "calls": 0})[1]:
        CallCount.objects.filter(minute__lt=minute - 60).delete()
    return bool(with_room.update(**counted))
