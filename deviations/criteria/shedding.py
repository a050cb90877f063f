"""An underfrequency load-shedding scheme against the initial one of Anexo A."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _

from deviations.criteria.limits import Record

# Hz, and % of demand.
STAGES = {
    1: (Decimal("59.4"), Decimal(5)),
    2: (Decimal("59.1"), Decimal(5)),
    3: (Decimal("58.8"), Decimal(15)),
    4: (Decimal("58.5"), Decimal(10)),
    5: (Decimal("58.2"), Decimal(10)),
}
SLOWEST_RELAY_SECONDS = Decimal("0.150")


class Difference(models.TextChoices):
    MISSING = "missing", _("The stage is missing")
    EXTRA = "extra", _("Anexo A has no such stage")
    THRESHOLD = "threshold", _("Another threshold")
    SHARE = "share", _("Another share of demand")
    SLOW = "slow", _("The relay takes more than 0.150 s")


@dataclass(frozen=True)
class Stage:
    number: int
    threshold_hz: Decimal | None
    demand_percent: Decimal | None
    relay_seconds: Decimal | None
    required_hz: Decimal | None
    required_percent: Decimal | None

    @property
    def differences(self) -> list[Difference]:
        """Coordination means the same stages, thresholds and shares (point 2), so more also differs."""
        if self.threshold_hz is None:
            return [Difference.MISSING]
        is_listed = self.number in STAGES
        found = {
            Difference.EXTRA: not is_listed,
            Difference.THRESHOLD: is_listed and self.threshold_hz != self.required_hz,
            Difference.SHARE: is_listed and self.demand_percent != self.required_percent,
            Difference.SLOW: (self.relay_seconds or 0) > SLOWEST_RELAY_SECONDS,
        }
        return [difference for difference, holds in found.items() if holds]


def compare(records: Iterable[Record]) -> list[Stage]:
    """Every stage that the scheme or Anexo A has."""
    sent = {record["stage"]: record for record in records}

    def stage(number: int) -> Stage:
        record = sent.get(number, {})
        hz, percent, seconds = (
            Decimal(record[name]) if name in record else None
            for name in ("threshold_hz", "demand_percent", "relay_seconds")
        )
        return Stage(number, hz, percent, seconds, *STAGES.get(number, (None, None)))

    return [stage(number) for number in sorted({*STAGES, *sent})]


def count_differing(records: Iterable[Record]) -> int:
    return sum(bool(stage.differences) for stage in compare(records))
