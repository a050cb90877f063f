"""One connected network in PowSyBl's Open Load Flow, built once and solved for any injections."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas
import pypowsybl

from solver.ac.data import LineDetail
from solver.case import Line
from solver.network import MIN_REACTANCE_PU, Floats
from tables.networks.model import Generator, Shunt

logger = logging.getLogger(__name__)

# The data is already per unit, so every bus gets the same nominal voltage.
_KV = 100.0
_LEVEL = "level"
_UNLIMITED_MW = 1e6
_SETTINGS = {
    "slackBusSelectionMode": "NAME",
    "generatorsWithZeroMwTargetAreNotStarted": "false",
    "newtonRaphsonConvEpsPerEq": "1e-7",
    "maxNewtonRaphsonIterations": "30",
    "maxOuterLoopIterations": "50",
    "stateVectorScalingMode": "MAX_VOLTAGE_CHANGE",
}


@dataclass(frozen=True)
class AcState:
    """The MW entering each line at each end, and each node's voltage, in the order they were given."""

    from_mw: Floats
    to_mw: Floats
    voltage_pu: Floats


class LoadFlow:
    """Generators only hold voltages here. Active power comes from the injections and the slack node."""

    def __init__(
        self,
        *,
        nodes: Sequence[str],
        lines: Sequence[Line],
        details: Mapping[str, LineDetail],
        shunts: Iterable[Shunt],
        generators: Iterable[Generator],
        slack_node: str,
        base_mva: float,
    ) -> None:
        self._nodes = nodes
        self._bus = {node: f"bus{index}" for index, node in enumerate(nodes)}
        self._load_ids = [f"load{index}" for index in range(len(nodes))]
        self._line_ids = [f"line{index}" for index in range(len(lines))]
        self._network = pypowsybl.network.create_empty()
        line_details = [details.get(line.line) or LineDetail(line=line.line) for line in lines]
        self._add_buses()
        self._add_lines(lines, line_details, base_mva)
        self._add_shunts([*shunts, *_end_shunts(lines, line_details, base_mva)])
        self._add_generators(generators)

        buses = self._network.get_bus_breaker_view_buses(attributes=["bus_id"])
        self._parameters = pypowsybl.loadflow.Parameters(
            voltage_init_mode=pypowsybl.loadflow.VoltageInitMode.DC_VALUES,
            use_reactive_limits=True,
            distributed_slack=False,
            read_slack_bus=False,
            write_slack_bus=False,
            provider_parameters={**_SETTINGS, "slackBusesIds": buses.bus_id[self._bus[slack_node]]},
        )

    def solve(self, injections_mva: Mapping[str, complex]) -> AcState | None:
        """The solution for these injections (MW + j Mvar), or None if Newton's method finds none."""
        demand = -np.array([injections_mva.get(node, 0) for node in self._nodes], dtype=complex)
        self._network.update_loads(id=self._load_ids, p0=demand.real.copy(), q0=demand.imag.copy())
        try:
            (outcome,) = pypowsybl.loadflow.run_ac(self._network, self._parameters)
        except pypowsybl.PyPowsyblError:
            logger.exception("The AC load flow stopped with an error")
            return None
        if outcome.status != pypowsybl.loadflow.ComponentStatus.CONVERGED:
            return None
        flows = self._network.get_2_windings_transformers(attributes=["p1", "p2"]).loc[self._line_ids]
        voltages = self._network.get_bus_breaker_view_buses(attributes=["v_mag"]).v_mag
        return AcState(
            flows.p1.to_numpy(), flows.p2.to_numpy(), voltages[list(self._bus.values())].to_numpy() / _KV
        )

    def _add_buses(self) -> None:
        self._network.create_substations(id="substation")
        self._network.create_voltage_levels(
            id=_LEVEL, substation_id="substation", topology_kind="BUS_BREAKER", nominal_v=_KV
        )
        buses = list(self._bus.values())
        self._network.create_buses(**_columns(id=buses, voltage_level_id=_LEVEL))
        self._network.create_loads(
            **_columns(id=self._load_ids, voltage_level_id=_LEVEL, bus_id=buses, p0=0.0, q0=0.0)
        )

    def _add_lines(self, lines: Sequence[Line], details: Sequence[LineDetail], base_mva: float) -> None:
        """Every branch is a transformer: a line is one whose ratio is 1."""
        ohms = _KV**2 / base_mva
        self._network.create_2_windings_transformers(
            **_columns(
                id=self._line_ids,
                voltage_level1_id=_LEVEL,
                voltage_level2_id=_LEVEL,
                bus1_id=[self._bus[line.from_node] for line in lines],
                bus2_id=[self._bus[line.to_node] for line in lines],
                rated_u1=[_KV * detail.ratio for detail in details],
                rated_u2=_KV,
                r=[ohms * line.r_pu for line in lines],
                x=[
                    ohms * (line.x_pu if abs(line.x_pu) > MIN_REACTANCE_PU else MIN_REACTANCE_PU)
                    for line in lines
                ],
                g=0.0,
                b=0.0,
            )
        )
        shifts = {
            name: detail.shift_degrees
            for name, detail in zip(self._line_ids, details, strict=True)
            if detail.shift_degrees
        }
        if shifts:
            # The files' angle makes the from bus lead. PowSyBl's makes it lag.
            angles = [-float(shift) for shift in shifts.values()]
            self._network.create_phase_tap_changers(
                _frame(
                    id=list(shifts), target_deadband=0.0, regulation_mode="CURRENT_LIMITER", low_tap=0, tap=0
                ),
                _frame(id=list(shifts), b=0.0, g=0.0, r=0.0, x=0.0, rho=1.0, alpha=angles),
            )

    def _add_shunts(self, shunts: Iterable[Shunt]) -> None:
        siemens: dict[str, complex] = defaultdict(complex)
        for shunt in shunts:
            if shunt.node in self._bus and (shunt.mw or shunt.mvar):
                siemens[self._bus[shunt.node]] += complex(shunt.mw, shunt.mvar) / _KV**2
        if not siemens:
            return
        names = [f"shunt-{bus}" for bus in siemens]
        self._network.create_shunt_compensators(
            _frame(
                id=names, voltage_level_id=_LEVEL, bus_id=list(siemens), model_type="LINEAR", section_count=1
            ),
            _frame(
                id=names,
                g_per_section=[value.real for value in siemens.values()],
                b_per_section=[value.imag for value in siemens.values()],
                max_section_count=1,
            ),
        )

    def _add_generators(self, generators: Iterable[Generator]) -> None:
        """The units of a node act as one, at the voltage of the first."""
        plants: dict[str, list[Generator]] = defaultdict(list)
        for generator in generators:
            if generator.node in self._bus and generator.voltage_pu:
                plants[self._bus[generator.node]].append(generator)
        names = [f"plant-{bus}" for bus in plants]
        self._network.create_generators(
            **_columns(
                id=names,
                voltage_level_id=_LEVEL,
                bus_id=list(plants),
                target_p=0.0,
                min_p=-_UNLIMITED_MW,
                max_p=_UNLIMITED_MW,
                target_q=0.0,
                target_v=[_KV * abs(units[0].voltage_pu or 1) for units in plants.values()],
                voltage_regulator_on=True,
            )
        )
        ranges = [
            sorted((sum(unit.min_mvar for unit in units), sum(unit.max_mvar for unit in units)))
            for units in plants.values()
        ]
        low, high = np.array(ranges, dtype=float).T.copy()
        self._network.create_minmax_reactive_limits(id=names, min_q=low, max_q=high)


def _end_shunts(lines: Sequence[Line], details: Sequence[LineDetail], base_mva: float) -> Iterable[Shunt]:
    for line, detail in zip(lines, details, strict=True):
        yield Shunt(node=line.from_node, mw=base_mva * detail.from_g_pu, mvar=base_mva * detail.from_b_pu)
        yield Shunt(node=line.to_node, mw=base_mva * detail.to_g_pu, mvar=base_mva * detail.to_b_pu)


def _columns(**columns: Any) -> dict[str, Any]:
    """pypowsybl wants every column at full length."""
    count = len(columns["id"])
    return {name: value if isinstance(value, list) else [value] * count for name, value in columns.items()}


def _frame(**columns: Any) -> pandas.DataFrame:
    return pandas.DataFrame(columns).set_index("id")
