"""Finding a table's header in a grid, below any title block and to the right of any empty columns."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from itertools import islice
from typing import Any

from tables.grids import Grid
from tables.limits import MAX_HEADER_ROW
from tables.messages import Message, gettext_noop
from tables.names import fold, fold_without_units
from tables.problems import Problem, UnreadableError, quote
from tables.schema import Column, Table

WIDEST_HEADER = 500
LONGEST_LABEL = 100
MISSPELLING_SIMILARITY = 0.8


@dataclass(frozen=True)
class Header:
    """The row of a grid that names a table's columns. `positions` has each column that it names."""

    grid: Grid
    table: Table
    delimiter: str | None
    row: int
    cells: Sequence[Any]
    positions: dict[str, int]
    repeated: list[int]

    @property
    def missing(self) -> list[Column]:
        return [
            column for column in self.table.columns if column.required and column.name not in self.positions
        ]

    @property
    def lacks_one_of_several(self) -> bool:
        return len(self.missing) == 1 and len(self.positions) > 2

    @property
    def unknown(self) -> list[str]:
        known = {*self.positions.values(), *self.repeated}
        return [quote(cell) for at, cell in enumerate(self.cells) if at not in known and quote(cell)]

    @property
    def fit(self) -> tuple[bool, int]:
        return not self.missing, len(self.positions)

    def label(self, name: str) -> str:
        """A column's name as this file spells it."""
        return quote(self.cells[self.positions[name]]) if name in self.positions else name

    def problems(self) -> Iterator[Problem]:
        for column in self.missing:
            message = Message(gettext_noop("The column %(name)s is missing."), {"name": both_names(column)})
            yield self.grid.problem(message, row=self.row, column=column.name)
        for position in self.repeated:
            message = Message(gettext_noop("This column is in the header twice."))
            yield self.grid.problem(message, row=self.row, column=quote(self.cells[position]))
        yield from self._misspellings()

    def _misspellings(self) -> Iterator[Problem]:
        """Other columns are ignored, but to ignore a mistyped optional one would change the result."""
        absent = {
            fold(spelling): column
            for column in self.table.columns
            if not column.required and column.name not in self.positions
            for spelling in column.spellings
        }
        for label in self.unknown:
            for match in get_close_matches(fold(label), absent, n=1, cutoff=MISSPELLING_SIMILARITY):
                message = Message(
                    gettext_noop(
                        "This column is not known. If it is %(name)s, rename it; if not, remove it."
                    ),
                    {"name": both_names(absent[match])},
                )
                yield self.grid.problem(message, row=self.row, column=label)


def find_header(grid: Grid, table: Table) -> Header | None:
    """The first row that best names the table's columns, or None if no row names any."""
    candidates = []
    for delimiter in grid.delimiters:
        headers = []
        # The wrong delimiter can make quotes look unbalanced; real faults are reported with the body.
        with contextlib.suppress(UnreadableError):
            for number, cells in enumerate(islice(grid.rows(delimiter), MAX_HEADER_ROW), start=1):
                header = _match(grid, table, delimiter, number, cells)
                if header.positions:
                    headers.append(header)
        if headers:
            candidates.append(max(headers, key=lambda header: header.fit))
    return max(candidates, key=lambda header: (header.fit, len(header.cells)), default=None)


def both_names(named: Column | Table) -> str:
    return named.name if named.name == named.spanish else f"{named.name} ({named.spanish})"


def _match(grid: Grid, table: Table, delimiter: str | None, number: int, cells: Sequence[Any]) -> Header:
    exact, without_units = _lookups(tuple(column.spellings for column in table.columns))
    positions: dict[str, int] = {}
    repeated = []
    for position, cell in enumerate(cells[:WIDEST_HEADER]):
        if not isinstance(cell, str) or not 0 < len(cell) <= LONGEST_LABEL:
            continue
        name = exact.get(fold(cell)) or without_units.get(fold_without_units(cell))
        if name in positions:
            repeated.append(position)
        elif name:
            positions[name] = position
    return Header(grid, table, delimiter, number, cells, positions, repeated)


@cache
def _lookups(columns: tuple[tuple[str, ...], ...]) -> tuple[dict[str, str], dict[str, str]]:
    exact = {fold(spelling): spellings[0] for spellings in columns for spelling in spellings}
    owners: dict[str, set[str]] = {}
    for spellings in columns:
        for spelling in spellings:
            owners.setdefault(fold_without_units(spelling), set()).add(spellings[0])
    return exact, {label: min(names) for label, names in owners.items() if len(names) == 1}
