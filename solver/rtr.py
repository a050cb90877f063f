"""The regional transmission network (RTR) by the sensitivity test of the RTMER's Anexo D."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from solver.case import Line, Node
from solver.codec import decode, encode
from solver.network import Floats, Network
from tables.messages import Message, gettext_noop
from tables.networks.model import Generator

THRESHOLD = 0.10
_DECIMALS = 6


@dataclass(frozen=True)
class LineSensitivity:
    """The greatest change in a line's flow per MW of a transfer, and the areas of that transfer."""

    line: str
    sensitivity: float
    exporting_area: str | None  # None if no transfer moves the line
    importing_area: str | None
    belongs: bool


@dataclass(frozen=True)
class Rtr:
    lines: tuple[LineSensitivity, ...]
    nodes: tuple[str, ...]
    notices: tuple[Message, ...]

    def to_json(self) -> dict[str, Any]:
        return encode(Rtr, self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Rtr":
        return decode(cls, data)


def find_rtr(
    *,
    areas: Sequence[str],
    nodes: Sequence[Node],
    lines: Sequence[Line],
    generators: Iterable[Generator] = (),
    transfers: Sequence[tuple[str, str]] | None = None,
) -> Rtr:
    """A line belongs if Δflow / Δinterchange > 10% for some transfer, by default between any two areas.

    A transfer scales the output of every running generator of both areas. A DC flow is linear, so neither
    its size nor its direction changes the ratio.

    >>> nodes = [Node("1", "N"), Node("2", "S")]
    >>> lines = [Line("strong", "1", "2", 0, 0.1), Line("weak", "1", "2", 0, 0.9)]
    >>> [(row.sensitivity, row.belongs) for row in find_rtr(areas="NS", nodes=nodes, lines=lines).lines]
    [(0.9, True), (0.1, False)]
    """
    network = Network(nodes=(node.node for node in nodes), lines=lines, reference_node=nodes[0].node)
    output: dict[str, float] = defaultdict(float)
    for generator in generators:
        output[generator.node] += max(generator.mw, 0.0)
    weights = {area: _weights(network, [n.node for n in nodes if n.area == area], output) for area in areas}
    notices = list(_areas_without_generators(areas, nodes, output))

    greatest = np.zeros(len(network.lines))
    cause: list[tuple[str, str] | tuple[None, None]] = [(None, None)] * len(network.lines)
    for exporter, importer in combinations(areas, 2) if transfers is None else transfers:
        injections = _transfer(network, weights[exporter], weights[importer])
        if injections is None:
            template = gettext_noop(
                "No transfer between %(first)s and %(second)s was tested: no path joins them."
            )
            notices.append(Message(template, {"first": exporter, "second": importer}))
            continue
        sensitivity = abs(network.flows(injections)).round(_DECIMALS)
        for index in np.flatnonzero(sensitivity > greatest):
            greatest[index], cause[index] = sensitivity[index], (exporter, importer)
    if len(areas) < 2:
        notices.append(Message(gettext_noop("The network has one area, so there is no transfer to test.")))

    rows = tuple(
        LineSensitivity(line.line, value, exporter, importer, belongs=value > THRESHOLD)
        for line, value, (exporter, importer) in zip(network.lines, greatest.tolist(), cause, strict=True)
    )
    members = [line for line, row in zip(network.lines, rows, strict=True) if row.belongs]
    ends = {node for line in members for node in (line.from_node, line.to_node)}
    return Rtr(rows, tuple(sorted(ends)), tuple(notices))


def _weights(network: Network, area_nodes: Sequence[str], output: Mapping[str, float]) -> Floats:
    weights = np.zeros(len(network.nodes))
    outputs = [output.get(node, 0.0) for node in area_nodes]
    weights[network.indices(area_nodes)] = outputs if any(outputs) else 1.0
    return weights


def _transfer(network: Network, exporter: Floats, importer: Floats) -> Floats | None:
    """One MW from one area to the other, in the island that holds the most of both."""
    shared = np.bincount(network.island, exporter) * np.bincount(network.island, importer)
    if not shared.any():
        return None
    inside = network.island == shared.argmax()
    return inside * (exporter / exporter[inside].sum() - importer / importer[inside].sum())


def _areas_without_generators(
    areas: Sequence[str], nodes: Sequence[Node], output: Mapping[str, float]
) -> Iterator[Message]:
    generating = {node.area for node in nodes if output.get(node.node)}
    if idle := [area for area in areas if area not in generating]:
        template = gettext_noop(
            "These areas have no running generator in the data, so their transfers are spread evenly "
            "over their nodes: %(areas)s."
        )
        yield Message(template, {"areas": ", ".join(idle)})
