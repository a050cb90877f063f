"""A case to and from its tables, with each problem traced back to its file, row and column."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, get_args, get_type_hints

from solver.case import Case, Settings
from solver.case_problems import find_problems
from solver.case_schema import AREAS, AUCTION, CASE_TABLES, SETTINGS
from tables import Column, Problem, Row, Rows, Source, Table, TableError, read_table, read_tables, write_csv
from tables.numbers import plain_number
from tables.settings import read_settings

EMPTY_CASE = Case(Settings(first_month="2000-01", reference_node=""), areas=(), nodes=(), lines=())

# Where the names in a column are defined. If those cannot all be read, no name can be called unknown.
DEFINED_IN = {
    "area": ("areas", "area"),
    "line": ("lines", "line"),
    "right": ("rights", "right"),
    "group": ("groups", "group"),
    **dict.fromkeys(
        ("reference_node", "from_node", "to_node", "injection_node", "withdrawal_node"), ("nodes", "node")
    ),
}


def read_case(source: Source) -> Case:
    """Read a folder, a ZIP, a workbook or several files. Raises `TableError` with every problem."""
    return read_into(EMPTY_CASE, source, CASE_TABLES)


def read_into(case: Case, source: Source, tables: Sequence[Table]) -> Case:
    """The case with these tables replaced by those of the source, checked against the rest of it."""
    problems: list[Problem] = []
    if len(tables) == 1:
        read = {tables[0].name: read_table(source, tables[0], problems=problems)}
    else:
        read = read_tables(source, tables, problems=problems)
    changes: dict[str, Any] = {}
    setting_rows: dict[str, Row] = {}
    for name, rows in read.items():
        if name == AUCTION.name:
            values, setting_rows = read_settings(rows, SETTINGS, problems=problems)
            changes["settings"] = _record(Settings, SETTINGS, values, refused={*_names(SETTINGS)} - {*values})
        else:
            changes[name] = tuple(_records(rows))
    case = replace(case, **changes)
    problems += _cross_checks(case, read, setting_rows, problems)
    if problems:
        raise TableError(problems)
    return case


def case_rows(case: Case) -> dict[str, list[dict[str, Any]]]:
    """Each table's rows by column name, as `tables.template` takes them."""
    settings = [
        {"setting": column.name, "value": column.type.spell(getattr(case.settings, column.name), "en")}
        for column in SETTINGS
    ]
    rows = {AUCTION.name: settings, AREAS.name: [{"area": area} for area in case.areas]}
    for table in CASE_TABLES:
        if table.name not in rows:
            rows[table.name] = [vars(record).copy() for record in getattr(case, table.name)]
    return rows


def write_case(case: Case, tables: Sequence[Table] = CASE_TABLES) -> dict[str, bytes]:
    """CSV files by name. Equal cases give equal bytes, and an optional table with no rows gives no file."""
    rows = case_rows(case.canonical())
    return {
        f"{table.name}.csv": write_csv(
            _names(table.columns),
            ([_plain(row[column.name]) for column in table.columns] for row in rows[table.name]),
        )
        for table in tables
        if table.required or rows[table.name]
    }


def _plain(value: Any) -> Any:
    return Decimal(plain_number(value)) if isinstance(value, Decimal) else value


def _names(columns: Sequence[Column]) -> list[str]:
    return [column.name for column in columns]


def _records(rows: Rows) -> Iterator[Any]:
    kind = get_args(get_type_hints(Case)[rows.table.name])[0]
    for index, row in enumerate(rows):
        refused = set() if row.is_valid else {name for name, value in row.items() if value is None}
        if kind is str:
            yield _stand_in(rows.table.columns[0], index) if refused else row["area"]
        else:
            yield _record(kind, rows.table.columns, row, refused=refused, index=index)


def _record(
    kind: type, columns: Sequence[Column], values: Mapping[str, Any], *, refused: set[str], index: int = 0
) -> Any:
    floats = _float_fields(kind)
    record = {}
    for column in columns:
        value = _stand_in(column, index) if column.name in refused else values[column.name]
        if isinstance(value, date):
            value = f"{value:%Y-%m}"
        record[column.name] = float(value) if column.name in floats and value is not None else value
    return kind(**record)


@cache
def _float_fields(kind: type) -> set[str]:
    hints = get_type_hints(kind)
    return {field.name for field in fields(kind) if hints[field.name] in (float, float | None)}


def _stand_in(column: Column, index: int) -> float | str:
    """Fills a refused cell, so that the rest of its row can still be checked. It equals nothing else."""
    return math.nan if column.type.is_numeric else f"\x00{column.name} {index}"


def _cross_checks(
    case: Case, read: Mapping[str, Rows], setting_rows: Mapping[str, Row], known: Sequence[Problem]
) -> list[Problem]:
    """The case's own problems, less those that only follow from one already known."""
    places = {(problem.file, problem.sheet, problem.row, problem.column) for problem in known}
    unreadable = {
        (name, column.name)
        for name, rows in read.items()
        for column in rows.table.columns
        if known and (None in rows.column(column.name) or not rows.found)
    }
    problems = []
    for found in find_problems(case):
        if found.table not in read:
            continue
        defined_in = DEFINED_IN.get(found.column)
        if (found.table, found.column) == ("groups", "group"):
            defined_in = ("group_lines", "group")
        if defined_in in unreadable and defined_in != (found.table, found.column):
            continue
        if found.row is None:
            row, column = setting_rows.get(found.column), "value"
        else:
            row, column = read[found.table][found.row], found.column
        if row is None or (not row.is_valid and _is_refused(row, column, read[found.table].table)):
            continue
        problem = row.problem(column, found.message)
        if (problem.file, problem.sheet, problem.row, problem.column) not in places:
            problems.append(problem)
    return problems


def _is_refused(row: Row, column: str, table: Table) -> bool:
    return row[column] is None or table is AUCTION
