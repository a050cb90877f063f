"""The market's one clock. Every deadline and every stamp reads it; only the demo can move it."""

from datetime import date, datetime, time, timedelta

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from market.models import DemoClock


def now() -> datetime:
    moment = timezone.now()
    if settings.DEMO_MODE:
        moment += DemoClock.objects.values_list("offset", flat=True).first() or timedelta()
    return timezone.localtime(moment)


def today() -> date:
    return now().date()


def day_of(moment: datetime) -> date:
    """The day of `moment` in official time. The database hands moments back in UTC."""
    return timezone.localtime(moment).date()


def at(day: date, hour: int = 0, minute: int = 0) -> datetime:
    return timezone.make_aware(datetime.combine(day, time(hour, minute)))


def move_to(moment: datetime) -> None:
    if not settings.DEMO_MODE:
        raise PermissionDenied("The market clock moves in demo mode only.")
    DemoClock.objects.update_or_create(pk=1, defaults={"offset": moment - timezone.now()})
