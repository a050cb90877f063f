"""Naming one limit of a case, reading it, and giving it another value."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, cast, get_args

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market.errors import RuleError
from market.money import written
from market.wording import message
from solver.case import AreaLimit, AreaLimitKind, Case, Direction, Group, Line, in_force
from solver.codec import decode, encode
from solver.result import Constraint
from tables.messages import Message

MAX_MW = 100_000


@dataclass(frozen=True)
class LimitChange:
    """`kind`, `element` and `direction` are a `Constraint`'s. With no month it is for all of them."""

    kind: str
    element: str
    direction: str
    limit_mw: float
    month: str | None = None

    @property
    def label(self) -> Message:
        values = {"place": place(self.kind, self.element, self.direction), "mw": written(self.limit_mw, 3)}
        if self.month:
            return message(
                gettext_noop("Limit for %(place)s in %(month)s: %(mw)s MW"), month=self.month, **values
            )
        return message(gettext_noop("Limit for %(place)s: %(mw)s MW"), **values)

    def to_json(self) -> dict[str, Any]:
        return encode(LimitChange, self)


def change_from_json(data: Mapping[str, Any]) -> LimitChange:
    change: LimitChange = decode(LimitChange, data)
    return change


def place(kind: str, element: str, direction: str) -> Message:
    constraint = Constraint("4", cast(Any, kind), element, cast(Any, direction))
    return cast(Message, constraint.label.values["place"])


def area_and_group_limits(case: Case) -> Iterator[tuple[str, str, str]]:
    """The kind, element and direction of each, whether or not the case gives it a value."""
    for area in case.areas:
        for kind in get_args(AreaLimitKind):
            yield from ((kind, area, direction) for direction in get_args(Direction))
    yield from (("group", group, "forward") for group in sorted({row.group for row in case.groups}))


def check(case: Case, change: LimitChange) -> None:
    if not 0 <= change.limit_mw <= MAX_MW:
        raise RuleError({"limit_mw": _("Give a limit from 0 to %(most)s MW.") % {"most": f"{MAX_MW:,}"}})
    if change.month not in (None, *case.months):
        raise RuleError({"month": _("That month is not in this auction.")})
    if change.kind != "line":
        if (change.kind, change.element, change.direction) not in area_and_group_limits(case):
            raise RuleError({"limit": _("The auction has no such limit.")})
    elif change.direction not in ("forward", "reverse"):
        raise RuleError({"limit": _("The auction has no such limit.")})
    elif all(line.line != change.element for line in case.lines):
        raise RuleError({"line": _("Give the code of a line of the auction's network.")})
    elif change.month:
        raise RuleError({"month": _("A line has one limit for all the auction's months.")})


def line_limit(line: Line, *, forward: bool) -> float | None:
    return line.limit_mw if forward or line.reverse_limit_mw is None else line.reverse_limit_mw


def value_in(case: Case, month: str, kind: str, element: str, direction: str) -> float | None:
    """None is no limit."""
    found: Iterator[float | None]
    if kind == "line":
        found = (line_limit(row, forward=direction == "forward") for row in case.lines if row.line == element)
    elif kind == "group":
        found = (
            row.limit_mw for row in in_force(case.groups, table="groups", month=month) if row.group == element
        )
    else:
        rows = in_force(case.area_limits, table="area_limits", month=month)
        found = (
            row.limit_mw for row in rows if (row.kind, row.area, row.direction) == (kind, element, direction)
        )
    return next(found, None)


def values_before(case: Case, change: LimitChange) -> dict[str, float | None]:
    """The limit in each month that `change` is for."""
    months = [change.month] if change.month else case.months
    return {month: value_in(case, month, change.kind, change.element, change.direction) for month in months}


def changed(case: Case, change: LimitChange) -> Case:
    return _with_values(case, change, lambda _old: change.limit_mw)


def lowered(case: Case, change: LimitChange) -> Case:
    """Never raises the limit: a month that is already below the new value keeps its own."""
    return _with_values(
        case, change, lambda old: change.limit_mw if old is None else min(old, change.limit_mw)
    )


def _with_values(case: Case, change: LimitChange, new: Callable[[float | None], float]) -> Case:
    values = {month: new(old) for month, old in values_before(case, change).items()}
    if change.kind == "line":
        mw, forward = values[case.months[0]], change.direction == "forward"
        lines = (
            _line_with(row, mw, forward=forward) if row.line == change.element else row for row in case.lines
        )
        return replace(case, lines=tuple(lines))
    if change.kind == "group":
        groups = {(row.group, row.month): row for row in case.groups}
        groups |= {(change.element, month): Group(change.element, mw, month) for month, mw in values.items()}
        return replace(case, groups=tuple(groups.values()))
    key = (change.element, cast(AreaLimitKind, change.kind), cast(Direction, change.direction))
    rows = {(row.area, row.kind, row.direction, row.month): row for row in case.area_limits}
    rows |= {(*key, month): AreaLimit(*key, mw, month) for month, mw in values.items()}
    return replace(case, area_limits=tuple(rows.values()))


def _line_with(line: Line, mw: float, *, forward: bool) -> Line:
    if not forward:
        return replace(line, reverse_limit_mw=mw)
    # An empty reverse limit follows the forward one, so an unlimited reverse direction needs a figure.
    reverse = line_limit(line, forward=False)
    return replace(line, limit_mw=mw, reverse_limit_mw=float(MAX_MW) if reverse is None else reverse)
