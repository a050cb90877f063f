"""What changed between two versions of a network, row by row and field by field."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, Generic, Protocol, TypeVar

from solver.case import Group, GroupLine, Line, Node, row_key

Row = TypeVar("Row", Node, Line, Group, GroupLine)


class NetworkTables(Protocol):
    @property
    def nodes(self) -> Iterable[Node]: ...
    @property
    def lines(self) -> Iterable[Line]: ...
    @property
    def groups(self) -> Iterable[Group]: ...
    @property
    def group_lines(self) -> Iterable[GroupLine]: ...


@dataclass(frozen=True)
class FieldChange:
    field: str
    old: Any
    new: Any


@dataclass(frozen=True)
class ChangedRow:
    key: str
    fields: tuple[FieldChange, ...]


@dataclass(frozen=True)
class TableDifferences(Generic[Row]):
    added: tuple[Row, ...]
    removed: tuple[Row, ...]
    changed: tuple[ChangedRow, ...]

    def __bool__(self) -> bool:
        return bool(self.added or self.removed or self.changed)


@dataclass(frozen=True)
class NetworkDifferences:
    nodes: TableDifferences[Node]
    lines: TableDifferences[Line]
    groups: TableDifferences[Group]
    group_lines: TableDifferences[GroupLine]

    def __bool__(self) -> bool:
        return bool(self.nodes or self.lines or self.groups or self.group_lines)


def differences(old: NetworkTables, new: NetworkTables) -> NetworkDifferences:
    """Rows are matched by identifier, and their order means nothing."""
    return NetworkDifferences(
        nodes=_compare("nodes", old.nodes, new.nodes),
        lines=_compare("lines", old.lines, new.lines),
        groups=_compare("groups", old.groups, new.groups),
        group_lines=_compare("group_lines", old.group_lines, new.group_lines),
    )


def _compare(table: str, old_rows: Iterable[Row], new_rows: Iterable[Row]) -> TableDifferences[Row]:
    key_of = row_key(table)
    old = {key_of(row): row for row in old_rows}
    new = {key_of(row): row for row in new_rows}
    return TableDifferences(
        added=tuple(new[key] for key in sorted(new.keys() - old.keys())),
        removed=tuple(old[key] for key in sorted(old.keys() - new.keys())),
        changed=tuple(
            ChangedRow(" ".join(filter(None, key)), _changed_fields(old[key], new[key]))
            for key in sorted(old.keys() & new.keys())
            if old[key] != new[key]
        ),
    )


def _changed_fields(old: Row, new: Row) -> tuple[FieldChange, ...]:
    pairs = (FieldChange(f.name, getattr(old, f.name), getattr(new, f.name)) for f in fields(old))
    return tuple(pair for pair in pairs if pair.old != pair.new)
