"""An hour's figure, as the intervals it was sent in (Anexo E, 2.3.1)."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

HOUR = 60
LENGTHS = tuple(minutes for minutes in range(1, HOUR + 1) if HOUR % minutes == 0)


class Interval(NamedTuple):
    """`start` and `length` are in minutes. A schedule or a price is one interval of an hour."""

    start: int
    length: int
    value: Decimal

    def overlaps(self, other: "Interval") -> bool:
        return self.start < other.start + other.length and other.start < self.start + self.length


def whole_hour(value: Decimal) -> Interval:
    return Interval(0, HOUR, value)


def has_duplicate(intervals: Sequence[Interval]) -> bool:
    if len(intervals) < 2:
        return False
    return any(map(Interval.overlaps, ordered := sorted(intervals), ordered[1:]))


def total(intervals: Sequence[Interval]) -> Decimal | None:
    """None unless they cover the hour exactly once.

    >>> first, second = Interval(0, 30, Decimal(4)), Interval(30, 30, Decimal(5))
    >>> total([first, second]), total([first]), total([first, first])
    (Decimal('9'), None, None)
    """
    if len(intervals) == 1:
        return intervals[0].value if intervals[0].length == HOUR else None
    if sum(interval.length for interval in intervals) != HOUR or has_duplicate(intervals):
        return None
    return sum((interval.value for interval in intervals), Decimal(0))


def merged(old: Sequence[Interval], new: Sequence[Interval]) -> list[Interval]:
    """The new intervals, and those of the old that they leave alone."""
    return sorted([*new, *(kept for kept in old if not any(map(kept.overlaps, new)))])
