"""A month's network as the rights see it: empty of other trade, and cut into islands by its outages."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.ac.data import AcData
from solver.ac.load_flow import LoadFlow
from solver.case import Case, Right
from solver.network import Floats, Network
from tables.networks.model import Generator, Shunt

_UNLIMITED_MVAR = 1e6
_MAX_LOSS_ROUNDS = 100


@dataclass(frozen=True)
class AcFlows:
    """By line, the MW at its more loaded end. By node, the voltage. By reference node, the island's losses.

    An island whose flow did not converge is in none of them.
    """

    line_mw: Mapping[str, float]
    voltage_pu: Mapping[str, float]
    losses_mw: Mapping[str, float]


class MonthGrid:
    """Only the islands in which some right has both its ends are solved."""

    def __init__(self, *, case: Case, month: str, rights: Sequence[Right], ac_data: AcData | None) -> None:
        self._settings = case.settings
        out = {outage.line for outage in case.outages if outage.month in (None, month)}
        self._network = network = Network(
            nodes=(node.node for node in case.nodes),
            lines=(line for line in case.lines if line.line not in out),
            reference_node=case.settings.reference_node,
        )
        self.reference_of = {
            node: network.nodes[network.references[island]]
            for node, island in zip(network.nodes, network.island, strict=True)
        }
        self.references = sorted({self.reference_of[r.injection_node] for r in rights if self.joins(r)})
        self.lines = [line for line in network.lines if self.reference_of[line.from_node] in self.references]
        self.idle_line_count = len(network.lines) - len(self.lines)
        self.islands_without_generators: list[str] = []
        self._islands = {reference: self._island(reference, ac_data) for reference in self.references}

    def joins(self, right: Right) -> bool:
        return self.reference_of[right.injection_node] == self.reference_of[right.withdrawal_node]

    def loss_injection_mw(self, right: Right) -> float:
        return float(right.loss_mw) if self._settings.max_loss_percent else 0.0

    def ac_flows(self, rights: Sequence[Right]) -> AcFlows:
        injections = self._injections(rights)
        line_mw: dict[str, float] = {}
        voltage_pu: dict[str, float] = {}
        losses_mw = {}
        for reference, (nodes, lines, load_flow) in self._islands.items():
            state = load_flow.solve(injections)
            if state is None:
                continue
            larger_end = np.where(abs(state.from_mw) >= abs(state.to_mw), state.from_mw, -state.to_mw)
            line_mw.update(zip(lines, larger_end.tolist(), strict=True))
            voltage_pu.update(zip(nodes, state.voltage_pu.tolist(), strict=True))
            losses_mw[reference] = float(np.sum(state.from_mw + state.to_mw))
        return AcFlows(line_mw, voltage_pu, losses_mw)

    def dc_flows(self, rights: Sequence[Right]) -> tuple[dict[str, float], dict[str, float]]:
        """The auction's own model (8): MW by line, and losses by reference node."""
        network = self._network
        by_node = self._injections(rights)
        injections = np.array([by_node.get(node, 0.0) for node in network.nodes])
        losses = np.zeros(len(network.lines))
        for _ in range(_MAX_LOSS_ROUNDS):
            flows = network.flows(injections - network.half_at_each_end @ losses)
            previous, losses = losses, self._segment_losses(flows)
            if np.allclose(previous, losses, rtol=0, atol=1e-9):
                break
        by_island = np.bincount(network.island[network.start], losses, len(network.references))
        return (
            dict(zip(network.line_index, (network.orientation * flows).tolist(), strict=True)),
            {node: float(by_island[network.island[network.node_index[node]]]) for node in self.references},
        )

    def _segment_losses(self, flows: Floats) -> Floats:
        """(2): r F² / base, made linear between multiples of the segment."""
        if not self._settings.max_loss_percent:
            return np.zeros_like(flows)
        size = self._settings.loss_segment_mw
        full = np.floor(abs(flows) / size)
        squares = (2 * full + 1) * size * abs(flows) - full * (full + 1) * size**2
        resistance = np.array([max(line.r_pu, 0.0) for line in self._network.lines])
        # No line loses more than it carries. Without this bound, absurd data would overflow.
        return np.minimum(resistance * squares / self._settings.base_mva, abs(flows))

    def _injections(self, rights: Sequence[Right]) -> dict[str, float]:
        injections: dict[str, float] = defaultdict(float)
        for right in filter(self.joins, rights):
            injections[right.injection_node] += float(right.mw) + self.loss_injection_mw(right)
            injections[right.withdrawal_node] -= float(right.mw)
        return injections

    def _island(self, reference: str, ac_data: AcData | None) -> tuple[list[str], list[str], LoadFlow]:
        nodes = [node for node in self._network.nodes if self.reference_of[node] == reference]
        lines = [line for line in self.lines if self.reference_of[line.from_node] == reference]
        data = ac_data or AcData(generators=tuple(map(_voltage_source, nodes)))
        generators = [
            unit
            for unit in data.generators
            if unit.voltage_pu and self.reference_of.get(unit.node) == reference
        ]
        if not generators:
            self.islands_without_generators.append(reference)
        load_flow = LoadFlow(
            nodes=nodes,
            lines=lines,
            details={detail.line: detail for detail in data.lines},
            shunts=map(_at_no_load, data.shunts),
            generators=generators or [_voltage_source(reference)],
            slack_node=reference,
            base_mva=self._settings.base_mva,
        )
        return nodes, [line.line for line in lines], load_flow


def _at_no_load(shunt: Shunt) -> Shunt:
    """Banks left as set for the file's load would raise voltages, and so hide losses."""
    return shunt if shunt.least_mvar is None else replace(shunt, mvar=shunt.least_mvar)


def _voltage_source(node: str) -> Generator:
    return Generator(
        node=node, mw=0, mvar=0, min_mvar=-_UNLIMITED_MVAR, max_mvar=_UNLIMITED_MVAR, voltage_pu=1.0
    )
