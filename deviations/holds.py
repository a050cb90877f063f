"""What there is to mend, found from the figures as they stand now."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from deviations import parties, periods
from deviations.evidence import Evidence, Origin
from deviations.faults import Faults
from market import clock
from market.calendar import add_months
from market.models import User


@dataclass
class Item:
    """The periods of one day in which one line or node has the same trouble."""

    day: date
    area: str
    point: int
    place: str
    kind: str
    periods: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Findings:
    """An estimate holds nothing, but the real reading should replace it."""

    holds: list[Item]
    estimates: list[Item]


def find(*, reader: User, month: date) -> Findings:
    """In the reader's areas, on the days of the month that have ended."""
    areas = set(parties.areas_for(reader).values_list("code", flat=True))
    first, last = month.replace(day=1), min(add_months(month, 1), clock.today()) - timedelta(days=1)
    evidence, faults = Evidence(first=first, last=last), Faults(first=first, last=last)
    items: dict[tuple[date, str, int, str, str], Item] = {}
    for day in periods.days_from(first, last):
        for record in periods.settle_day(evidence, faults, day):
            keys = [
                (day, hold["area"], hold["point"], hold["place"], hold["kind"]) for hold in record["holds"]
            ]
            keys += [
                (day, area["area"], line["point"], line["line"], line["origin"])
                for area in record["areas"]
                for node in area["nodes"]
                for line in node["lines"]
                if line["origin"] == Origin.AVERAGE
            ]
            for key in keys:
                items.setdefault(key, Item(*key)).periods.append(record["period"])
    own = [item for item in items.values() if item.area in areas]
    return Findings(
        holds=[item for item in own if item.kind != Origin.AVERAGE],
        estimates=[item for item in own if item.kind == Origin.AVERAGE],
    )
