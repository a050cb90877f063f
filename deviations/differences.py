"""What a conciliation changes from the version published before it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from deviations.conciliations import periods_of
from deviations.models import Conciliation, Statement
from deviations.periods import Record


@dataclass(frozen=True)
class Difference:
    """An area's total before and after. None stands for a held period. `day` is None for the whole."""

    area: str
    before_usd: Decimal | None
    after_usd: Decimal | None
    day: date | None = None
    period: int | None = None

    @property
    def change_usd(self) -> Decimal:
        return (self.after_usd or Decimal(0)) - (self.before_usd or Decimal(0))


def previous_statement(conciliation: Conciliation) -> Statement | None:
    earlier = Statement.objects.filter(code=conciliation.code, conciliation_id__lt=conciliation.pk)
    return earlier.select_related("conciliation").last()


def by_area(before: Conciliation, after: Conciliation, *, areas: Collection[str]) -> list[Difference]:
    return [
        Difference(area, _total(before.totals.get(area)), _total(after.totals.get(area)))
        for area in areas
        if area in before.totals or area in after.totals
    ]


def by_period(before: Conciliation, after: Conciliation, *, areas: Collection[str]) -> Iterator[Difference]:
    """Only the totals that changed. A day whose document has the same hash is not opened."""
    days = (conciliation.days.select_related("detail") for conciliation in (before, after))
    for old_day, new_day in zip(*days, strict=True):
        if old_day.detail.sha256 == new_day.detail.sha256:
            continue
        for old, new in zip(periods_of(old_day), periods_of(new_day), strict=True):
            was, now = ({row["area"]: _total(row) for row in record["areas"]} for record in (old, new))
            for area in areas:
                if was.get(area) != now.get(area):
                    yield Difference(area, was.get(area), now.get(area), new_day.day, new["period"])


def _total(row: Record | None) -> Decimal | None:
    return Decimal(row["total_usd"]) if row else None
