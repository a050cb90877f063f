import math
from dataclasses import replace
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest
from django.template.loader import render_to_string
from django.utils import translation

from market.network_map import Flow, draw
from solver.case import Line, Node
from tests.market.grids import read_network
from tests.shared import SHARED, needs_shared

WEST, EAST = Node("1", "A", "West", 230, 14, -90), Node("2", "B", "East", 230, 14, -88)
NORTH = Node("3", "A", "North", 230, 15, -90)


def line(start, end, circuit=1):
    return Line(f"{start}-{end}-{circuit}", str(start), str(end), 0, 0.1)


def places(drawing):
    return {dot.title.split()[0]: (dot.x, dot.y) for dot in drawing.dots}


def chain(count, kv=lambda number: None):
    nodes = [Node(str(n), "A" if n < count / 2 else "B", kv=kv(n)) for n in range(count)]
    return nodes, [line(a, b) for a, b in pairwise(range(count))]


def test_north_is_up_and_a_degree_of_longitude_is_shortened_by_the_latitude():
    at = places(draw(nodes=[WEST, EAST, NORTH], lines=[line(1, 2), line(1, 3)]))
    across, up = at["2"][0] - at["1"][0], at["1"][1] - at["3"][1]
    assert across > 0
    assert across / up == pytest.approx(2 * math.cos(math.radians(43 / 3)), abs=0.005)


def test_a_node_without_coordinates_sits_between_its_neighbours():
    at = places(draw(nodes=[WEST, EAST, Node("3", "A", "Star", None, 0, 0)], lines=[line(1, 3), line(3, 2)]))
    assert at["3"][0] == pytest.approx((at["1"][0] + at["2"][0]) / 2, abs=1)


def test_a_schematic_chain_is_straight_and_does_not_depend_on_row_order():
    nodes, lines = chain(8)
    drawing = draw(nodes=nodes, lines=lines)
    at = places(drawing)
    step = math.dist(at["0"], at["1"])
    assert math.dist(at["0"], at["7"]) == pytest.approx(7 * step, rel=0.02)
    assert "schematic" in drawing.caption
    assert draw(nodes=nodes[::-1], lines=lines[::-1]) == drawing


@pytest.mark.parametrize(
    "nodes",
    [
        [Node("1", "A"), Node("2", "A")],
        [Node(str(n), "A") for n in range(1, 9)],
        [WEST, replace(WEST, node="2")],
        [WEST, replace(WEST, node="2"), NORTH],
    ],
)
def test_isolated_and_coincident_nodes_are_drawn_apart_and_inside_the_frame(nodes):
    drawing = draw(nodes=nodes, lines=[line(1, 2)], flows={})
    at = places(drawing).values()
    assert all(0 < x < drawing.width and 0 < y < drawing.height for x, y in at)
    assert min(math.dist(a, b) for a, b in combinations(at, 2)) > 4 * drawing.radius


def test_a_line_bows_round_a_node_that_is_not_on_it():
    drawing = draw(nodes=[WEST, EAST, Node("3", "A", "Between", 230, 14, -89)], lines=[line(1, 2)])
    assert math.dist(drawing.strokes[0].middle, places(drawing)["3"]) > 2 * drawing.radius


def test_flows_set_each_lines_arrow_width_and_style():
    lines = [line(1, 2, 1), line(1, 2, 2), line(2, 1, 3), line(1, 2, 4)]
    flows = {"1-2-1": Flow(100, 100, is_binding=True), "1-2-2": Flow(-50, 80), "2-1-3": Flow(-10)}
    full, against, idle, unlimited = draw(nodes=[WEST, EAST], lines=lines, flows=flows).strokes

    def points_east(stroke):
        return float(stroke.arrow.split(",")[0]) > stroke.middle[0]

    strokes = (full, against, unlimited, idle)
    assert [stroke.style for stroke in strokes] == ["full", "busy", "light", "idle"]
    assert [points_east(stroke) for stroke in strokes[:3]] == [True, False, True]
    assert full.width > against.width > unlimited.width > idle.width
    assert [stroke.is_binding for stroke in strokes] == [True, False, False, False]
    assert against.title == "1-2-2: East → West · 50.0 MW · 63% of 80.0 MW"
    assert len({stroke.middle for stroke in strokes}) == 4


def test_a_large_network_shows_its_highest_voltages_with_ties_and_binding_lines():
    nodes, lines = chain(2000, kv=lambda n: 400 if n < 10 else 230 if n < 20 else 69)
    drawing = draw(nodes=nodes, lines=lines, flows={"1500-1501-1": Flow(5, 5, is_binding=True)})
    assert drawing.scope == "backbone"
    assert set(map(int, places(drawing))) == {*range(20), 999, 1000, 1500, 1501}
    assert "from 230 kV up" in drawing.caption
    assert "21 of 1,999 lines" in drawing.caption


def test_failing_that_it_shows_the_areas_and_their_net_flow():
    nodes, lines = chain(2000)
    flows = {"999-1000-1": Flow(30, 100), "1999-0-1": Flow(80, 80, is_binding=True)}
    drawing = draw(nodes=nodes, lines=[*lines, line(1999, 0)], flows=flows)
    [border] = drawing.strokes
    assert [label.text for label in drawing.labels] == ["A, 1,000 nodes", "B, 1,000 nodes"]
    assert (border.title, border.style, border.is_binding) == (
        "A – B · 2 tie lines · 50.0 MW → A",
        "full",
        True,
    )
    assert len(draw(nodes=nodes[:1000], lines=lines[:999]).dots) == 1


def test_the_svg_keeps_names_as_text_and_has_no_inline_style():
    drawing = draw(
        nodes=[replace(WEST, name='<a href="x">&'), EAST], lines=[line(1, 2)], flows={"1-2-1": Flow(1)}
    )
    with translation.override("es"):
        figure = ElementTree.fromstring(render_to_string("market/network_map.html", {"map": drawing}).strip())
    assert '<a href="x">&' in [text.text for text in figure.iter("text")]
    assert not [element for element in figure.iter() if "style" in element.attrib or element.tag == "a"]
    assert float(figure.find(".//circle").get("cx")) == drawing.dots[0].x


@needs_shared
def test_every_node_of_the_regional_backbone_is_named_and_no_names_overlap():
    network = read_network(SHARED / "cases" / "mer-backbone")
    labels = draw(nodes=network.nodes, lines=network.lines).labels
    assert sorted(label.text for label in labels) == sorted(node.name for node in network.nodes)
    for a, b in combinations(labels, 2):
        assert abs(a.y - b.y) >= 11 or abs(a.x - b.x) >= 3 * (len(a.text) + len(b.text))
