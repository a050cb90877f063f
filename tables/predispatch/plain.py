"""A short cut for CSV files as programs write them. A month has ten million figures.

It takes whole runs of cells at once, and gives up at the first thing that needs judgement or a message:
the general reader then reads the file, so the result never depends on which of the two did.
"""

import re
from array import array
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np

from tables.body import CHUNK_ROWS, PADDING, parse_cell
from tables.headers import Header
from tables.hourly import UNIT
from tables.numbers import decimal_marks
from tables.predispatch.schema import Millionths
from tables.problems import UnreadableError
from tables.rows import Block
from tables.schema import Column

RUN_OF_NUMBERS = {mark: re.compile(rf"(?:-?[0-9]{{1,6}}+(?:[{mark}][0-9]{{1,6}}+)?+ )*+") for mark in ".,"}


class NotPlainError(Exception):
    pass


def plain_block(header: Header) -> Block | None:
    if header.delimiter is None or header.missing:
        return None
    try:
        return _read(header)
    except (NotPlainError, UnreadableError):
        return None


def _read(header: Header) -> Block:
    readers = {
        column.name: (_Figures if isinstance(column.type, Millionths) else _Labels)(column, header.delimiter)
        for column in header.table.columns
        if column.name in header.positions
    }
    rows, count = islice(header.grid.rows(header.delimiter), header.row, None), 0
    while chunk := list(islice(rows, CHUNK_ROWS)):
        count += len(chunk)
        if set(map(len, chunk)) != {len(header.cells)} or count > header.table.max_rows:
            raise NotPlainError
        columns = list(zip(*chunk, strict=True))
        for name, reader in readers.items():
            reader.extend(columns[header.positions[name]])
    values = {
        column.name: readers[column.name].values() if column.name in readers else [column.default] * count
        for column in header.table.columns
    }
    return Block.under(header, array("i", range(header.row + 1, header.row + 1 + count)), values, set())


class _Labels:
    """A column of few distinct cells, each parsed in the usual way."""

    def __init__(self, column: Column, delimiter: str | None) -> None:
        self.column, self.delimiter = column, delimiter
        self.known: dict[str, Any] = {}
        self.parsed: list[Any] = []

    def extend(self, cells: Sequence[str]) -> None:
        for cell in set(cells).difference(self.known):
            is_untidy = cell != cell.strip(PADDING) or cell.startswith(("'", "="))
            if is_untidy or (self.column.type.is_numeric and not cell.isdigit()):
                raise NotPlainError
            self.known[cell] = parse_cell(self.column, cell, set(), self.delimiter)
        self.parsed.extend(map(self.known.__getitem__, cells))

    def values(self) -> list[Any]:
        return self.parsed


class _Figures:
    """A column of short decimals, all with one decimal mark that is beyond doubt."""

    def __init__(self, column: Column, delimiter: str | None) -> None:
        assert isinstance(column.type, Millionths)
        self.type, self.numbers = column.type, array("d")
        self.mark = "." if delimiter == "," else None

    def extend(self, cells: Sequence[str]) -> None:
        run = " ".join(cells) + " "
        if self.mark is None and ("." in run or "," in run):
            if len(proven := decimal_marks(cells)) != 1:
                raise NotPlainError
            (self.mark,) = proven
        if run.count(" ") != len(cells) or not RUN_OF_NUMBERS[self.mark or "."].fullmatch(run):
            raise NotPlainError
        self.numbers.extend(map(float, run.replace(",", ".").split() if self.mark == "," else cells))

    def values(self) -> list[Any]:
        numbers = np.array(self.numbers)
        if ((numbers < self.type.minimum) | (numbers > self.type.maximum)).any():
            raise NotPlainError
        # With twelve digits at most, a float times a million is within 0.001 of the whole number.
        return np.rint(numbers * UNIT).astype(np.int64).tolist()
