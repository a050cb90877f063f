import json

from solver.case import Line, Node
from solver.rtr import Rtr, find_rtr
from tables.networks.model import Generator

NODES = [Node("a1", "A"), Node("a2", "A"), Node("spur", "A"), Node("b", "B"), Node("c", "C")]
LINES = [
    Line("inner", "a1", "a2", 0, 0.1),
    Line("spur", "a1", "spur", 0, 0.1),
    Line("ab", "a2", "b", 0, 0.1),
    Line("bc", "b", "c", 0, 0.1),
    Line("ca", "c", "a2", 0, 1.8),
]


def generators(**outputs):
    return [
        Generator(node=node, mw=mw, mvar=0, min_mvar=0, max_mvar=0, voltage_pu=1)
        for node, mw in outputs.items()
    ]


def table(rtr):
    return {r.line: (r.sensitivity, r.exporting_area, r.importing_area, r.belongs) for r in rtr.lines}


def test_transfers_scale_the_running_generators():
    rtr = find_rtr(areas="ABC", nodes=NODES, lines=LINES, generators=generators(a1=30, a2=70, b=5, c=5))
    # The ring adds up to 2.0, and each side takes the other's share of it. Exactly 10% is not enough.
    assert table(rtr) == {
        "ab": (0.95, "A", "B", True),
        "bc": (0.95, "B", "C", True),
        "ca": (0.1, "A", "C", False),
        "inner": (0.3, "A", "B", True),
        "spur": (0, None, None, False),
    }
    assert (rtr.nodes, rtr.notices) == (("a1", "a2", "b", "c"), ())
    assert Rtr.from_json(json.loads(json.dumps(rtr.to_json()))) == rtr


def test_without_generators_the_nodes_share_evenly():
    rtr = find_rtr(areas="ABC", nodes=NODES, lines=LINES, transfers=[("C", "A")])
    assert table(rtr)["spur"] == (0.333333, "C", "A", True)
    assert table(rtr)["ab"] == (0.9, "C", "A", True)
    assert "spread evenly" in str(rtr.notices[0])


def test_islands_are_left_out_of_a_transfer():
    rtr = find_rtr(
        areas="ABC", nodes=NODES, lines=[LINES[0], LINES[2]], generators=generators(a1=1, spur=9, b=1, c=1)
    )
    assert table(rtr) == {"ab": (1, "A", "B", True), "inner": (1, "A", "B", True)}
    assert [tuple(notice.values.values()) for notice in rtr.notices] == [("A", "C"), ("B", "C")]
