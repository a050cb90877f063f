"""Breaches by day, and a day's records against their limits."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _

from deviations.criteria import breaches, limits
from deviations.criteria.limits import Measure
from deviations.models import Breach, CriteriaDay, Criterion, RecordKind
from deviations.models.criteria import unit_of
from market.charts import Chart, Series, chart

MEASURED = (RecordKind.VOLTAGE, RecordKind.FREQUENCY, RecordKind.RESERVE)


def by_day(found: QuerySet[Breach], *, first: date, last: date) -> tuple[Chart, list[tuple[date, list[int]]]]:
    """The chart, and its figures for the days that have any."""
    counted = found.order_by().values_list("source__day", "source__kind").annotate(count=Count("pk"))
    counts = Counter({(day, kind): count for day, kind, count in counted})
    days = [first + timedelta(days=offset) for offset in range((last - first).days + 1)]
    drawn = chart(
        title=_("Breaches by day"),
        categories=[f"{day:%d/%m}" for day in days],
        series=[Series(str(kind.label), [counts[day, kind] or None for day in days]) for kind in MEASURED],
        places=0,
    )
    figures = [(day, [counts[day, kind] for kind in MEASURED]) for day in days]
    return drawn, [(day, row) for day, row in figures if any(row)]


@dataclass(frozen=True)
class Profile:
    """One criterion through a day: of each hour, the record nearest to its limit or furthest past it."""

    criterion: Criterion
    hours: Sequence[Measure | None]

    @property
    def unit(self) -> str:
        return unit_of(self.criterion)

    @property
    def rows(self) -> list[tuple[Measure, Decimal]]:
        return [(measure, breaches.shown(measure)) for measure in self.hours if measure]

    @property
    def tightest(self) -> tuple[Measure, Decimal]:
        return min(self.rows, key=lambda row: row[0].margin)

    @property
    def is_breached(self) -> bool:
        return self.tightest[0].margin < 0

    def chart(self) -> Chart:
        """The axis takes in zero, so voltage and frequency are drawn as departures from nominal."""
        origin = limits.NOMINAL.get(self.criterion, 0)

        def bars(label: str, *, is_out: bool) -> Series:
            return Series(
                label,
                [breaches.shown(m) - origin if m and (m.margin < 0) == is_out else None for m in self.hours],
            )

        series = [bars(_("Within the limit"), is_out=False), bars(_("Breach"), is_out=True)]
        series.append(
            Series(_("Lower limit"), [m.band.low - origin if m else None for m in self.hours], "line")
        )
        if origin:
            highs = [m.band.high - origin if m and m.band.high else None for m in self.hours]
            series.append(Series(_("Upper limit"), highs, "line"))
        titles = {
            Criterion.VOLTAGE: _("Voltage: departure from nominal, in per cent"),
            Criterion.FREQUENCY: _("Frequency: departure from 60 Hz"),
        }
        reserve = _("%(reserve)s: per cent of demand") % {"reserve": self.criterion.label}
        hours = [f"{hour:02}:00" for hour in range(24)]
        return chart(title=titles.get(self.criterion, reserve), categories=hours, series=series, places=3)


def profiles(sources: Iterable[CriteriaDay]) -> Iterator[Profile]:
    tightest: dict[Criterion, dict[int, Measure]] = defaultdict(dict)
    for source in sources:
        for measure in limits.measure(kind=source.kind, area=source.area_id, records=source.records):
            hours, hour = tightest[measure.criterion], measure.time.hour
            if hour not in hours or measure.margin < hours[hour].margin:
                hours[hour] = measure
    for criterion in Criterion:
        if criterion in tightest:
            yield Profile(criterion, [tightest[criterion].get(hour) for hour in range(24)])
