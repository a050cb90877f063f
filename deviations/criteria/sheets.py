"""The four tables in which operating records are sent."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import islice

from django.http import FileResponse
from django.utils.translation import gettext_noop

from deviations import columns, parties
from deviations.criteria import limits, shedding
from deviations.models import RecordKind
from deviations.report_sheets import TIME_HELP, TimeOfDay
from deviations.rules_2002.rule_set import IN_FORCE_FROM
from market import clock
from market.area_column import area_keyword
from market.models import Area, User
from market.views.spreadsheets import workbook
from market.wording import message
from tables import Column, Integer, Keyword, Number, Problem, Row, Table, YesNo, read_table
from tables.limits import MAX_PROBLEMS_PER_COLUMN

MAX_ROWS = 100_000
RESERVE_MW = Number(minimum=0, maximum=100_000, unit="MW")
DEMAND_MW = Number(minimum=1, maximum=100_000, unit="MW")
TIME = Column("time", "hora", TimeOfDay(), help=TIME_HELP)
CONDITION = Column(
    "condition",
    "condición",
    Keyword({"normal": ("normal",), "emergency": ("emergencia",)}),
    required=False,
    default="normal",
    aliases=("state", "estado", "emergency", "emergencia"),
    help=gettext_noop("The operating condition. Empty means normal."),
)
VOLTAGE = (
    TIME,
    columns.NODE,
    Column("nominal_kv", "nominal_kv", Number(minimum=1, maximum=1000, unit="kV"), aliases=("kv_nominal",)),
    Column(
        "kv", "tensión_kv", Number(minimum=0, maximum=1000, unit="kV"), aliases=("voltage_kv", "voltaje_kv")
    ),
    CONDITION,
)
FREQUENCY = (
    TIME,
    Column(
        "hz",
        "frecuencia_hz",
        Number(minimum=0, maximum=100, unit="Hz"),
        aliases=("frequency_hz", "frequency", "frecuencia"),
    ),
    CONDITION,
)
RESERVE = (
    TIME,
    Column("demand_mw", "demanda_mw", DEMAND_MW),
    Column("primary_mw", "primaria_mw", RESERVE_MW),
    Column("secondary_mw", "secundaria_mw", RESERVE_MW, aliases=("agc_mw",), help=gettext_noop("Under AGC.")),
    Column(
        "spinning_mw",
        "rodante_mw",
        RESERVE_MW,
        required=False,
        help=gettext_noop("All the spinning reserve. Empty means primary plus secondary."),
    ),
    Column(
        "net_demand_mw",
        "demanda_neta_mw",
        DEMAND_MW,
        required=False,
        help=gettext_noop("Empty means the same as the demand."),
    ),
    Column(
        "peak",
        "punta",
        YesNo(),
        required=False,
        aliases=("pico",),
        help=gettext_noop("Costa Rica only: whether it is an hour of peak demand."),
    ),
    CONDITION,
)
SHEDDING = (
    Column("stage", "etapa", Integer(minimum=1, maximum=20), aliases=("escalón",)),
    Column("threshold_hz", "umbral_hz", Number(minimum=50, maximum=60, unit="Hz")),
    Column(
        "demand_percent",
        "porcentaje_demanda",
        Number(minimum=0, maximum=100, unit="%"),
        help=gettext_noop("What this stage alone sheds. Write 5 for five per cent."),
    ),
    Column(
        "relay_seconds",
        "segundos_relé",
        Number(minimum=0, maximum=60, unit="s"),
        required=False,
        help=gettext_noop("How long the relay takes to measure the frequency."),
    ),
)
# The Spanish name, the columns, and those that tell a day's records apart.
SHEETS: dict[str, tuple[str, tuple[Column, ...], tuple[str, ...]]] = {
    RecordKind.VOLTAGE: ("tensión", VOLTAGE, ("time", "node")),
    RecordKind.FREQUENCY: ("frecuencia", FREQUENCY, ("time",)),
    RecordKind.RESERVE: ("reserva", RESERVE, ("time",)),
    RecordKind.SHEDDING: ("desconexión", SHEDDING, ("stage",)),
}


def blank_form(*, reader: User, kind: str) -> FileResponse:
    stages = [{"area": reader.area_id, "stage": number} for number in shedding.STAGES]
    return workbook(_table(reader, kind), stages if kind == RecordKind.SHEDDING else ())


def read(
    *, actor: User, kind: str, file: tuple[str, bytes], problems: list[Problem]
) -> dict[tuple[str, date], list[Row]]:
    """The sound rows of each area and day, in order. What is wrong is added to `problems`."""
    rows = read_table(file, _table(actor, kind), problems=problems)
    if not problems and not rows:
        problems.append(rows.problem(message(gettext_noop("The file has no records."))))
    valid = sorted(rows.valid(), key=lambda row: [row[name] for name in SHEETS[kind][2]])
    problems += islice(_row_problems(actor, kind, valid), MAX_PROBLEMS_PER_COLUMN)
    days = defaultdict(list)
    for row in valid:
        days[row["area"], row["date"]].append(row)
    if kind == RecordKind.SHEDDING:
        # A cell formatted as a percentage holds 0.05 where it shows 5 %.
        text = gettext_noop("The stages add up to %(total)s per cent of demand. Write 5 for five per cent.")
        for stages in days.values():
            if not 1 < (total := sum(row["demand_percent"] for row in stages)) <= 100:
                problems.append(stages[0].problem("demand_percent", message(text, total=total)))
    return days


def as_record(row: Row) -> limits.Record:
    """The row as it is kept in JSON."""
    return {
        name: f"{value:f}" if isinstance(value, Decimal) else value
        for name, value in row.items()
        if value is not None and name not in ("date", "area")
    }


def _table(sender: User, kind: str) -> Table:
    spanish, own_columns, key = SHEETS[kind]
    area = Column(
        "area",
        "área",
        area_keyword(Area.objects.all()),
        required=sender.has_oversight,
        default=sender.area_id,
    )
    return Table(
        f"{kind}_2002",
        f"{spanish}_2002",
        (columns.DATE, area, *own_columns),
        key=(*key, "date", "area"),
        help=gettext_noop("Operating criteria of the 2002 rules (RTMER, Anexo A)."),
        max_rows=MAX_ROWS,
    )


def _row_problems(actor: User, kind: str, rows: Sequence[Row]) -> Iterator[Problem]:
    now, own = clock.now(), {area.code for area in parties.areas_for(actor)}
    this_moment = (now.date(), now.time().isoformat("milliseconds"))
    for row in rows:
        if row["area"] not in own:
            yield row.problem("area", message(gettext_noop("You may send figures for your own area only.")))
        if row["date"] < IN_FORCE_FROM:
            text = gettext_noop("The 2002 rules came into force on %(day)s. Check the date.")
            yield row.problem("date", message(text, day=IN_FORCE_FROM))
        if (row["date"], row.get("time", "")) > this_moment:
            yield row.problem("date", message(gettext_noop("This moment has not come yet.")))
        needs_peak = kind == RecordKind.RESERVE and row["area"] == "CRI" and not limits.in_emergency(row)
        if needs_peak and row["peak"] is None:
            text = gettext_noop("Costa Rica's reserve depends on whether it is a peak hour. Write yes or no.")
            yield row.problem("peak", message(text))
