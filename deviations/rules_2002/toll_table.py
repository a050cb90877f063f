"""Tolls as they are computed: those of Anexo F beside what it prints, and those of a user's annuities."""

import re
from collections.abc import Sequence
from typing import Any

from market.wording import message
from solver.rules_2002.tolls import LINES, PRINTED_BY_AREA, PRINTED_TOTAL, Annuity, toll_of
from tables import Column, Identifier, Number, Source, Table, TableError, read_table
from tables.messages import gettext_noop

ANNUITIES = Table(
    "annuities_2002",
    "anualidades_2002",
    (
        Column("line", "línea", Identifier()),
        Column("area", "área", Identifier(), required=False, aliases=("country", "país")),
        Column(
            "annuity_kusd",
            "anualidad_miles",
            Number(minimum=0, maximum=100_000),
            aliases=("annuity", "anualidad", "anualidad VNR", "anualidad VNR miles"),
            help=gettext_noop("Thousands of US$ a year."),
        ),
        Column("capacity_mw", "capacidad_mw", Number(minimum=1, maximum=10_000, unit="MW")),
        Column(
            "printed_toll",
            "peaje_publicado",
            Number(minimum=0, maximum=10_000),
            required=False,
            aliases=("toll", "peaje", "costo unitario $/MWh"),
            help=gettext_noop("US$/MWh: a toll to check against the one computed."),
        ),
    ),
    key=("line",),
    help=gettext_noop("Tolls of the 2002 rules (RTMER, Anexo F). Change or replace the annex's rows."),
    max_rows=1_000,
)
SUM = re.compile(r"((sub)?total(es|s)?|suma?)\b", re.IGNORECASE)
ANEXO_F = [{"line": name, **vars(line)} for name, line in LINES.items()]


def of_anexo_f() -> dict[str, Any]:
    table = _table(list(LINES.values()))
    for row in table["areas"]:
        row["printed_toll"] = PRINTED_BY_AREA[row["area"]]
    return table | {"printed_total": PRINTED_TOTAL}


def of_file(source: Source) -> dict[str, Any]:
    """Raises `TableError`. Nothing is stored, and weeks keep the tolls of Anexo F."""
    rows = read_table(source, ANNUITIES)
    if not rows:
        raise TableError([rows.problem(message(gettext_noop("The file has no records.")))])
    text = gettext_noop("A row of sums would count as one more line. Remove it.")
    if sums := [row.problem("line", message(text)) for row in rows if SUM.match(row["line"])]:
        raise TableError(sums)
    return _table([Annuity(*(row[column.name] for column in ANNUITIES.columns)) for row in rows])


def _table(lines: Sequence[Annuity]) -> dict[str, Any]:
    """`lines_added` is the sum of the rounded tolls, which may miss an area's by a cent."""
    areas = []
    for area in dict.fromkeys(line.area for line in lines if line.area):
        own = [line for line in lines if line.area == area]
        areas.append({"area": area, "toll": toll_of(own), "lines_added": sum(line.toll for line in own)})
    return {"lines": lines, "areas": areas, "total": toll_of(lines)}
