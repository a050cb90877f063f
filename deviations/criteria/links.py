"""Which breaches coincide with which disturbances. Nothing is stored, so a link follows every correction."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Q, QuerySet

from deviations import parties
from deviations.criteria import records
from deviations.models import Breach, Criterion, Disturbance
from market import clock
from market.models import User

HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class Reach:
    """Where and when a disturbance was felt. The frequency is the same in every area."""

    starts_at: datetime
    ends_at: datetime
    areas: frozenset[str]

    @classmethod
    def of(cls, disturbance: Disturbance) -> "Reach":
        """A report names no end, so it is taken to last an hour until the EOR classifies its periods."""
        began = disturbance.occurred_at
        standing = next(iter(disturbance.classifications.all()), None)
        if standing is None:
            return cls(began, began + HOUR, frozenset([disturbance.area_id]))
        areas = frozenset([disturbance.area_id, *(named.area_id for named in standing.areas.all())])
        return cls(began, clock.at(standing.last_day, standing.last_period) + HOUR, areas)

    def covers(self, breach: Breach) -> bool:
        is_felt = breach.criterion == Criterion.FREQUENCY or breach.source.area_id in self.areas
        return is_felt and breach.last_at >= self.starts_at and breach.first_at < self.ends_at


def breaches_during(*, reader: User, disturbance: Disturbance) -> QuerySet[Breach]:
    reach = Reach.of(disturbance)
    return records.breaches_for(reader).filter(
        Q(criterion=Criterion.FREQUENCY) | Q(source__area__in=reach.areas),
        last_at__gte=reach.starts_at,
        first_at__lt=reach.ends_at,
    )


class Links:
    """The disturbances that the reader may know of, read once for many breaches."""

    def __init__(self, reader: User) -> None:
        known = parties.disturbances_for(reader).prefetch_related("classifications__areas")
        self.reaches = [(disturbance, Reach.of(disturbance)) for disturbance in known]

    def of(self, breach: Breach) -> Sequence[Disturbance]:
        return [disturbance for disturbance, reach in self.reaches if reach.covers(breach)]
