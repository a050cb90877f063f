"""Declaring a table: the same declaration reads a file, writes one and makes its template."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from tables.cells import CellType
from tables.limits import MAX_ROWS


@dataclass(frozen=True)
class Column:
    """A `required` column must be in the header and, unless it `may_be_empty`, have a value in every row."""

    name: str
    spanish: str
    type: CellType
    _: KW_ONLY
    required: bool = True
    may_be_empty: bool = False
    default: Any = None
    aliases: tuple[str, ...] = ()
    help: str = ""

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.name, self.spanish, *self.aliases)

    @property
    def needs_value(self) -> bool:
        return self.required and not self.may_be_empty

    def label(self, language: str) -> str:
        return self.spanish if language.startswith("es") else self.name


@dataclass(frozen=True)
class Table:
    """No two rows may have the same `key` columns. A set of tables may lack one that is not `required`."""

    name: str
    spanish: str
    columns: tuple[Column, ...]
    _: KW_ONLY
    required: bool = True
    key: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    help: str = ""
    max_rows: int = MAX_ROWS

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.name, self.spanish, *self.aliases)

    def label(self, language: str) -> str:
        return self.spanish if language.startswith("es") else self.name
