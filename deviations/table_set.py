"""Settling a set of tables with no database, as `settle_deviations` does."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from deviations import columns
from deviations.arithmetic import (
    FaultRole,
    Interchange,
    MissingPriceError,
    NodePrices,
    PeriodSettlement,
    PriceSource,
    settle_period,
)
from tables import Column, Identifier, Keyword, Problem, Row, Rows, Source, Table, TableError, read_tables
from tables.messages import Message, gettext_noop

Hour = tuple[date, int]

AREA = Column("area", "área", Identifier())
INTERCHANGES = Table(
    "interchanges",
    "intercambios",
    (
        columns.DATE,
        columns.PERIOD,
        AREA,
        columns.NODE,
        Column("line", "línea", Identifier(max_length=100), required=False),
        columns.SCHEDULED,
        Column("metered_mwh", "medido_mwh", columns.ENERGY, may_be_empty=True, aliases=("metered", "medido")),
    ),
)
PRICES = Table(
    "prices",
    "precios",
    (columns.DATE, columns.PERIOD, columns.NODE, columns.EX_POST, columns.EX_ANTE, columns.NATIONAL),
)
ROLE = Keyword({"responsible": ("responsable",), "affected": ("afectada", "afectado")})
FAULTS = Table(
    "faults",
    "fallas",
    (columns.DATE, columns.PERIOD, AREA, Column("role", "rol", ROLE, aliases=("papel",))),
    required=False,
    key=("date", "period", "area"),
)


@dataclass(frozen=True)
class Outcome:
    """`warnings` point at rows that look absent, which holds nothing: a line may be out of service."""

    settled: dict[Hour, PeriodSettlement]
    held: dict[Hour, list[Problem]]
    warnings: list[Problem]


def settle_tables(source: Source) -> Outcome:
    """Unreadable input raises `TableError`. A gap, duplicate or missing price holds its period."""
    problems: list[Problem] = []
    tables = read_tables(source, [INTERCHANGES, PRICES, FAULTS], problems=problems)
    problems += _contradictions(tables["interchanges"], tables["faults"], all_read=not problems)
    if problems:
        raise TableError(problems)

    flows, prices, faults = (_by_hour(tables[name]) for name in ("interchanges", "prices", "faults"))
    outcome = Outcome({}, {}, [*_absent_rows(tables["interchanges"], flows), *_idle_faults(faults, flows)])
    for hour in sorted(flows):
        tie_nodes = {row["node"] for row in flows[hour]}
        quoted = [row for row in prices[hour] if row["node"] in tie_nodes]
        holds = [*_gaps(flows[hour]), *_repeats(flows[hour], "node", "line"), *_repeats(quoted, "node")]
        if not holds:
            try:
                outcome.settled[hour] = _settle(flows[hour], quoted, faults[hour])
            except MissingPriceError as error:
                text = gettext_noop("Node %(node)s has no ex-post, ex-ante or national price (7.3).")
                rows = {row["node"]: row for row in reversed(flows[hour])}
                holds = [rows[node].problem("node", Message(text, {"node": node})) for node in error.nodes]
        if holds:
            outcome.held[hour] = holds
    return outcome


def _by_hour(rows: Rows) -> defaultdict[Hour, list[Row]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row["date"], row["period"]].append(row)
    return grouped


def _settle(flows: Sequence[Row], prices: Sequence[Row], faults: Sequence[Row]) -> PeriodSettlement:
    return settle_period(
        [Interchange(row["area"], row["node"], row["scheduled_mwh"], row["metered_mwh"]) for row in flows],
        prices={row["node"]: NodePrices(*(row[source] for source in PriceSource)) for row in prices},
        roles={row["area"]: FaultRole(row["role"]) for row in faults},
    )


def _contradictions(flows: Rows, faults: Rows, *, all_read: bool) -> Iterator[Problem]:
    first_rows: dict[str, Row] = {}
    reported = set()
    for row in flows.valid():
        first = first_rows.setdefault(row["node"], row)
        if first["area"] != row["area"] and row["node"] not in reported:
            reported.add(row["node"])
            text = gettext_noop("Row %(row)s puts node %(node)s in area %(area)s. A node has one area.")
            yield row.problem(
                "area", Message(text, {"row": first.number, "node": row["node"], "area": first["area"]})
            )
    if not all_read:
        return
    if not flows:
        yield flows.problem(Message(gettext_noop("There are no interchanges to settle.")))
    areas = set(flows.column("area"))
    for row in faults:
        if row["area"] not in areas:
            text = gettext_noop("Area %(area)s is not in the table of interchanges.")
            yield row.problem("area", Message(text, {"area": row["area"]}))


def _gaps(flows: Sequence[Row]) -> Iterator[Problem]:
    for row in flows:
        for column in ("scheduled_mwh", "metered_mwh"):
            if row[column] is None:
                text = gettext_noop("The energy at node %(node)s is missing.")
                yield row.problem(column, Message(text, {"node": row["node"]}))


def _repeats(rows: Sequence[Row], *key: str) -> Iterator[Problem]:
    first_rows: dict[tuple[str, ...], Row] = {}
    for row in rows:
        first = first_rows.setdefault(tuple(row[column] for column in key), row)
        if first is not row:
            text = gettext_noop("This is a duplicate of row %(row)s, at node %(node)s.")
            yield row.problem("node", Message(text, {"row": first.number, "node": row["node"]}))


def _absent_rows(table: Rows, flows: dict[Hour, list[Row]]) -> Iterator[Problem]:
    hours_of = defaultdict(set)
    for row in table:
        hours_of[row["node"], row["line"] or "—"].add((row["date"], row["period"]))
    for (node, line), hours in hours_of.items():
        if absent := flows.keys() - hours:
            day, period = min(absent)
            text = gettext_noop(
                "Node %(node)s, line %(line)s, has no row in %(count)s of the periods, and counts for "
                "nothing there. The first is %(day)s, period %(period)s."
            )
            values = {"node": node, "line": line, "count": len(absent), "day": str(day), "period": period}
            yield table.problem(Message(text, values))


def _idle_faults(faults: dict[Hour, list[Row]], flows: dict[Hour, list[Row]]) -> Iterator[Problem]:
    for hour in sorted(faults.keys() - flows.keys()):
        yield faults[hour][0].problem("period", Message(gettext_noop("This period has no interchanges.")))
