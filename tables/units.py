"""A row of units under the header, which engineers' sheets often have."""

import re
from collections.abc import Iterable
from typing import Any

from tables.messages import Message, gettext_noop
from tables.names import UNITS, words
from tables.problems import quote
from tables.schema import Column

NO_UNIT = re.compile(r"[-–—()\[\] ]*")
# The reader converts nothing, so a column in one of these would be out by a factor.
SCALED = frozenset({"kw", "kwh", "gw", "gwh", "ohm", "ohms", "ohmios", "miles", "millones", "thousands"})
KNOWN = UNITS | SCALED | {"mva", "h", "grados", "degrees"}


def is_units_row(cells: Iterable[tuple[Column, Any]]) -> bool:
    """Each cell is blank, a dash or a unit. A code such as `MW` is data, unless its column holds numbers.

    A row of only dashes qualifies too: it is a rule under the header.
    """
    return all(
        isinstance(cell, str) and (NO_UNIT.fullmatch(cell) or (column.type.is_numeric and _is_unit(cell)))
        for column, cell in cells
    )


def wrong_unit(column: Column, cell: str) -> Message | None:
    given, own = set(words(cell)), UNITS.intersection(words(column.name))
    if given & SCALED or (own and given & UNITS and given & UNITS != own):
        text = gettext_noop("The unit “%(unit)s” is not that of %(name)s. Convert the figures and the unit.")
        return Message(text, {"unit": quote(cell), "name": column.name})
    return None


def _is_unit(cell: str) -> bool:
    return bool(found := words(cell)) and KNOWN.issuperset(found)
