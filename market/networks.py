"""Accepted network versions: which one is in force, and what it holds."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

from market import documents
from market.models import Document, NetworkVersion
from solver.ac.data import AcData
from solver.case import Group, GroupLine, Line, Node
from solver.codec import decode, encode

if TYPE_CHECKING:
    from solver.rtr import Rtr


@dataclass(frozen=True, kw_only=True)
class NetworkContent:
    """The tables of a network. `areas` are those that have nodes, from north to south."""

    areas: tuple[str, ...]
    nodes: tuple[Node, ...]
    lines: tuple[Line, ...]
    groups: tuple[Group, ...] = ()
    group_lines: tuple[GroupLine, ...] = ()
    reference_node: str
    base_mva: float

    @cached_property
    def node_by_id(self) -> Mapping[str, Node]:
        return {node.node: node for node in self.nodes}

    @cached_property
    def line_by_id(self) -> Mapping[str, Line]:
        return {line.line: line for line in self.lines}

    def ends(self, line: Line) -> tuple[Node, Node]:
        return self.node_by_id[line.from_node], self.node_by_id[line.to_node]

    def areas_of(self, line: Line) -> set[str]:
        """One area, or the two that a tie line joins."""
        return {node.area for node in self.ends(line)}

    def ends_in_words(self, line: Line) -> str:
        return " – ".join(node.name or node.node for node in self.ends(line))

    def to_json(self) -> dict[str, Any]:
        return encode(NetworkContent, self)


def in_force(day: date) -> NetworkVersion | None:
    """The version with the latest date up to `day`. Of two with one date, the later is a correction."""
    return NetworkVersion.objects.filter(in_force_from__lte=day).order_by("in_force_from", "number").last()


def content(version: NetworkVersion) -> NetworkContent:
    return _parsed_content(version.sha256, version.content)


def ac_data(version: NetworkVersion) -> AcData | None:
    return AcData.from_json(documents.read_json(version.ac_data)) if version.ac_data else None


def rtr(version: NetworkVersion) -> "Rtr":
    """The outcome of Anexo D's test, as it was computed when the version was accepted."""
    from solver.rtr import Rtr  # late: it brings SciPy

    return Rtr.from_json(documents.read_json(version.rtr))


@lru_cache(maxsize=8)
def _parsed_content(sha256: str, document: Document) -> NetworkContent:
    """Documents compare by their id, which a restored database may reuse, so the hash is in the key."""
    return decode(NetworkContent, documents.read_json(document))
