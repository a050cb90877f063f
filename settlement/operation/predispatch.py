"""The predispatch as it is held: each day's versions, and how a new one supersedes hours of the last."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from typing import Any

import numpy as np

from market import capacities, documents, hourly_prices, networks
from market.calendar import add_months
from market.models import Document
from settlement.models import Predispatch
from solver.case import Group, GroupLine
from solver.codec import encode
from tables.hourly import Flags, Hourly
from tables.predispatch import DayTables


def days_of(month: date) -> list[date]:
    return [month + timedelta(days=n) for n in range((add_months(month, 1) - month).days)]


def in_force(days: Iterable[date]) -> dict[date, Predispatch]:
    """The latest version of each of these days that has one."""
    versions = Predispatch.objects.filter(day__in=days).select_related(
        "prices__content", "flows", "contracts"
    )
    return {version.day: version for version in versions}


def table_in(document: Document) -> Hourly:
    return Hourly.from_bytes(documents.read(document))


def tables_of(version: Predispatch | None) -> DayTables:
    day = DayTables()
    if version:
        day.tables |= {"flows": table_in(version.flows), "contracts": table_in(version.contracts)}
        if version.prices:
            day.tables["prices"] = hourly_prices.read(version.prices).table
    return day


def superseded(held: DayTables, new: DayTables) -> DayTables:
    """Each table's hours are replaced whole. Flows do not outlive the prices of their hour."""
    repriced = new.prices.periods & held.prices.periods & new.prices.differs_from(held.prices)
    return DayTables(
        {
            "prices": held.prices.with_periods(new.prices, new.prices.periods),
            "flows": held.flows.with_periods(new.flows, new.flows.periods | repriced),
            "contracts": held.contracts.with_periods(new.contracts, new.contracts.periods),
        }
    )


@dataclass(frozen=True)
class Transfers:
    """The capacities between areas, each as a group of tie lines."""

    groups: tuple[Group, ...] = ()
    group_lines: tuple[GroupLine, ...] = ()


def transfer_limits(day: date) -> dict[str, Any]:
    """`Transfers` as JSON. A day keeps its copy, so that next year's capacities do not change its figures."""
    version = networks.in_force(day)
    if version is None:
        return encode(Transfers, Transfers())
    network = networks.content(version)
    limits = capacities.limits_for(nodes=network.nodes, lines=network.lines, months=[day])
    return encode(Transfers, Transfers(limits.groups, limits.group_lines))


@dataclass(frozen=True)
class Revision:
    """A day as it is held, and as the import would leave it."""

    day: date
    last: Predispatch | None
    before: DayTables
    after: DayTables
    changes: dict[str, Flags]
    transfer_limits: dict[str, Any]

    @classmethod
    def of(cls, day: date, last: Predispatch | None, new: DayTables, *, is_redispatch: bool) -> "Revision":
        before = tables_of(last)
        after = superseded(before, new)
        changes = {name: table.differs_from(before.tables[name]) for name, table in after.tables.items()}
        keeps_limits = last and last.flow_hours and not is_redispatch
        limits = last.transfer_limits if last and keeps_limits else transfer_limits(day)
        return cls(day, last, before, after, changes, limits)

    @property
    def changed_periods(self) -> Flags:
        return np.asarray(np.any(list(self.changes.values()), axis=0))

    @property
    def superseded_periods(self) -> Flags:
        held = [self.changes[name] & table.periods for name, table in self.before.tables.items()]
        return np.asarray(np.any(held, axis=0))

    @property
    def changes_limits(self) -> bool:
        return self.last is not None and self.transfer_limits != self.last.transfer_limits


def spans(numbers: Iterable[int] | Flags) -> str:
    """
    >>> spans([0, 1, 2, 7]), spans(np.array([False, True, True]))
    ('0–2, 7', '1–2')
    """
    listed = np.flatnonzero(numbers).tolist() if isinstance(numbers, np.ndarray) else numbers
    runs = [[n for _, n in run] for _, run in groupby(enumerate(listed), lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def some_of(names: Iterable[str], most: int = 5) -> str:
    """
    >>> some_of("dcba", most=2)
    'a, b… (4)'
    """
    listed = sorted(names)
    return ", ".join(listed[:most]) + (f"… ({len(listed)})" if len(listed) > most else "")
