"""When a main meter was out while its backup worked, and the time allowed to repair it (Anexo E, 5.2.1).

Nobody declares an outage: the readings show it. Sending the main meter's own readings later removes it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from django.db.models import Max

from deviations import deadlines, figures, intervals, meters
from deviations.models import DayFigures, MeteringPoint, Series
from market import clock
from market.calendar import Calendar

Hour = tuple[date, int]


@dataclass(frozen=True)
class Outage:
    """`ended` is the first hour that the main meter has again, or None while it is out."""

    began: Hour
    ended: Hour | None
    due: date

    @property
    def is_measurement_error(self) -> bool:
        """Once the time to repair it has passed, the whole outage counts as one."""
        return (self.ended[0] if self.ended else clock.today()) > self.due


def at_point(point: MeteringPoint, *, since: date, calendar: Calendar) -> list[Outage]:
    """Those that had not ended before `since`, latest first. Prefetch `meters`."""
    rows = DayFigures.objects.filter(area=point.area_id, place=point.line, series__in=figures.READINGS)
    began_by_end: dict[Hour | None, Hour] = {}
    ended = None
    for hour, is_out in _hours(point, rows.order_by("-day", "version").iterator(chunk_size=100)):
        if is_out:
            began_by_end[ended] = hour
        elif hour[0] < since:
            break
        else:
            ended = hour
    return [
        Outage(began, end, deadlines.meter_repair(began[0], calendar)) for end, began in began_by_end.items()
    ]


def ongoing(points: Sequence[MeteringPoint]) -> dict[MeteringPoint, Outage]:
    """Points in service whose last reading, within two months, is the backup's alone. Prefetch `meters`."""
    today = clock.today()
    since = deadlines.earliest_correction(today)
    readings = DayFigures.objects.filter(series__in=figures.READINGS, day__gte=since)
    # Only each point's last day is opened, unless it fails to show the main meter at work.
    last_days = readings.values_list("area", "place").annotate(last=Max("day")).order_by()
    last_day = {(area, line): day for area, line, day in last_days}
    recent = list(readings.filter(day__in=set(last_day.values())))
    found = {}
    for point in points:
        end = (point.area_id, point.line)
        rows = [row for row in recent if (row.area_id, row.place) == end and row.day == last_day[end]]
        if not rows or not point.is_in_service(today):
            continue
        _hour, may_be_out = next(_hours(point, rows), (None, True))
        if may_be_out and (outages := at_point(point, since=date.max, calendar=Calendar.load())):
            found[point] = outages[0]
    return found


def _hours(point: MeteringPoint, rows: Iterable[DayFigures]) -> Iterator[tuple[Hour, bool]]:
    """Each hour that either meter has, latest first, and whether the main one lacks it.

    `rows` come latest day first, and within a day in the order of their versions.
    """
    for day, versions in groupby(rows, lambda row: row.day):
        if meters.in_place(point, Series.MAIN, day) is None:
            return
        standing = {row.series: row for row in versions}
        main, backup = (standing[series].hours if series in standing else {} for series in figures.READINGS)
        for period in reversed(range(24)):
            if _was_recorded(main.get(period, ())):
                yield (day, period), False
            elif _was_recorded(backup.get(period, ())):
                yield (day, period), True


def _was_recorded(sent: Sequence[intervals.Interval]) -> bool:
    """A reading sent twice is the file's fault, and not the meter's."""
    return intervals.total(sent) is not None or intervals.has_duplicate(sent)
