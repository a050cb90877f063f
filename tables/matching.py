"""Deciding which file or sheet holds which table: by its name, and failing that by its header."""

from collections.abc import Sequence
from itertools import islice

from tables.grids import Grid
from tables.headers import Header, both_names, find_header
from tables.limits import MAX_HEADER_ROW
from tables.messages import Message, gettext_noop
from tables.names import fold
from tables.problems import Problem, UnreadableError, quote
from tables.schema import Table

# Excel cuts a sheet's name here.
LONGEST_SHEET_NAME = 31


def headers_in_file(grids: Sequence[Grid], tables: Sequence[Table], problems: list[Problem]) -> list[Header]:
    """The sheets of a file that was given as one table, which may have several shapes."""
    named = [grid for grid in grids if any(_is_called(grid.sheet, table) for table in tables)]
    headers = [header for grid in named or grids if (header := _best_header(grid, tables))]
    if not headers:
        problems.extend(no_header(grid, tables[0]) for grid in (named or grids)[:1])
        return []
    if named:
        return headers
    complete = [header for header in headers if not header.missing]
    if not complete:
        return [max(headers, key=lambda header: header.fit)]
    # A sister sheet that lacks one column of several is a mistake, not a sheet of notes.
    return [header for header in headers if not header.missing or header.lacks_one_of_several]


def headers_in_set(
    files: Sequence[Sequence[Grid]], tables: Sequence[Table], problems: list[Problem]
) -> dict[str, Header | None]:
    """The header of each table that is in the set. It is None if the table is there but cannot be read."""
    grids: dict[str, list[Grid]] = {}
    strangers = []
    for file in files:
        for grid in file:
            if table := _table_by_name(grid, file, tables):
                grids.setdefault(table.name, []).append(grid)
            else:
                strangers.append(grid)
    absent = {table.name for table in tables} - set(grids)
    for grid in strangers if absent else ():
        if (table := _table_by_header(grid, tables)) and table.name in absent:
            grids.setdefault(table.name, []).append(grid)

    # Rather than call a table missing, say which column its misnamed file lacks.
    for table in tables:
        if table.required and table.name not in grids:
            unused = [grid for grid in strangers if not any(grid in used for used in grids.values())]
            if near := [grid for grid in unused if _nearly_holds(grid, table, tables)]:
                grids[table.name] = near[:1]

    headers: dict[str, Header | None] = {}
    for table in tables:
        if table.name not in grids:
            continue
        grid, *others = grids[table.name]
        problems.extend(_given_twice(other, grid, table) for other in others)
        header = find_header(grid, table)
        # A blank sheet is a table left unused, but an empty file is more likely an export that failed.
        if header is None and not table.required and grid.sheet and not _first_filled_row(grid):
            continue
        if header is None:
            problems.append(no_header(grid, table))
        headers[table.name] = header
    return headers


def _is_called(name: str | None, table: Table) -> bool:
    return name is not None and any(
        fold(name) in (fold(spelling), fold(spelling[:LONGEST_SHEET_NAME])) for spelling in table.spellings
    )


def _table_by_name(grid: Grid, file: Sequence[Grid], tables: Sequence[Table]) -> Table | None:
    if any(_is_called(sheet.sheet, table) for sheet in file for table in tables):
        return next((table for table in tables if _is_called(grid.sheet, table)), None)
    # bids.xlsx holds the bids, whatever its sheets are called; those without its columns are notes.
    table = next((table for table in tables if _is_called(grid.file_stem, table)), None)
    if table is None or len(file) == 1:
        return table
    chosen = [header.grid for header in headers_in_file(file, [table], [])] or [file[0]]
    return table if grid in chosen else None


def _table_by_header(grid: Grid, tables: Sequence[Table]) -> Table | None:
    """The table whose columns the grid has, if that leaves no doubt."""
    header = _best_header(grid, tables)
    if header is None or header.missing or len(header.unknown) >= len(header.positions):
        return None
    return header.table


def _nearly_holds(grid: Grid, table: Table, tables: Sequence[Table]) -> bool:
    header = _best_header(grid, tables)
    return header is not None and header.table is table and header.lacks_one_of_several


def _best_header(grid: Grid, tables: Sequence[Table]) -> Header | None:
    headers = [header for table in tables if (header := find_header(grid, table))]
    return max(headers, key=lambda header: (len(header.positions), not header.missing), default=None)


def _first_filled_row(grid: Grid) -> tuple[int, str] | None:
    """Its number and its cells."""
    try:
        for number, row in enumerate(islice(grid.rows(grid.delimiters[0]), MAX_HEADER_ROW), start=1):
            if cells := [quote(cell) for cell in row if str(cell).strip()]:
                return number, quote(", ".join(cells))
    except UnreadableError:
        return 1, "…"
    return None


def no_header(grid: Grid, table: Table) -> Problem:
    columns = ", ".join(both_names(column) for column in table.columns if column.required)
    if (first := _first_filled_row(grid)) is None:
        template = gettext_noop(
            "There is nothing here. The table needs a header with the columns %(columns)s."
        )
        return grid.problem(Message(template, {"columns": columns}))
    template = gettext_noop(
        "No header was found: row %(row)s reads “%(cells)s”. One of the first rows must name %(columns)s."
    )
    return grid.problem(Message(template, {"row": first[0], "cells": first[1], "columns": columns}))


def _given_twice(grid: Grid, first: Grid, table: Table) -> Problem:
    return grid.problem(
        Message(
            gettext_noop("The table %(table)s is also in %(other)s. Keep only one of them."),
            {
                "table": both_names(table),
                "other": f"{first.file} ({first.sheet})" if first.sheet else first.file,
            },
        )
    )
