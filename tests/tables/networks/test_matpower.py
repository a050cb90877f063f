import pytest

from tables import TableError
from tables.networks.model import Load, Shunt
from tables.networks.read import read_power_flow_file
from tests.tables.networks.samples import MATPOWER


def model(text):
    return read_power_flow_file(text.encode(), name="any name.txt")


def test_a_case_is_read():
    found = model(MATPOWER)
    assert found.base_mva == 100
    assert [(bus.id, bus.name, bus.area, bus.kv) for bus in found.buses] == [
        ("1", "Peña; 50% [N]", "1", 230),
        ("2", "L'Aguila", "1", 230),
        ("7", "Sur", "2", 115),
    ]
    assert [(row.id, row.impedance, row.rating_mva, row.in_service) for row in found.branches] == [
        ("1-2-1", 0.01 + 0.1j, 100, False),
        ("1-2-2", 0.01 + 0.2j, 100, True),
        ("2-7-1", 0.05j, None, True),
    ]
    tap = found.branches[2]
    assert (tap.ratio, tap.shift_degrees, tap.to_shunt) == (1.25, 3, 0.01j)
    assert tap.from_shunt == pytest.approx(0.0064j)
    assert [(unit.node, unit.voltage_pu) for unit in found.generators] == [("1", 1.02)]
    assert found.loads == (Load(node="2", mw=40, mvar=10),)
    assert found.shunts == (Shunt(node="2", mw=1, mvar=5),)


def test_dc_lines_are_said_to_be_left_out():
    (notice,) = model(MATPOWER + "mpc.dcline = [\n1 7 1 10 9\n];\n").notices
    assert str(notice) == "DC lines are left out (from line 26 of the file)."


@pytest.mark.parametrize(
    ("text", "line", "said"),
    [
        (MATPOWER.replace("'2'", "'1'"), 3, "format 1 is not supported"),
        (MATPOWER.replace("mpc.", ""), None, "format 1 is not supported"),
        (MATPOWER + "mpc.branch(:, [3 4]) = mpc.branch(:, [3 4]) / 16;\n", 25, "MATLAB code"),
        (MATPOWER.replace("= 100;", "= 50 * 2;"), 4, "MATLAB code"),
        (MATPOWER.replace("0.01 0.2", "0,01 0.2"), 16, "14 values where 13"),
        (MATPOWER.replace("0.01 0.2", "0.01 1/5"), 16, "“1/5” is not a usable number"),
        (MATPOWER.replace("2 7 0", "2 8 0"), 18, "Bus 8 is not"),
        (MATPOWER.replace("  'Sur';\n", ""), 21, "2 names for 3 buses"),
        (MATPOWER[: MATPOWER.index("  2 7 0")], 16, "cut short"),
        (MATPOWER[: MATPOWER.index("mpc.branch")], None, "no “branch”"),
    ],
    ids=range(10),
)
def test_refusals_name_the_line_and_the_cause(text, line, said):
    with pytest.raises(TableError) as caught:
        model(text)
    (problem,) = caught.value.problems
    assert problem.row == line
    assert said in str(problem)
