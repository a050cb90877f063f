"""Finding the predispatch's tables among files and sheets, and the day of the EOR's, which have no date."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from tables.body import read_body
from tables.grids import Grid
from tables.headers import Header, both_names, find_header
from tables.matching import no_header
from tables.messages import Message, gettext_noop
from tables.names import fold
from tables.predispatch.plain import plain_block
from tables.predispatch.schema import EOR_CONTRACTS, FLOWS, PRICES, TABLES, undated
from tables.problems import Problem, UnreadableError
from tables.rows import Rows
from tables.schema import Table
from tables.sources import Source, open_files

EOR_SHEETS = {"pexante": undated(PRICES), "tcp": undated(EOR_CONTRACTS)}
DAY_IN_NAME = re.compile(r"(?<![0-9])(20[0-9]{2})-?([01][0-9])-?([0-3][0-9])(?![0-9])")


@dataclass(frozen=True)
class Sheet:
    """`day` is that of rows with no date of their own."""

    rows: Rows
    is_eor: bool
    day: date | None


def sheets_in(source: Source, problems: list[Problem]) -> Iterator[Sheet]:
    """One sheet at a time, so that a month in daily files never stands in memory as text."""
    for grids in open_files(source, problems):
        is_eor = any(fold(grid.sheet or "") in EOR_SHEETS for grid in grids)
        for header in (_eor_headers if is_eor else _own_headers)(grids, problems):
            problems.extend(header.problems())
            day = _day_in_name(header.grid, problems) if is_eor and "date" not in header.positions else None
            try:
                block = plain_block(header) or read_body(header, problems, max_rows=header.table.max_rows)
            except UnreadableError as error:
                problems.append(header.grid.problem(error.message))
            else:
                yield Sheet(Rows(header.table, [block]), is_eor, day)


def _eor_headers(grids: Sequence[Grid], problems: list[Problem]) -> Iterator[Header]:
    """Of the other sheets, only one that has every column of our table of flows is read."""
    for grid in grids:
        if table := EOR_SHEETS.get(fold(grid.sheet or "")):
            yield from _header_of(grid, table, problems)
        elif (header := find_header(grid, undated(FLOWS))) and not header.missing:
            yield header


def _own_headers(grids: Sequence[Grid], problems: list[Problem]) -> Iterator[Header]:
    """A sheet is known by its name, or else by a column that only one table has. Others are notes."""
    known_problems, any_header = len(problems), False
    for grid in grids:
        name = fold(grid.sheet or grid.file_stem)
        table = next((table for table in TABLES if name in map(fold, table.spellings)), None)
        for header in _header_of(grid, table, problems) if table else _likeliest_header(grid):
            any_header = True
            yield header
    if grids and not any_header and len(problems) == known_problems:
        text = gettext_noop("This file holds none of the tables %(tables)s. Start from the template.")
        message = Message(text, {"tables": ", ".join(map(both_names, TABLES))})
        problems.append(Problem(grids[0].file, None, None, None, message))


def _likeliest_header(grid: Grid) -> list[Header]:
    headers = [header for table in TABLES if (header := find_header(grid, table))]
    likely = [header for header in headers if len(header.positions) > 2]
    return sorted(likely, key=lambda header: header.fit)[-1:]


def _header_of(grid: Grid, table: Table, problems: list[Problem]) -> list[Header]:
    if header := find_header(grid, table):
        return [header]
    problems.append(no_header(grid, table))
    return []


def _day_in_name(grid: Grid, problems: list[Problem]) -> date | None:
    """The innermost date among the names of the workbook and the ZIPs around it."""
    for year, month, day in reversed(DAY_IN_NAME.findall(grid.file)):
        with contextlib.suppress(ValueError):
            return date(int(year), int(month), int(day))
    text = gettext_noop("The day is not known. Keep it in the file's name, as in PUB004-PRE-20270131.zip.")
    problems.append(grid.problem(Message(text)))
    return None
