"""A grid is a CSV file or a sheet before it has a meaning: rows of cells, and where they came from."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from tables.messages import Message
from tables.problems import Problem


@dataclass(frozen=True)
class Grid:
    """`rows(delimiter)` starts at row 1. A text file splits in several ways; its header decides which."""

    file: str
    sheet: str | None
    rows: Callable[[str | None], Iterator[Sequence[Any]]]
    delimiters: Sequence[str | None] = (None,)

    @property
    def file_stem(self) -> str:
        return PurePosixPath(self.file).stem

    def problem(self, message: Message, *, row: int | None = None, column: str | None = None) -> Problem:
        return Problem(self.file, self.sheet, row, column, message)
