"""Whether a conciliation still reflects what it rests on."""

from datetime import date

from django.db.models import Exists, Max, OuterRef, QuerySet

from deviations.models import Conciliation, Revision
from market.models import PriceDay
from market.numbering import next_number


def take_turn() -> int:
    """Every act of this app starts here, so they happen one at a time. The number orders them."""
    return next_number("deviations")


def note_change(*, turn: int, first_day: date, last_day: date = date.max) -> None:
    Revision.objects.create(number=turn, first_day=first_day, last_day=last_day)


def latest() -> tuple[int, int]:
    """The last revision, and the last predispatch. Ask before reading any figure."""
    return (
        Revision.objects.aggregate(last=Max("number"))["last"] or 0,
        PriceDay.objects.aggregate(last=Max("pk"))["last"] or 0,
    )


def outdated(conciliations: QuerySet[Conciliation]) -> QuerySet[Conciliation]:
    revised = Revision.objects.filter(
        number__gt=OuterRef("revision"),
        first_day__lte=OuterRef("last_day"),
        last_day__gte=OuterRef("depends_from"),
    )
    redispatched = PriceDay.objects.filter(
        pk__gt=OuterRef("price_day_id"), day__gte=OuterRef("first_day"), day__lte=OuterRef("last_day")
    )
    return conciliations.filter(Exists(revised) | Exists(redispatched), finished_at__isnull=False)


def is_outdated(conciliation: Conciliation) -> bool:
    return outdated(Conciliation.objects.filter(pk=conciliation.pk)).exists()
