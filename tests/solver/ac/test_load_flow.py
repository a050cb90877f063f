"""The reader and the load flow together, against a Newton solve written here and PowSyBl's own import."""

from collections import defaultdict

import numpy as np
import pypowsybl
import pytest
from scipy.optimize import fsolve

from solver.ac.load_flow import LoadFlow
from solver.network_import import import_network
from tests.shared import SHARED, needs_shared
from tests.tables.networks.samples import MATPOWER, STAR, raw

PHASE_SHIFTER = "2,4,0,'1',2,2,1,0,0,2,'PS',1\n0.004,0.09,60\n236,0,4.0,100\n112,0\n"


def solve_own_dispatch(network):
    data = network.ac_data
    injections = defaultdict(complex)
    for unit in data.generators:
        injections[unit.node] += complex(unit.mw, 0 if unit.voltage_pu else unit.mvar)
    for load in data.loads:
        injections[load.node] -= complex(load.mw, load.mvar)
    return LoadFlow(
        nodes=[node.node for node in network.nodes],
        lines=network.lines,
        details={detail.line: detail for detail in data.lines},
        shunts=data.shunts,
        generators=data.generators,
        slack_node=network.reference_node,
        base_mva=network.base_mva,
    ).solve(injections)


@pytest.mark.parametrize("base", [100, 250])
def test_against_the_power_flow_equations(base):
    """The sample with its tap, shift and charging, closed into a ring, in MATPOWER's own branch model."""
    text = MATPOWER.replace("mpc.branch = [", "mpc.branch = [\n7 1 0.02 0.9 0 0 0 0 0 0 1 0 0")
    rows = [
        (2, 0, 0.02 + 0.9j, 0, 1),
        (0, 1, 0.01 + 0.2j, 0.04, 1),
        (1, 2, 0.05j, 0.02, 1.25 * np.exp(np.pi / 60 * 1j)),
    ]

    def powers(voltage):
        for start, end, impedance, charging, tap in rows:
            inner, far = voltage[start] / tap, voltage[end]
            yield (
                base * inner * np.conj((inner - far) / impedance + 0.5j * charging * inner),
                base * far * np.conj((far - inner) / impedance + 0.5j * charging * far),
            )

    def voltages(unknowns):
        return np.r_[1.02, unknowns[:2] + 1j * unknowns[2:]]

    def mismatch(unknowns):
        voltage = voltages(unknowns)
        leaving = np.array([0, 40 + 10j + (1 - 5j) * abs(voltage[1]) ** 2, 0])
        for (start, end, *_), ends in zip(rows, powers(voltage), strict=True):
            leaving[[start, end]] += ends
        return np.r_[leaving[1:].real, leaving[1:].imag]

    expected = voltages(fsolve(mismatch, [1, 1, 0, 0], xtol=1e-12))
    state = solve_own_dispatch(import_network(("ring.m", text.replace("= 100;", f"= {base};").encode())))
    assert state.voltage_pu == pytest.approx(abs(expected), abs=1e-6)
    assert np.c_[state.from_mw, state.to_mw] == pytest.approx(np.array([*powers(expected)]).real, abs=1e-4)


def line_flows_by_powsybl(path):
    network = pypowsybl.network.load(str(path))
    parameters = pypowsybl.loadflow.Parameters(
        voltage_init_mode=pypowsybl.loadflow.VoltageInitMode.DC_VALUES,
        distributed_slack=False,
        provider_parameters={"newtonRaphsonConvEpsPerEq": "1e-7"},
    )
    pypowsybl.loadflow.run_ac(network, parameters)
    lines = network.get_lines()
    return {name[2:].strip(): mw for name, mw in lines[lines.connected1].p1.items()}


def compare_with_powsybl(path, tolerance_mw):
    network = import_network(path)
    ours = dict(zip((line.line for line in network.lines), solve_own_dispatch(network).from_mw, strict=True))
    theirs = line_flows_by_powsybl(path)
    assert len(theirs) >= 4
    assert {name: ours[name] for name in theirs} == pytest.approx(theirs, abs=tolerance_mw)


def test_transformers_against_powsybls_import(tmp_path):
    text = raw(transformers=STAR.format(status=1).replace("1.0,0,0,140", "1.03,0,0,140") + PHASE_SHIFTER)
    # Keep to what both read alike. PowSyBl moves a mixed bank's setting to one of its own steps.
    text = text.replace("12.0,2,-4,1,12", "12.0,1,12")
    text = text.replace("L'A", "LA").replace("1,-2,", "1,2,").replace("10,3,2,1,-1", "10,0,0,0,0")
    (tmp_path / "case.raw").write_text(text, encoding="utf-8")
    compare_with_powsybl(tmp_path / "case.raw", tolerance_mw=0.001)


@needs_shared
@pytest.mark.parametrize("name", ["guatemala-2026-09-max.raw", "IEEE_24_bus_rev35.raw"])
def test_published_files_against_powsybls_import(name):
    compare_with_powsybl(SHARED / "networks" / name, tolerance_mw=0.1)
