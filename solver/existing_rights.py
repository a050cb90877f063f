"""What the rights awarded earlier take up before anything is bought or sold (D3)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.area_limits import AreaLimits
from solver.case import Right
from solver.errors import ClearingError
from solver.losses import LossCurves, island_lines
from solver.monitored import MonitoredRows
from solver.network import Floats, Network
from tables.messages import Message, gettext_noop

SETTLED_MW = 1e-11
NEARLY_SETTLED_MW = 1e-8  # all that a badly conditioned network allows
MAX_ITERATIONS = 500


@dataclass(frozen=True)
class Baseline:
    injections: Floats  # by state and node, with loss injections
    firm_use: Floats  # of each row of (4)
    area_use: Floats  # of each row of (4.1)
    net_use: Floats  # of each row of (8)
    line_flows: Floats
    loss_injections: Floats  # by lossy island
    shortfalls: Floats  # by lossy island


def baseline(
    rights: Sequence[Right], *, monitored: MonitoredRows, areas: AreaLimits, curves: LossCurves
) -> Baseline:
    network = monitored.states[0].network
    islands, lines = island_lines(network, curves)
    injection = network.indices(right.injection_node for right in rights)
    withdrawal = network.indices(right.withdrawal_node for right in rights)
    in_island = islands[:, None] == network.island[injection]
    mw = np.array([float(right.mw) for right in rights])
    firm_mw = mw * [right.kind == "DF" for right in rights]
    loss_mw = np.array([float(right.loss_mw) for right in rights]) * in_island.any(axis=0)
    connected = np.array(
        [state.network.island[injection] == state.network.island[withdrawal] for state in monitored.states]
    )

    def by_state(injected: Floats, withdrawn: Floats) -> Floats:
        nodal = np.zeros((len(network.nodes), len(connected)))
        np.add.at(nodal, injection, (injected * connected).T)
        np.subtract.at(nodal, withdrawal, (withdrawn * connected).T)
        return nodal.T

    injections = by_state(mw + loss_mw, mw)
    loss_injections = in_island @ (loss_mw * connected[0])
    line_flows, line_losses = _settle_losses(network, curves, injections[0], loss_injections)
    return Baseline(
        injections=injections,
        firm_use=np.maximum(monitored.flows(by_state(firm_mw, firm_mw)), 0),
        area_use=areas.use_per_mw(injection, withdrawal, connected[0] & (firm_mw > 0)) @ mw,
        net_use=monitored.flows(injections - network.half_at_each_end @ line_losses),
        line_flows=line_flows,
        loss_injections=loss_injections,
        shortfalls=np.maximum(lines @ curves.losses(line_flows) - loss_injections, 0),
    )


def surplus_shares(network: Network, curves: LossCurves) -> Floats:
    """For each lossy island, how a surplus of loss injections spreads over its lines: by resistance."""
    weights = island_lines(network, curves)[1] * curves.curvature
    return weights / weights.sum(axis=1, keepdims=True)


def _settle_losses(
    network: Network, curves: LossCurves, injections: Floats, loss_injections: Floats
) -> tuple[Floats, Floats]:
    """Flows and the losses booked for them, each computed from the other until neither moves."""
    lines, shares = island_lines(network, curves)[1], surplus_shares(network, curves)
    booked = np.zeros(len(network.lines))
    for _ in range(MAX_ITERATIONS):
        flows = network.flows(injections - network.half_at_each_end @ booked)
        caused = curves.losses(flows)
        previous, booked = booked, caused + np.maximum(loss_injections - lines @ caused, 0) @ shares
        change = abs(booked - previous).max(initial=0)
        if not SETTLED_MW < change < 1e12:
            break
    if change <= NEARLY_SETTLED_MW:
        return flows, booked
    text = gettext_noop(
        "The network cannot carry the existing rights: their losses grow without end. "
        "Check their MW, the lines' resistances and base_mva."
    )
    raise ClearingError(Message(text))
