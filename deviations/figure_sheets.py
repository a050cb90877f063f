"""The files in which schedules, readings and prices are sent, and their templates."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext_noop

from deviations import columns, figures, meters, parties
from deviations.figures import Entry, Receipt
from deviations.intervals import HOUR, Interval, whole_hour
from deviations.models import MeteringPoint, Series
from market.access import require
from market.area_column import area_keyword
from market.models import Area, User
from market.wording import message
from tables import Column, Identifier, Integer, Problem, Row, Table, TableError, read_table
from tables.messages import Message

MAX_ROWS = 250_000
MAX_PROBLEMS = 200
# How a Spanish spreadsheet may save the node 1125.
DOTTED_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(\.[0-9]{3})+")
LINE = Column(
    "line",
    "línea",
    Identifier(max_length=100),
    help=gettext_noop("The tie line, as the meter register names it."),
)
MINUTE = Column(
    "minute",
    "minuto",
    Integer(minimum=0, maximum=HOUR - 1),
    required=False,
    help=gettext_noop("The minute at which the meter's interval starts. Leave it empty for a whole hour."),
)
MAIN = Column(
    "main_mwh",
    "principal_mwh",
    columns.ENERGY,
    may_be_empty=True,
    aliases=("main", "principal", "metered_mwh", "medido_mwh"),
    help=columns.EXPORT_IS_POSITIVE,
)
BACKUP = Column(
    "backup_mwh",
    "respaldo_mwh",
    columns.ENERGY,
    required=False,
    aliases=("backup", "respaldo"),
    help=columns.EXPORT_IS_POSITIVE,
)


@dataclass(frozen=True)
class SheetKind:
    """`values` has the column of each series. An empty cell sends nothing."""

    name: str
    spanish: str
    place: tuple[Column, ...]
    values: Mapping[Series, Column]

    def table(self) -> Table:
        area = Column("area", "área", area_keyword(Area.objects.all()), required=False)
        found = (columns.DATE, columns.PERIOD, *self.place, area, *self.values.values())
        return Table(self.name, self.spanish, found, max_rows=MAX_ROWS)


SCHEDULES = SheetKind("schedules", "programas", (LINE,), {Series.SCHEDULE: columns.SCHEDULED})
READINGS = SheetKind("readings", "lecturas", (MINUTE, LINE), {Series.MAIN: MAIN, Series.BACKUP: BACKUP})
PRICES = SheetKind(
    "prices",
    "precios",
    (columns.NODE,),
    {Series.EX_POST: columns.EX_POST, Series.EX_ANTE: columns.EX_ANTE, Series.NATIONAL: columns.NATIONAL},
)
KINDS = {kind.name: kind for kind in (SCHEDULES, READINGS, PRICES)}


class _RowError(Exception):
    def __init__(self, column: str, cause: Message) -> None:
        self.column, self.cause = column, cause


def upload(*, actor: User, kind: SheetKind, file: tuple[str, bytes], reason: str = "") -> Receipt:
    """A wrong row raises `TableError`, and nothing is saved. A repeated row is kept, and holds its period."""
    require(actor, *parties.SENDERS)
    problems: list[Problem] = []
    rows = read_table(file, kind.table(), problems=problems)
    finder = _PointFinder(actor, "node" if kind is PRICES else "line")
    sent: dict[tuple[MeteringPoint, str, date, int], list[Interval]] = defaultdict(list)
    first_rows: dict[tuple[MeteringPoint, str, date, int], Row] = {}
    for row in rows.valid():
        try:
            point = finder.find(row)
            for series, column in kind.values.items():
                if point and row[column.name] is not None:
                    key = (point, series, row["date"], row["period"])
                    sent[key].append(_interval(row, point, series, column.name))
                    first_rows.setdefault(key, row)
        except _RowError as error:
            problems.append(row.problem(error.column, error.cause))
            if len(problems) > MAX_PROBLEMS:
                break
    if not problems and not sent:
        problems.append(
            rows.problem(message(gettext_noop("The file has no figure for a tie line or a tie node.")))
        )
    if problems:
        raise TableError(problems)

    def placed(refusals: figures.Refusals) -> TableError:
        return TableError(
            first_rows[entry.point, entry.series, entry.day, entry.period].problem(
                kind.values[Series(entry.series)].name, cause
            )
            for entry, cause in refusals
        )

    entries = [Entry(*key, found) for key, found in sent.items()]
    return figures.submit(actor=actor, entries=entries, reason=reason, file=file, error=placed)


def blank_rows(*, reader: User, kind: SheetKind, day: date) -> Iterator[dict[str, Any]]:
    """A row for each figure that the reader's areas owe for the day."""
    points = [
        point for point in parties.points_for(reader).prefetch_related("meters") if point.is_in_service(day)
    ]
    for point in {point.node: point for point in points}.values() if kind is PRICES else points:
        meter = meters.in_place(point, Series.MAIN, day) if kind is READINGS else None
        minutes: Sequence[int | None] = range(0, HOUR, meter.interval_minutes) if meter else [None]
        place = {"date": day, "area": point.area_id, "line": point.line, "node": point.node}
        yield from (
            {**place, "period": period, "minute": minute} for period in range(24) for minute in minutes
        )


def _interval(row: Row, point: MeteringPoint, series: str, column: str) -> Interval:
    minute = row.get("minute")
    meter = None if minute is None else meters.in_place(point, series, row["date"])
    if minute is None or meter is None:
        return whole_hour(row[column])
    if minute % meter.interval_minutes:
        text = gettext_noop(
            "Meter %(serial)s records every %(length)s minutes, so no interval starts at minute %(minute)s."
        )
        raise _RowError(
            "minute", message(text, serial=meter.serial, length=meter.interval_minutes, minute=minute)
        )
    return Interval(minute, meter.interval_minutes, row[column])


class _PointFinder:
    def __init__(self, actor: User, column: str) -> None:
        self.actor, self.column = actor, column
        self.points: dict[str, dict[str, MeteringPoint]] = defaultdict(dict)
        for point in MeteringPoint.objects.prefetch_related("meters"):
            self.points[getattr(point, column)][point.area_id] = point

    def find(self, row: Row) -> MeteringPoint | None:
        """None for a node with no tie line: a posdespacho prices every node, and those are passed over."""
        ends, area = self.points.get(row[self.column], {}), row["area"] or self.actor.area_id
        if self.column == "node":
            if not ends and DOTTED_THOUSANDS.fullmatch(row["node"]):
                ends = self.points.get(row["node"].replace(".", ""), {})
            return next(iter(ends.values()), None)
        if area is None:
            raise _RowError("area", message(gettext_noop("Say which area's end of the line this is.")))
        if area not in ends:
            text = gettext_noop("The meter register has no tie line %(line)s in area %(area)s.")
            raise _RowError("line", message(text, line=row["line"], area=area))
        return ends[area]
