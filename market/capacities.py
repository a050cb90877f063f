"""Operating capacities (3.1), and the limits that an auction takes from them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import cast

from django.db import IntegrityError, transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import audit
from market.access import require
from market.calendar import month_key
from market.errors import RuleError
from market.models import STAFF, Area, Capacity, User
from market.validation import check_fields
from market.wording import message, translated
from solver.case import AreaLimit, AreaLimitKind, Direction, Group, GroupLine, Line, Node
from tables.messages import Message

SCENARIOS = ("maximum_mw", "medium_mw", "minimum_mw")


@dataclass(frozen=True)
class Limits:
    area_limits: tuple[AreaLimit, ...]
    groups: tuple[Group, ...]
    group_lines: tuple[GroupLine, ...]


def rows_for(months: Iterable[date]) -> QuerySet[Capacity]:
    """The standing rows, and those of these months."""
    return Capacity.objects.filter(Q(month=None) | Q(month__in=months)).select_related("area", "to_area")


def limits_in(month: date, rows: Sequence[Capacity]) -> dict[Capacity, Decimal]:
    """The rows in force in a month, each with its limit in MW.

    A limit is the least of the three scenarios (3.1.1). A transfer is also no greater than what its
    destination can import, in that direction and in total (3.1.2).
    """
    in_force = {row.series: row for row in rows if row.month is None}
    in_force |= {row.series: row for row in rows if row.month == month}
    limits = {}
    for row in in_force.values():
        bounds = [row]
        if row.to_area:
            southward = row.area.position < row.to_area.position
            direction = Capacity.Direction.NORTH_SOUTH if southward else Capacity.Direction.SOUTH_NORTH
            imports = [(row.to_area.code, Capacity.Kind.IMPORT, way) for way in (direction, "total")]
            bounds += [in_force[series] for series in imports if series in in_force]
        limits[row] = min(bound.least_mw for bound in bounds)
    return limits


def limits_for(*, nodes: Iterable[Node], lines: Iterable[Line], months: Iterable[date]) -> Limits:
    """The solver's rows for a network, one for each month. What the network lacks is left out."""
    area_of = {node.node: node.area for node in nodes}
    areas, ties = set(area_of.values()), _ties(lines, area_of)
    months = sorted({month.replace(day=1) for month in months})
    rows = list(rows_for(months))
    area_limits, groups = [], []
    for month in months:
        for row, mw in limits_in(month, rows).items():
            if row.to_area_id and (group := _group_name(row.area_id, row.to_area_id)) in ties:
                groups.append(Group(group, float(mw), month_key(month)))
            elif not row.to_area_id and row.area_id in areas:
                kind, direction = cast(AreaLimitKind, row.kind), cast(Direction, row.direction)
                area_limits.append(AreaLimit(row.area_id, kind, direction, float(mw), month_key(month)))
    members = [member for name in sorted({group.group for group in groups}) for member in ties[name]]
    return Limits(tuple(area_limits), tuple(groups), tuple(members))


def _group_name(origin: str, destination: str) -> str:
    return f"{origin}>{destination}"


def _ties(lines: Iterable[Line], area_of: dict[str, str]) -> dict[str, list[GroupLine]]:
    """The lines between each two areas, both ways, signed so that flow to the second one is positive."""
    ties = defaultdict(list)
    for line in lines:
        start, end = area_of[line.from_node], area_of[line.to_node]
        if start != end:
            for name, sign in ((_group_name(start, end), 1), (_group_name(end, start), -1)):
                ties[name].append(GroupLine(name, line.line, sign))
    return dict(ties)


def shape_faults(row: Capacity) -> dict[str, Message]:
    """By field, why a row's direction and destination do not suit its kind."""
    faults = {}
    if row.kind == Capacity.Kind.TRANSFER:
        if row.to_area_id in (None, row.area_id):
            faults["to_area"] = gettext_noop("A transfer needs a destination other than its own area.")
        if row.direction:
            faults["direction"] = gettext_noop("Leave this empty: a transfer runs to its destination.")
    else:
        if not row.direction:
            faults["direction"] = gettext_noop("Export, import and wheeling capacities need a direction.")
        if row.to_area_id:
            faults["to_area"] = gettext_noop("Leave this empty: only a transfer has a destination.")
    return {field: Message(text) for field, text in faults.items()}


def figures(row: Capacity) -> dict[str, object]:
    """A row as the audit trail keeps it."""
    return {"capacity": str(row), **{name: getattr(row, name) for name in SCENARIOS}}


@transaction.atomic
def save_capacity(
    *,
    actor: User | None,
    area: Area,
    kind: str,
    direction: str = "",
    to_area: Area | None = None,
    month: date | None = None,
    maximum_mw: Decimal,
    medium_mw: Decimal,
    minimum_mw: Decimal,
    capacity: Capacity | None = None,
) -> Capacity:
    """Add a row, or edit `capacity`."""
    if actor:
        require(actor, *STAFF)
    before = figures(_locked(capacity)) if capacity else None
    row = Capacity(
        pk=capacity.pk if capacity else None,
        area=area,
        kind=kind,
        direction=direction,
        to_area=to_area,
        month=month.replace(day=1) if month else None,
        maximum_mw=maximum_mw,
        medium_mw=medium_mw,
        minimum_mw=minimum_mw,
    )
    check_fields(row)
    if faults := shape_faults(row):
        raise RuleError({field: translated(fault) for field, fault in faults.items()})
    try:
        row.save()
    except IntegrityError:
        raise RuleError(_("This capacity is already in the table. Edit its row instead.")) from None
    audit.record(
        actor=actor,
        action="capacity.edited" if capacity else "capacity.added",
        subject=row,
        summary=message(gettext_noop("Capacity %(row)s was set to %(mw)s MW."), row=row, mw=row.least_mw),
        details={"before": before, "after": figures(row)},
    )
    return row


@transaction.atomic
def remove_capacity(*, actor: User, capacity: Capacity) -> None:
    require(actor, *STAFF)
    row = _locked(capacity)
    Capacity.objects.filter(pk=row.pk).delete()
    summary = message(gettext_noop("Capacity %(row)s was removed."), row=row)
    audit.record(
        actor=actor, action="capacity.removed", subject=row, summary=summary, details={"before": figures(row)}
    )


def _locked(capacity: Capacity) -> Capacity:
    try:
        return Capacity.objects.select_for_update().get(pk=capacity.pk)
    except Capacity.DoesNotExist:
        raise RuleError(_("It was already removed.")) from None
