"""Reading ex-ante prices, hourly or monthly, into the monthly means that Anexo 2 starts from."""

from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from solver.price_projection import MonthlyPrice
from tables import (
    Column,
    Date,
    Identifier,
    Integer,
    Month,
    Number,
    Problem,
    Rows,
    Source,
    Table,
    TableError,
    read_each,
)
from tables.limits import MAX_PROBLEMS_PER_COLUMN
from tables.messages import Message, gettext_noop
from tables.sources import source_name

MEAN_PLACES = Decimal("0.000001")
WHOLE_MONTH = -1  # every bit set

_NODE = Column("node", "nodo", Identifier())
_PRICE = Column(
    "price",
    "precio",
    Number(minimum=-100_000, maximum=100_000),
    may_be_empty=True,
    aliases=("ex_ante", "precio_ex_ante", "ex_ante_price"),
    help=gettext_noop("The ex-ante price in US$/MWh. Leave it empty if there is none."),
)
MONTHLY_PRICES = Table(
    "prices",
    "precios",
    (_NODE, Column("month", "mes", Month()), _PRICE),
    key=("node", "month"),
    aliases=("monthly_prices", "precios_mensuales"),
    help=gettext_noop("The mean price of each node and month."),
)
HOURLY_PRICES = Table(
    "hourly_prices",
    "precios_horarios",
    (
        _NODE,
        Column("date", "fecha", Date()),
        Column(
            "period",
            "periodo",
            Integer(minimum=0, maximum=23),
            aliases=("hour", "hora"),
            help=gettext_noop("The hour, from 0 to 23."),
        ),
        _PRICE,
    ),
    key=("node", "date", "period"),
    help=gettext_noop("The price of each node and hour."),
)


@dataclass(slots=True)
class _Tally:
    """A node's month so far. `hours` has one bit for each hour that has a price."""

    file: str
    hours: int = 0
    total: Decimal = Decimal(0)


def read_prices(source: Source) -> list[MonthlyPrice]:
    """Monthly means by node and month. Files are read one at a time, so years of them fit in memory."""
    problems: list[Problem] = []
    tallies: dict[tuple[str, date], _Tally] = {}
    for rows in read_each(source, (MONTHLY_PRICES, HOURLY_PRICES), problems=problems):
        for key, (tally, index) in _tally(rows).items():
            earlier = tallies.setdefault(key, tally)
            if earlier is tally:
                continue
            if not earlier.hours & tally.hours:
                earlier.hours |= tally.hours
                earlier.total += tally.total
            elif len(problems) < MAX_PROBLEMS_PER_COLUMN:
                problems.append(rows[index].problem("node", _overlap(*key, earlier.file)))
    if not tallies and not problems:
        message = Message(gettext_noop("There are no prices under the header."))
        problems.append(Problem(source_name(source), None, None, None, message))
    if problems:
        raise TableError(problems)
    return [_mean(node, month, tally) for (node, month), tally in sorted(tallies.items())]


def _tally(rows: Rows) -> dict[tuple[str, date], tuple[_Tally, int]]:
    """Each node's months in one file, with the index of the row where each begins."""
    if rows.table is MONTHLY_PRICES:
        return {
            (row["node"], row["month"]): (_Tally(row.file, WHOLE_MONTH, row["price"]), index)
            for index, row in enumerate(rows)
            if None not in row.values()
        }
    found: dict[tuple[str, date], tuple[_Tally, int]] = {}
    month_of = {day: day.replace(day=1) for day in set(rows.column("date")) if day}
    columns = (rows.column(name) for name in ("node", "date", "period", "price"))
    for index, (node, day, period, price) in enumerate(zip(*columns, strict=True)):
        if node is None or day is None or period is None or price is None:
            continue
        key = node, month_of[day]
        if key not in found:
            found[key] = _Tally(rows[index].file), index
        tally = found[key][0]
        tally.hours |= 1 << (24 * day.day + period)
        tally.total += price
    return found


def _mean(node: str, month: date, tally: _Tally) -> MonthlyPrice:
    hours = None if tally.hours == WHOLE_MONTH else tally.hours.bit_count()
    return MonthlyPrice(node, month, (tally.total / (hours or 1)).quantize(MEAN_PLACES, ROUND_HALF_UP), hours)


def _overlap(node: str, month: date, file: str) -> Message:
    return Message(
        gettext_noop("The prices of node %(node)s in %(month)s overlap with those in %(file)s."),
        {"node": node, "month": f"{month:%Y-%m}", "file": file},
    )
