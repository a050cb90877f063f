import json
from dataclasses import replace

import pytest

from solver.case import Group, GroupLine, Line, Node
from solver.network import Network
from solver.network_differences import ChangedRow, FieldChange, differences
from solver.network_import import FileArea, ImportedNetwork, import_network, map_areas, suggest_areas
from tables import TableError
from tests.shared import SHARED, needs_shared
from tests.tables.networks.samples import BUSES, MATPOWER, branch, raw

TABLES = [
    ("áreas.csv", b"area\nGUA\nELS\n"),
    ("nodes.csv", b"node,area\n01,GUA\n02,ELS\n03,ELS\n"),
    ("lines.csv", b"line,from_node,to_node,r_pu,x_pu,limit_mw\na,01,02,0,0.1,50\nb,02,03,0,0.1,50\n"),
    ("groups.csv", b"group,limit_mw\ng,40\n"),
    ("group_lines.csv", b"group,line,sign\ng,a,-1\n"),
]


def imported(text=None):
    return import_network(("case.raw", (text or raw()).encode()))


def transfer(network, injection, withdrawal):
    grid = Network(
        nodes=[n.node for n in network.nodes], lines=network.lines, reference_node=network.reference_node
    )
    factors = grid.transfer_factors(grid.indices([injection]), grid.indices([withdrawal]))[:, 0]
    return dict(zip(grid.line_index, 100 * grid.orientation * factors, strict=True))


def test_a_raw_file_becomes_tables():
    network = imported()
    assert network.areas == (FileArea("1", "NORTE"), FileArea("2", "SUR"))
    assert network.nodes[3] == Node("4", "2", "SUR", 115)
    assert network.lines[0] == Line("1-2-1", "1", "2", 0.01, 0.1, 100, owner="RED UNO")
    assert network.reference_node == "1"
    # 0.05 + 0.05 by way of bus 2 against 0.3 direct; the second direct circuit is out of service.
    flows = transfer(network, "1", "4")
    assert [flows[line] for line in ("1-2-1", "1-3-1", "4-T3_4_5_A-A")] == pytest.approx([37.5, 25, -100])


@pytest.mark.parametrize("source", [("a", raw(35).encode()), ("b", MATPOWER.encode()), TABLES], ids="rmt")
def test_json_round_trip(source):
    network = import_network(source)
    assert ImportedNetwork.from_json(json.loads(json.dumps(network.to_json(), allow_nan=False))) == network


def test_tables_come_with_groups_and_no_ac_data():
    network = import_network(TABLES)
    assert (network.format, network.reference_node, network.ac_data) == ("tables", "02", None)
    assert (network.groups, network.group_lines) == ((Group("g", 40),), (GroupLine("g", "a", -1),))


def test_notices_and_a_reference_in_the_largest_island():
    buses = BUSES.replace("230.0,3", "230.0,2") + "6,'A',69,3\n7,'B',69\n8,'C',69,4\n"
    network = imported(raw(buses=buses, branches=branch(33, "6,7,'1'", -0.1, 0, rating=5)))
    assert network.reference_node in {"1", "2", "3", "T3_4_5_A"}
    assert [(" ".join(n.template.split()[:4]), n.values["names"]) for n in network.notices] == [
        ("Nodes with no line", "8"),
        ("Islands apart from the", "[6 7]"),
        ("Lines and transformer windings", "1-3-2"),
        ("Lines with zero reactance,", "6-7-1"),
        ("Lines with negative reactance,", "4-T3_4_5_A-A"),
        ("Lines with negative resistance,", "6-7-1"),
        ("Lines with no limit", "2-3-1"),
        ("Names that several nodes", "SUR"),
    ]


@pytest.mark.parametrize(
    ("source", "said"),
    [
        (("a.raw", b"hello"), "neither a PSS/E RAW file"),
        ([("a.raw", raw().encode()), *TABLES], "by itself"),
        (TABLES[:2], "lines"),
        (("a", raw(branches=branch(33, "1,4,'1'", 0, 1e9)).encode()), "out of range"),
        (
            ("a", MATPOWER.replace("0.01 0.1 0.04 100 0 0 0 0 0", "0 -0.2 0 0 0 0 0 0 1").encode()),
            "undetermined",
        ),
    ],
    ids=range(5),
)
def test_refusals(source, said):
    with pytest.raises(TableError, match=said):
        import_network(source)


def test_areas_are_mapped_in_the_order_given():
    network = map_areas(imported(), {"9": "PAN", "2": "GUA", "1": "ELS"})
    assert network.areas == (FileArea("GUA"), FileArea("ELS"))
    assert [node.area for node in network.nodes[1:3]] == ["ELS", "GUA"]
    assert map_areas(imported(), {"1": "GUA", "2": "GUA"}).areas == (FileArea("GUA"),)
    with pytest.raises(TableError, match="area 2 SUR"):
        map_areas(imported(), {"1": "GUA"})


def test_only_clear_matches_are_suggested():
    areas = (FileArea("1", "GUATEMAL"), FileArea("2", "SALVADOR"), FileArea("8", "MEXICO"), FileArea("pan"))
    names = {"GUA": "Guatemala", "ELS": "El Salvador", "PAN": "Panamá"}
    assert suggest_areas(replace(imported(), areas=areas), names) == {"1": "GUA", "2": "ELS", "pan": "PAN"}


def test_differences():
    old = imported()
    changed = replace(old.lines[0], x_pu=0.2, limit_mw=None)
    new = replace(old, nodes=(Node("9", "1"), *old.nodes), lines=(*old.lines[2:], changed))
    found = differences(old, new)
    assert (found.nodes.added, found.nodes.removed, found.nodes.changed) == ((Node("9", "1"),), (), ())
    assert found.lines.removed == (old.lines[1],)
    assert found.lines.changed == (
        ChangedRow("1-2-1", (FieldChange("x_pu", 0.1, 0.2), FieldChange("limit_mw", 100, None))),
    )
    assert found
    assert not differences(old, replace(old, lines=old.lines[::-1]))


@needs_shared
def test_the_guatemalan_model_gives_powsybls_flows():
    network = import_network(SHARED / "networks/guatemala-2026-09-max.raw")
    flows = transfer(network, "3183", "28161")
    assert len(network.nodes) == 835 + 36
    assert [round(flows[line], 2) for line in ("1125-28161-1", "1124-28161-1", "1710-1771-1")] == [
        58.89,
        41.11,
        75.59,
    ]


@needs_shared
@pytest.mark.parametrize(
    ("name", "nodes", "lines"),
    [
        ("IEEE_24_bus_rev35.raw", 24, 38),
        ("three_winding_test.raw", 7, 9),
        ("pglib_opf_case118_ieee.m", 118, 186),
    ],
)
def test_published_files(name, nodes, lines):
    network = import_network(SHARED / "networks" / name)
    assert (len(network.nodes), len(network.lines)) == (nodes, lines)
