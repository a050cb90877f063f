"""What makes a case unfit to clear, each problem with its table, row and column."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, get_args

from solver.case import KEYS, AreaLimitKind, Case, Direction, Pricing, RightKind, in_force, row_key
from tables.messages import Message, gettext_noop

MAX_MONTHS = 120
MAX_MW = 1_000_000
MAX_USD = 10**12
MONTH = re.compile(r"[0-9]{4}-(0[1-9]|1[0-2])")

# The least and the greatest value of each numeric column.
RANGES: dict[str, dict[str, tuple[float | Decimal, float]]] = {
    "auction": {
        "months": (1, MAX_MONTHS),
        "max_loss_percent": (0, 99),
        "loss_segment_mw": (0.1, MAX_MW),
        "base_mva": (0.001, MAX_MW),
    },
    "lines": {
        "r_pu": (-(10**6), 10**6),
        "x_pu": (-(10**6), 10**6),
        "limit_mw": (0, 10**12),
        "reverse_limit_mw": (0, 10**12),
    },
    "bids": {"mw": (Decimal("0.001"), MAX_MW), "amount_usd": (0, MAX_USD)},
    "area_limits": {"limit_mw": (0, 10**12)},
    "groups": {"limit_mw": (0, 10**12)},
    "rights": {"mw": (0, MAX_MW), "loss_mw": (0, MAX_MW)},
    "sales": {"mw": (Decimal("0.001"), MAX_MW), "amount_usd": (0, MAX_USD)},
}
CHOICES: dict[str, dict[str, tuple[Any, ...]]] = {
    "auction": {"pricing": get_args(Pricing)},
    "bids": {"kind": get_args(RightKind)},
    "rights": {"kind": get_args(RightKind)},
    "area_limits": {"kind": get_args(AreaLimitKind), "direction": get_args(Direction)},
    "group_lines": {"sign": (1, -1)},
}


@dataclass(frozen=True)
class Problem:
    """`row` counts from 0 in the case's table. In `auction` it is None and `column` is the setting."""

    table: str
    row: int | None
    column: str
    message: Message


def find_problems(case: Case) -> list[Problem]:
    """Every problem of a case. An empty list means that it can be cleared."""
    problems = [*_bad_values(case), *_bad_months(case)]
    if not problems:  # this check does arithmetic on MW and months
        problems += _oversold_rights(case)
    return [*problems, *_repeated_rows(case), *_unknown_names(case), *_equal_ends(case)]


def _cells(case: Case, table: str, column: str) -> Iterator[tuple[int | None, Any]]:
    if table == "auction":
        yield None, getattr(case.settings, column)
    else:
        yield from ((index, getattr(row, column)) for index, row in enumerate(getattr(case, table)))


def _bad_values(case: Case) -> Iterator[Problem]:
    for table, ranges in RANGES.items():
        for column, (low, high) in ranges.items():
            for row, value in _cells(case, table, column):
                if value is not None and not (math.isfinite(value) and low <= value <= high):
                    text = gettext_noop("%(value)s is out of range: it must be from %(low)s to %(high)s.")
                    values = {"value": str(value), "low": f"{low:,}", "high": f"{high:,}"}
                    yield Problem(table, row, column, Message(text, values))
    for table, choices in CHOICES.items():
        for column, allowed in choices.items():
            for row, value in _cells(case, table, column):
                if value not in allowed:
                    text = gettext_noop("“%(value)s” is not allowed here. Use one of: %(allowed)s.")
                    values = {"value": str(value), "allowed": ", ".join(map(str, allowed))}
                    yield Problem(table, row, column, Message(text, values))


def _bad_months(case: Case) -> Iterator[Problem]:
    dated = [(table, "month") for table, key in KEYS.items() if "month" in key]
    for table, column in [("auction", "first_month"), *dated]:
        for row, value in _cells(case, table, column):
            if value is not None and not MONTH.fullmatch(value):
                text = gettext_noop("“%(value)s” is not a month. Write it like 2027-01.")
                yield Problem(table, row, column, Message(text, {"value": value}))


def _repeated_rows(case: Case) -> Iterator[Problem]:
    tables: dict[str, tuple[str, list[tuple[str, ...]]]] = {"areas": ("area", [(a,) for a in case.areas])}
    for table, columns in KEYS.items():
        if table != "outages":  # two reasons to take one line out do not contradict each other
            tables[table] = (columns[0], list(map(row_key(table), getattr(case, table))))
    for table, (column, keys) in tables.items():
        seen = set()
        for row, key in enumerate(keys):
            if key in seen:
                text = gettext_noop("%(key)s appears more than once. Keep one row for it.")
                yield Problem(table, row, column, Message(text, {"key": " ".join(filter(None, key))}))
            seen.add(key)


def _unknown_names(case: Case) -> Iterator[Problem]:
    def unknown(known: Collection[str], text: str, *places: str) -> Iterator[Problem]:
        for table, column in (place.split(".") for place in places):
            for row, name in _cells(case, table, column):
                if name not in known:
                    yield Problem(table, row, column, Message(text, {"name": name}))

    yield from unknown(
        set(case.areas),
        gettext_noop("Area %(name)s is not in the table of areas."),
        *("nodes.area", "area_limits.area"),
    )
    yield from unknown(
        {node.node for node in case.nodes},
        gettext_noop("Node %(name)s is not in the table of nodes."),
        *("auction.reference_node", "lines.from_node", "lines.to_node"),
        *("bids.injection_node", "bids.withdrawal_node", "rights.injection_node", "rights.withdrawal_node"),
    )
    yield from unknown(
        {line.line for line in case.lines},
        gettext_noop("Line %(name)s is not in the table of lines."),
        *("group_lines.line", "outages.line", "contingencies.line"),
    )
    yield from unknown(
        {group.group for group in case.groups},
        gettext_noop("Group %(name)s is not in the table of groups."),
        "group_lines.group",
    )
    yield from unknown(
        {member.group for member in case.group_lines},
        gettext_noop("Group %(name)s has no lines."),
        "groups.group",
    )
    yield from unknown(
        {right.right for right in case.rights},
        gettext_noop("Right %(name)s is not in the table of existing rights."),
        "sales.right",
    )


def _equal_ends(case: Case) -> Iterator[Problem]:
    for table, start, end in (
        ("lines", "from_node", "to_node"),
        ("bids", "injection_node", "withdrawal_node"),
        ("rights", "injection_node", "withdrawal_node"),
    ):
        for index, row in enumerate(getattr(case, table)):
            if getattr(row, start) == getattr(row, end):
                text = gettext_noop("Both ends are node %(name)s. They must be different nodes.")
                yield Problem(table, index, end, Message(text, {"name": getattr(row, end)}))


def _oversold_rights(case: Case) -> Iterator[Problem]:
    least: dict[str, tuple[Decimal, str]] = {}
    for month in case.months if case.sales else ():
        for right in in_force(case.rights, table="rights", month=month):
            if right.mw:
                least[right.right] = min((right.mw, month), least.get(right.right, (right.mw, month)))
    offered: dict[str, Decimal] = defaultdict(Decimal)
    for index, sale in enumerate(case.sales):
        offered[sale.right] += sale.mw
        if sale.right in least and offered[sale.right] > least[sale.right][0]:
            text = gettext_noop(
                "The offers to sell right %(right)s add up to %(offered)s MW, "
                "but it has %(held)s MW in %(month)s."
            )
            held, month = least[sale.right]
            values = {"right": sale.right, "offered": str(offered[sale.right]), "held": str(held)}
            yield Problem("sales", index, "mw", Message(text, {**values, "month": month}))
