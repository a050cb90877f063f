"""What there is to mend, found from the figures as they stand now."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from deviations import parties, periods
from deviations.evidence import Evidence, Origin
from deviations.faults import Faults
from deviations.periods import Record
from market import clock
from market.calendar import add_months
from market.models import User

# The two ends of a line differ by its losses, which stay far below both of these.
MISMATCH_MWH, MISMATCH_PART = Decimal(5), Decimal("0.1")


class Mismatch(TextChoices):
    SCHEDULES = "schedules_differ", _("The schedule differs from that of the line's other end")
    READINGS = "readings_differ", _("The reading differs from that of the line's other end")


COMPARED = {Mismatch.SCHEDULES: "scheduled_mwh", Mismatch.READINGS: "metered_mwh"}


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
    """Estimates and mismatches hold nothing, but someone should look at them."""

    holds: list[Item]
    estimates: list[Item]
    mismatches: list[Item]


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
            keys += [
                (day, area, line["point"], line["line"], kind) for area, line, kind in mismatches(record)
            ]
            for key in keys:
                items.setdefault(key, Item(*key)).periods.append(record["period"])
    own = [item for item in items.values() if item.area in areas]
    return Findings(
        holds=[item for item in own if item.kind in periods.Hold.values],
        estimates=[item for item in own if item.kind == Origin.AVERAGE],
        mismatches=[item for item in own if item.kind in Mismatch.values],
    )


def mismatches(record: Record) -> Iterator[tuple[str, Record, Mismatch]]:
    """Each end, with its area, of the lines on which one area's export is far from the other's import."""
    ends = defaultdict(list)
    for area in record["areas"]:
        for node in area["nodes"]:
            for line in node["lines"]:
                ends[line["line"]].append((area["area"], line))
    for pair in ends.values():
        for kind, name in COMPARED.items():
            mwh = [Decimal(line[name]) for _area, line in pair]
            if abs(sum(mwh, Decimal(0))) > max(MISMATCH_MWH, MISMATCH_PART * max(abs(end) for end in mwh)):
                yield from ((area, line, kind) for area, line in pair)
