"""Anexo H's system: 14 nodes in a chain, from Guatemala to Panamá. A flow to the south is positive.

>>> len(NODES), len(LINKS), [link.name for link in LINKS.values() if link.line is None]
(14, 13, ['AHU-15S', 'LNI-MSY', 'LIB-RCL'])
"""

from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

from solver.rules_2002.tolls import LINES, TollLine

NODES = (
    "GES", "FESGU", "AHU", "15S", "FHOES", "PAV", "FNIHO",
    "LNI", "MSY", "FCRNI", "LIB", "RCL", "FPACR", "PRO",
)  # fmt: skip
POSITION = {node: position for position, node in enumerate(NODES)}
# Anexo D: offers are made only at these nine.
SUBSTATIONS = {
    "GES": "Guatemala Este",
    "AHU": "Ahuachapán",
    "15S": "15 de Septiembre",
    "PAV": "Pavana",
    "LNI": "León",
    "MSY": "Masaya",
    "LIB": "Liberia",
    "RCL": "Río Claro",
    "PRO": "Progreso",
}
AREA_OF = {name.partition("-")[0]: line.area for name, line in LINES.items()}
AREAS = tuple(dict.fromkeys(AREA_OF.values()))


class Direction(StrEnum):
    NORTH_SOUTH = "north_south"
    SOUTH_NORTH = "south_north"


@dataclass(frozen=True)
class Link:
    """A section of an interconnector, which has a `line` in Anexo F, or a national system."""

    name: str
    north: str
    south: str
    area: str
    line: TollLine | None


@dataclass(frozen=True)
class Border:
    """An interconnector: two sections that meet at the border's node."""

    node: str
    north: Link
    south: Link

    @property
    def areas(self) -> tuple[str, str]:
        return self.north.area, self.south.area


def _link(north: str, south: str) -> Link:
    if line := LINES.get(f"{north}-{south}") or LINES.get(f"{south}-{north}"):
        return Link(line.name, north, south, line.area, line)
    return Link(f"{north}-{south}", north, south, AREA_OF[north], None)


LINKS = {link.name: link for link in (_link(*ends) for ends in pairwise(NODES))}
BORDERS = {
    north.south: Border(north.south, north, south)
    for north, south in pairwise(LINKS.values())
    if north.south not in SUBSTATIONS
}


def neighbours(area: str) -> list[str]:
    """
    >>> neighbours("HON")
    ['ELS', 'NIC']
    """
    return [other for one in BORDERS.values() if area in one.areas for other in one.areas if other != area]
