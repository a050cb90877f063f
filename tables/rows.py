"""A table once read: its values by column, and for each row the place it came from."""

from array import array
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from tables.headers import Header
from tables.messages import Message
from tables.problems import Problem
from tables.schema import Table

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Block:
    """The rows that one file or sheet gave. `faulty` has the indices of those with a refused cell."""

    file: str
    sheet: str | None
    delimiter: str | None
    labels: Mapping[str, str]
    numbers: "array[int]"
    values: Mapping[str, list[Any]]
    faulty: set[int]

    @classmethod
    def under(
        cls, header: Header, numbers: "array[int]", values: Mapping[str, list[Any]], faulty: set[int]
    ) -> "Block":
        labels = {name: header.label(name) for name in header.positions}
        return cls(header.grid.file, header.grid.sheet, header.delimiter, labels, numbers, values, faulty)


class Row(Mapping[str, Any]):
    """One row's values, by the English name of each column."""

    __slots__ = ("_block", "_index")

    def __init__(self, block: Block, index: int) -> None:
        self._block, self._index = block, index

    def __getitem__(self, column: str) -> Any:
        return self._block.values[column][self._index]

    def __iter__(self) -> Iterator[str]:
        return iter(self._block.values)

    def __len__(self) -> int:
        return len(self._block.values)

    def __repr__(self) -> str:
        return f"<Row {self.number} of {self.file}: {dict(self)}>"

    @property
    def file(self) -> str:
        return self._block.file

    @property
    def sheet(self) -> str | None:
        return self._block.sheet

    @property
    def number(self) -> int:
        return self._block.numbers[self._index]

    @property
    def is_valid(self) -> bool:
        return self._index not in self._block.faulty

    def problem(self, column: str | None, message: Message) -> Problem:
        label = self._block.labels.get(column, column) if column else None
        return Problem(self.file, self.sheet, self.number, label, message)


class Rows:
    """The rows of a table, from one file or several."""

    def __init__(self, table: Table, blocks: Sequence[Block] = ()) -> None:
        self.table = table
        self.blocks = tuple(blocks)
        self._starts = [0, *accumulate(len(block.numbers) for block in blocks)]

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[Row]:
        return (Row(block, index) for block in self.blocks for index in range(len(block.numbers)))

    def __getitem__(self, index: int) -> Row:
        index = range(len(self))[index]
        at = bisect_right(self._starts, index) - 1
        return Row(self.blocks[at], index - self._starts[at])

    @property
    def found(self) -> bool:
        """Whether the table was there and could be read, even with no rows."""
        return bool(self.blocks)

    def has(self, column: str) -> bool:
        """Whether a header named this column."""
        return any(column in block.labels for block in self.blocks)

    def valid(self) -> Iterator[Row]:
        return (row for row in self if row.is_valid)

    def column(self, name: str) -> list[Any]:
        values: list[Any] = []
        for block in self.blocks:
            values += block.values[name]
        return values

    def frame(self) -> "DataFrame":
        """The values as they were read: numbers stay `Decimal`, and an empty cell is None."""
        import pandas

        return pandas.DataFrame(
            {column.name: self.column(column.name) for column in self.table.columns}, dtype=object
        )

    def problem(self, message: Message) -> Problem:
        """A problem with the table as a whole."""
        file, sheet = (self.blocks[0].file, self.blocks[0].sheet) if self.blocks else (None, None)
        return Problem(file, sheet, None, None, message)
