"""Reading the rows under a header, column by column, so that each distinct cell is parsed only once."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import compress, count, islice
from operator import itemgetter
from typing import Any

from tables.headers import Header
from tables.limits import MAX_PROBLEMS_PER_COLUMN
from tables.messages import Message, gettext_noop
from tables.numbers import decimal_marks
from tables.problems import Problem, UnreadableError
from tables.rows import Block
from tables.schema import Column
from tables.units import is_units_row, wrong_unit

CHUNK_ROWS = 500
PADDING = " \t\r\n\u00a0\u2007\u202f\u200b\u200e\u200f\u2060\ufeff"
# How a CSV file keeps a spreadsheet from interpreting a cell: '=text, '0101 and ="0101".
GUARDED = re.compile(r"""'('*[-=+@].*|'*[0-9]+)|="([^"]*)\"""", re.DOTALL)
SPREADSHEET_ERROR = re.compile(r"#(N/[AD]|[¡¿]?(DIV/0|REF|VALUE|VALOR|NAME|NOMBRE|NUM|NULL|NULO)[!?]|#{3,})")


class RawColumn:
    """A column before it is parsed: its distinct cells, and for each row the index of its cell."""

    def __init__(self) -> None:
        self._indices: defaultdict[Any, int] = defaultdict(count().__next__)
        self.codes = array("i")
        self.cells: list[Any] = []

    def extend(self, cells: Iterable[Any]) -> None:
        self.codes.extend(map(self._indices.__getitem__, cells))

    def close(self, *, is_text_file: bool) -> None:
        self.cells = [_tidy(cell, is_text_file) for cell in self._indices]
        self._indices.clear()


def read_body(header: Header, problems: list[Problem], *, max_rows: int) -> Block:
    """Read every row. A refused cell is added to `problems` and its value is None."""
    numbers, raw, overflowing = _gather(header, max_rows)
    numbers = _drop_filler_rows(header, numbers, raw, problems)
    marks = {
        column.name: decimal_marks(raw[column.name].cells)
        for column in header.table.columns
        if column.type.is_numeric and column.name in raw
    }
    values: dict[str, list[Any]] = {}
    faulty = set(range(len(numbers))) if header.missing else set()
    for column in header.table.columns:
        if column.name not in raw:
            values[column.name] = [column.default] * len(numbers)
            continue
        codes = raw[column.name].codes
        parsed, refused = _parse(column, raw[column.name].cells, _marks_for(column, marks), header.delimiter)
        values[column.name] = list(map(parsed.__getitem__, codes))
        if refused:
            at = list(compress(count(), map(refused.__contains__, codes)))
            faulty.update(at)
            found = ((numbers[index], refused[codes[index]]) for index in at)
            problems.extend(_listed(header, header.label(column.name), found, len(at)))
    if overflowing:
        faulty.update(index for index, number in enumerate(numbers) if number in overflowing)
        message = Message(
            gettext_noop(
                "The row has more cells than the header. Put quotes around any value that holds “%(mark)s”."
            ),
            {"mark": header.delimiter or ""},
        )
        problems.extend(
            _listed(header, None, ((row, message) for row in sorted(overflowing)), len(overflowing))
        )
    return Block.under(header, numbers, values, faulty)


def parse_cell(column: Column, cell: Any, marks: set[str], delimiter: str | None) -> Any:
    """One cell's value, given the decimal marks that its neighbours prove."""
    if cell == "":
        if column.needs_value:
            raise UnreadableError(gettext_noop("A value is required."))
        return column.default
    is_text = isinstance(cell, str)
    if is_text and cell[0] == "#" and SPREADSHEET_ERROR.fullmatch(cell):
        raise UnreadableError(
            gettext_noop("The cell holds the spreadsheet error %(value)s, or a formula with no result."),
            value=cell[:10],
        )
    if len(marks) == 1:
        return column.type.parse(cell, next(iter(marks)))
    # A comma-separated file writes decimals with a point. Semicolons and tabs are used with either mark.
    is_plain = not marks and delimiter == "," and is_text and "," not in cell
    return column.type.parse(cell, "." if is_plain else None)


def too_many_rows(limit: int) -> UnreadableError:
    return UnreadableError(gettext_noop("There are more than %(limit)s rows."), limit=f"{limit:,}")


def _gather(header: Header, max_rows: int) -> tuple["array[int]", dict[str, RawColumn], set[int]]:
    raw = {name: RawColumn() for name in header.positions}
    numbers = array("i")
    overflowing: set[int] = set()
    width = len(header.cells)
    rows = islice(header.grid.rows(header.delimiter), header.row, None)
    first = header.row + 1
    while chunk := list(islice(rows, CHUNK_ROWS)):
        filled = list(map(any, chunk)) if header.delimiter else [row.count("") < len(row) for row in chunk]
        kept = list(compress(count(first), filled))
        first += len(chunk)
        chunk = list(compress(chunk, filled))
        if set(map(len, chunk)) - {width}:
            overflowing.update(
                number for number, row in zip(kept, chunk, strict=True) if "".join(row[width:]).strip(PADDING)
            )
            chunk = [[*row[:width], *[""] * (width - len(row))] for row in chunk]
        numbers.extend(kept)
        if len(numbers) > max_rows:
            raise too_many_rows(header.table.max_rows)
        for name, position in header.positions.items():
            raw[name].extend(map(itemgetter(position), chunk))
    for column in raw.values():
        column.close(is_text_file=header.delimiter is not None)
    return numbers, raw, overflowing


def _tidy(cell: Any, is_text_file: bool) -> Any:
    if not isinstance(cell, str):
        return cell
    cell = cell.strip(PADDING)
    if is_text_file and cell.startswith(("'", "=")) and (guarded := GUARDED.fullmatch(cell)):
        return guarded[guarded.lastindex or 0]
    return cell


def _drop_filler_rows(
    header: Header, numbers: "array[int]", raw: Mapping[str, RawColumn], problems: list[Problem]
) -> "array[int]":
    """Leave out rows that are blank in all the table's columns, repeats of the header, and its units."""
    labels = [_tidy(header.cells[header.positions[name]], True) for name in raw]
    filler = _rows_equal_to([""] * len(raw), raw)
    if len(raw) > 1:
        filler |= _rows_equal_to(labels, raw)
    if numbers and numbers[0] == header.row + 1:
        first = [(c, raw[c.name].cells[raw[c.name].codes[0]]) for c in header.table.columns if c.name in raw]
        if is_units_row(first):
            filler.add(0)
            problems.extend(
                header.grid.problem(message, row=numbers[0], column=header.label(column.name))
                for column, cell in first
                if (message := wrong_unit(column, cell))
            )
    if not filler:
        return numbers
    keep = [index not in filler for index in range(len(numbers))]
    for column in raw.values():
        column.codes = array("i", compress(column.codes, keep))
    return array("i", compress(numbers, keep))


def _rows_equal_to(cells: Sequence[str], raw: Mapping[str, RawColumn]) -> set[int]:
    found: set[int] | None = None
    for wanted, column in zip(cells, raw.values(), strict=True):
        codes = {code for code, cell in enumerate(column.cells) if cell == wanted}
        if not codes:
            return set()
        here = set(compress(count(), map(codes.__contains__, column.codes)))
        found = here if found is None else found & here
    return found or set()


def _marks_for(column: Column, marks: Mapping[str, set[str]]) -> set[str]:
    """A column's own cells speak first; failing that, the other numeric columns."""
    return marks.get(column.name) or set().union(*marks.values())


def _parse(
    column: Column, cells: Sequence[Any], marks: set[str], delimiter: str | None
) -> tuple[list[Any], dict[int, Message]]:
    parsed: list[Any] = [None] * len(cells)
    refused = {}
    for code, cell in enumerate(cells):
        try:
            parsed[code] = parse_cell(column, cell, marks, delimiter)
        except UnreadableError as error:
            refused[code] = error.message
    return parsed, refused


def _listed(
    header: Header, label: str | None, found: Iterable[tuple[int, Message]], total: int
) -> Iterator[Problem]:
    for row, message in islice(found, MAX_PROBLEMS_PER_COLUMN):
        yield header.grid.problem(message, row=row, column=label)
    if total > MAX_PROBLEMS_PER_COLUMN:
        yield header.grid.problem(unlisted(total - MAX_PROBLEMS_PER_COLUMN), column=label)


def unlisted(number: int) -> Message:
    return Message(gettext_noop("More rows have problems and are not listed: %(count)s."), {"count": number})
