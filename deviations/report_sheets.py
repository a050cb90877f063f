"""The four tables that go with a final report (Anexo B, planillas)."""

import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any

from django.utils.translation import gettext_lazy as _

from tables import Column, Date, Integer, Keyword, Number, Source, Table, TableError, Text, YesNo, read_tables
from tables.messages import Message, gettext_noop
from tables.problems import Problem, UnreadableError, quote

MAX_ROWS = 1_000
CLOCK_TIME = re.compile(
    r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,:](\d{1,6}))?)?\s*(?:([ap])\.?\s?m\.?)?", re.ASCII | re.IGNORECASE
)


@dataclass(frozen=True)
class TimeOfDay(Text):
    """
    >>> [TimeOfDay().parse(cell) for cell in ("9:05", "2:32:07,12 p. m.", time(14, 32, 7), 0.75)]
    ['09:05:00.000', '14:32:07.120', '14:32:07.000', '18:00:00.000']
    """

    def parse(self, cell: Any, decimal_mark: str | None = None) -> str:
        if isinstance(cell, float) and 0 <= cell < 1:
            cell = timedelta(days=cell)
        if isinstance(cell, timedelta) and cell.days == 0:
            cell = datetime.min + timedelta(milliseconds=round(cell.total_seconds() * 1000))  # noqa: DTZ901
        found = (
            cell.time()
            if isinstance(cell, datetime)
            else cell
            if isinstance(cell, time)
            else _written(quote(cell))
        )
        if found is None:
            raise UnreadableError(
                gettext_noop("“%(value)s” is not a time of day. Write it as 14:32 or 14:32:07.120."),
                value=quote(cell),
            )
        return found.isoformat("milliseconds")


def _written(text: str) -> time | None:
    match = CLOCK_TIME.fullmatch(text.replace("\u00a0", " "))
    if match is None:
        return None
    hour, minute, second, fraction, half = match.groups()
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half and int(hour) <= 12 else int(hour)
    try:
        return time(hours, int(minute), int(second or 0), int((fraction or "").ljust(6, "0")))
    except ValueError:
        return None


TIME_HELP = gettext_noop("Official time, such as 14:32 or 14:32:07.120.")
QUANTITY = Number(minimum=0, maximum=1_000_000)
DAY = Column(
    "date",
    "fecha",
    Date(),
    required=False,
    help=gettext_noop("Only if it is not the day of the disturbance."),
)
EQUIPMENT = (
    Column("equipment", "equipo", Text()),
    Column("equipment_id", "id_equipo", Text(), required=False, aliases=("id",)),
)
SUBSTATION = Column("substation", "subestación", Text())
REMARKS = Column("remarks", "observaciones", Text(max_length=1000), required=False)
CAUSE = Keyword(
    {"no_voltage": ("sin voltaje",), "low_voltage": ("bajo voltaje",), "low_frequency": ("baja frecuencia",)}
)

EVENTS = Table(
    "events",
    "eventos",
    (
        DAY,
        Column("time", "hora", TimeOfDay(), help=TIME_HELP),
        *EQUIPMENT,
        Column("protection", "protección", Text(), required=False),
        Column("signal", "señaliza", Text(), required=False),
        Column("trips", "dispara", YesNo()),
        REMARKS,
    ),
    max_rows=MAX_ROWS,
)
LOAD_CUTS = Table(
    "load_cuts",
    "cortes",
    (
        SUBSTATION,
        Column("cut_mw", "cortada_mw", QUANTITY),
        Column("minutes", "minutos", QUANTITY),
        Column("unserved_mwh", "ens_mwh", QUANTITY),
        Column("cause", "causa", CAUSE),
        REMARKS,
    ),
    required=False,
    max_rows=MAX_ROWS,
)
RELAYS = Table(
    "underfrequency",
    "baja_frecuencia",
    (
        SUBSTATION,
        Column("demand_mw", "demanda_mw", QUANTITY),
        Column("feeder", "salida", Text(), required=False),
        Column("stage", "escalón", Integer(minimum=1, maximum=5)),
        Column("frequency_hz", "frecuencia_hz", Number(minimum=50, maximum=60)),
        Column("cut_mw", "cortada_mw", QUANTITY),
        Column("restored_at", "hora_reposición", TimeOfDay(), help=TIME_HELP),
    ),
    required=False,
    max_rows=MAX_ROWS,
)
RESTORATION = Table(
    "restoration",
    "normalización",
    (
        DAY,
        *EQUIPMENT,
        Column("energised_at", "hora_energización", TimeOfDay(), help=TIME_HELP),
        Column("loaded_at", "hora_carga", TimeOfDay(), required=False, help=TIME_HELP),
        REMARKS,
    ),
    max_rows=MAX_ROWS,
)
TABLES = (EVENTS, LOAD_CUTS, RELAYS, RESTORATION)

LABELS = {
    "events": _("Description of the events"),
    "load_cuts": _("Load cuts"),
    "underfrequency": _("Operation of underfrequency relays"),
    "restoration": _("Restoration of service"),
    "date": _("Date"),
    "time": _("Time of day"),
    "equipment": _("Equipment"),
    "equipment_id": "ID",
    "protection": _("Protection"),
    "signal": _("Signal"),
    "trips": _("Trips"),
    "remarks": _("Remarks"),
    "substation": _("Substation"),
    "cut_mw": _("Load cut (MW)"),
    "minutes": _("Minutes"),
    "unserved_mwh": _("Energy not supplied (MWh)"),
    "cause": _("Cause"),
    "demand_mw": _("Demand (MW)"),
    "feeder": _("Feeder"),
    "stage": _("Relay stage"),
    "frequency_hz": "Hz",
    "restored_at": _("Restored at"),
    "energised_at": _("Energised at"),
    "loaded_at": _("Loaded at"),
}
CAUSES = {"no_voltage": _("No voltage"), "low_voltage": _("Low voltage"), "low_frequency": _("Low frequency")}


def read(source: Source) -> dict[str, list[dict[str, Any]]]:
    """The rows of each table, ready to keep as JSON."""
    problems: list[Problem] = []
    found = read_tables(source, TABLES, problems=problems)
    if found["events"].found and not found["events"]:
        problems.append(found["events"].problem(Message(gettext_noop("List at least one event."))))
    if not found["underfrequency"]:
        text = gettext_noop(
            "Load was cut by low frequency, so fill in the table of underfrequency relays too (B8)."
        )
        problems += [
            row.problem("cause", Message(text))
            for row in found["load_cuts"]
            if row["cause"] == "low_frequency"
        ]
    if problems:
        raise TableError(problems)
    return {
        name: [{column: _kept(value) for column, value in row.items()} for row in rows]
        for name, rows in found.items()
    }


def _kept(value: object) -> object:
    return value if value is None or isinstance(value, int) else str(value)
