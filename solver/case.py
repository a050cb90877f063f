"""Everything an auction is cleared from, as frozen tables. Months are "YYYY-MM" text."""

import hashlib
import json
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, TypeVar

from solver.codec import decode, encode

RightKind = Literal["DF", "DFPP"]
Pricing = Literal["reduced_cost", "nodal"]
AreaLimitKind = Literal["export", "import", "wheeling"]
Direction = Literal["north_south", "south_north", "total"]


@dataclass(frozen=True)
class Settings:
    first_month: str
    reference_node: str
    months: int = 1
    pricing: Pricing = "reduced_cost"
    cap_at_offer: bool = True
    max_loss_percent: float = 0.0
    loss_segment_mw: float = 5.0
    base_mva: float = 100.0


@dataclass(frozen=True)
class Node:
    node: str
    area: str
    name: str = ""
    kv: float | None = None
    latitude: float | None = None
    longitude: float | None = None


@dataclass(frozen=True)
class Line:
    """A `limit_mw` of None is no limit. A `reverse_limit_mw` of None is the same as `limit_mw`."""

    line: str
    from_node: str
    to_node: str
    r_pu: float
    x_pu: float
    limit_mw: float | None = None
    reverse_limit_mw: float | None = None
    owner: str = ""


@dataclass(frozen=True)
class Bid:
    """An offer to buy. The amount is for all its MW and all the auction's months."""

    bid: str
    agent: str
    kind: RightKind
    injection_node: str
    withdrawal_node: str
    mw: Decimal
    amount_usd: Decimal


@dataclass(frozen=True)
class AreaLimit:
    area: str
    kind: AreaLimitKind
    direction: Direction
    limit_mw: float | None
    month: str | None = None


@dataclass(frozen=True)
class Group:
    group: str
    limit_mw: float | None
    month: str | None = None


@dataclass(frozen=True)
class GroupLine:
    group: str
    line: str
    sign: int = 1


@dataclass(frozen=True)
class Right:
    """A right awarded earlier. `loss_mw` is the loss injection awarded with it."""

    right: str
    agent: str
    kind: RightKind
    injection_node: str
    withdrawal_node: str
    mw: Decimal
    loss_mw: Decimal = Decimal(0)
    month: str | None = None


@dataclass(frozen=True)
class Sale:
    """An offer to sell part of an existing right. The amount is for all its MW and all months."""

    offer: str
    right: str
    mw: Decimal
    amount_usd: Decimal


@dataclass(frozen=True)
class Outage:
    line: str
    month: str | None = None


@dataclass(frozen=True)
class Contingency:
    """One of the lines that a contingency takes out."""

    contingency: str
    line: str


# The columns that identify a row, by table.
KEYS: Mapping[str, tuple[str, ...]] = {
    "nodes": ("node",),
    "lines": ("line",),
    "bids": ("bid",),
    "area_limits": ("area", "kind", "direction", "month"),
    "groups": ("group", "month"),
    "group_lines": ("group", "line"),
    "rights": ("right", "month"),
    "sales": ("offer",),
    "outages": ("line", "month"),
    "contingencies": ("contingency", "line"),
}


def row_key(table: str) -> Callable[[Any], tuple[str, ...]]:
    columns = KEYS[table]
    return lambda row: tuple(getattr(row, column) or "" for column in columns)


Dated = TypeVar("Dated", AreaLimit, Group, Right)


def in_force(rows: Iterable[Dated], *, table: str, month: str) -> list[Dated]:
    """The rows that hold in a month, in key order. One with that month overrides one with none."""
    key = row_key(table)
    chosen: dict[Hashable, Dated] = {}
    for row in sorted((row for row in rows if row.month in (None, month)), key=key):
        chosen[key(row)[:-1]] = row
    return list(chosen.values())


@dataclass(frozen=True)
class Case:
    """`areas` runs from north to south. The order of every other table means nothing."""

    settings: Settings
    areas: tuple[str, ...]
    nodes: tuple[Node, ...]
    lines: tuple[Line, ...]
    bids: tuple[Bid, ...] = ()
    area_limits: tuple[AreaLimit, ...] = ()
    groups: tuple[Group, ...] = ()
    group_lines: tuple[GroupLine, ...] = ()
    rights: tuple[Right, ...] = ()
    sales: tuple[Sale, ...] = ()
    outages: tuple[Outage, ...] = ()
    contingencies: tuple[Contingency, ...] = ()

    @property
    def months(self) -> tuple[str, ...]:
        """The months auctioned.

        >>> Case(Settings("2027-12", "N1", months=2), (), (), ()).months
        ('2027-12', '2028-01')
        """
        year, month = map(int, self.settings.first_month.split("-"))
        first = 12 * year + month - 1
        return tuple(f"{n // 12:04}-{n % 12 + 1:02}" for n in range(first, first + self.settings.months))

    def canonical(self) -> "Case":
        """The same case with each table in key order."""
        tables: dict[str, Any] = {
            table: tuple(sorted(getattr(self, table), key=row_key(table))) for table in KEYS
        }
        return replace(self, areas=tuple(self.areas), **tables)

    def to_json(self) -> dict[str, Any]:
        """Exact and canonical: decimals are text, and row order leaves no trace."""
        return encode(Case, self.canonical())

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Case":
        return decode(cls, data)

    def table_hashes(self) -> dict[str, str]:
        """The SHA-256 of each table's canonical JSON."""
        return dict(self._table_hashes)

    @cached_property
    def _table_hashes(self) -> dict[str, str]:
        data = self.to_json()
        return {field.name: _sha256(data[field.name]) for field in fields(self)}

    def sha256(self) -> str:
        """The SHA-256 of the table hashes."""
        return _sha256(self.table_hashes())


def _sha256(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()
