"""The geometry of a network's map, with or without flows. `market/network_map.html` draws it as SVG."""

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from market import network_layout as layout
from market.money import written
from market.network_layout import Label, Point, Points
from solver.case import Line, Node

Scope = Literal["whole", "backbone", "areas"]

MOST_LABELS = 80
MOST_SCHEMATIC_NODES = 250
MOST_GEOGRAPHIC_NODES = 1_000
MOST_LINES = 2_000
LONGEST_LABEL = 24
BUSY, NEARLY_FULL = 0.6, 0.9
IDLE_MW = 0.05
AREA_COLOURS = 6


@dataclass(frozen=True)
class Flow:
    """`mw` is positive from the line's `from_node`. `limit_mw` is the limit in the flow's direction."""

    mw: float
    limit_mw: float | None = None
    is_binding: bool = False

    @property
    def loading(self) -> float:
        if self.limit_mw is None:
            return 0.0
        return abs(self.mw) / self.limit_mw if self.limit_mw else 1.0


@dataclass(frozen=True, kw_only=True)
class Stroke:
    title: str
    path: str
    width: float
    style: Literal["line", "tie", "idle", "light", "busy", "full"]
    middle: Point
    arrow: str = ""  # a triangle's corners, tip first
    is_binding: bool = False


@dataclass(frozen=True, kw_only=True)
class Dot:
    title: str
    x: float
    y: float
    colour: int


@dataclass(frozen=True, kw_only=True)
class Region:
    """The tint under an area's nodes and lines."""

    name: str
    colour: int
    path: str
    label: Label | None


@dataclass(frozen=True, kw_only=True)
class Drawing:
    scope: Scope
    caption: str
    width: int
    height: int
    radius: float
    regions: Sequence[Region]
    strokes: Sequence[Stroke]
    dots: Sequence[Dot]
    labels: Sequence[Label]
    greatest_mw: float | None  # of the widest line; None on a map without flows


@dataclass(frozen=True)
class _Edge:
    start: str
    end: str
    title: str
    mw: float = 0.0
    loading: float = 0.0
    is_binding: bool = False


def draw(
    *,
    nodes: Sequence[Node],
    lines: Sequence[Line],
    flows: Mapping[str, Flow] | None = None,
    area_names: Mapping[str, str] | None = None,
) -> Drawing:
    """The whole network if it can be read; if not, its highest voltages; failing that, its areas."""
    nodes = sorted(nodes, key=lambda node: node.node)
    by_id = {node.node: node for node in nodes}
    lines = sorted(lines, key=lambda line: line.line)
    names = {area: (area_names or {}).get(area, area) for area in sorted({node.area for node in nodes})}
    most = MOST_GEOGRAPHIC_NODES if _mostly_located(nodes) else MOST_SCHEMATIC_NODES
    scope: Scope = "whole"
    caption = ""
    if len(nodes) > most or len(lines) > MOST_LINES:
        scope, lowest_kv, kept = "backbone", *_backbone(by_id, lines, flows or {}, most)
        if kept:
            caption = _(
                "Only the grid from %(kv)s kV up and the tie lines are drawn: %(drawn)s of %(all)s lines."
            ) % {"kv": f"{lowest_kv:g}", "drawn": f"{len(kept):,}", "all": f"{len(lines):,}"}
            nodes, lines = [by_id[node] for node in sorted(_ends(kept))], kept
        else:
            scope, caption = "areas", _("The network is too large to draw, so each area is one circle.")
    if scope == "areas":
        nodes, edges = _area_nodes(nodes, names), _borders(by_id, lines, flows, names)
    else:
        edges = [_edge(line, by_id, flows) for line in lines]
    return _drawing(nodes, edges, names, scope=scope, caption=caption, has_flows=flows is not None)


def _mostly_located(nodes: Sequence[Node]) -> bool:
    known = _coordinates(nodes)
    return 2 * len(known) > len(nodes) and len(set(known.values())) > 1


def _coordinates(nodes: Sequence[Node]) -> dict[int, Point]:
    """A node at 0, 0 is one whose place was not filled in."""
    return {
        index: (node.latitude, node.longitude)
        for index, node in enumerate(nodes)
        if node.latitude is not None and node.longitude is not None and (node.latitude or node.longitude)
    }


def _ends(lines: Sequence[Line]) -> set[str]:
    return {node for line in lines for node in (line.from_node, line.to_node)}


def _backbone(
    nodes: Mapping[str, Node], lines: Sequence[Line], flows: Mapping[str, Flow], most: int
) -> tuple[float, list[Line]]:
    """The lowest voltage whose grid still fits, and its lines with the tie lines and the binding ones."""

    def level(line: Line) -> float:
        start, end = nodes[line.from_node], nodes[line.to_node]
        if start.area != end.area or (line.line in flows and flows[line.line].is_binding):
            return math.inf
        # A transformer's star point has no voltage of its own.
        return min((node.kv for node in (start, end) if node.kv), default=0)

    levels = list(map(level, lines))
    found: tuple[float, list[Line]] = (0, [])
    for kv in sorted(set(levels) - {0, math.inf}, reverse=True):
        kept = [line for line, value in zip(lines, levels, strict=True) if value >= kv]
        if len(_ends(kept)) > most or len(kept) > MOST_LINES:
            break
        found = kv, kept
    return found


def _edge(line: Line, nodes: Mapping[str, Node], flows: Mapping[str, Flow] | None) -> _Edge:
    ends = [nodes[node].name or node for node in (line.from_node, line.to_node)]
    if flows is None or (flow := flows.get(line.line)) is None:
        return _Edge(line.from_node, line.to_node, f"{line.line}: {' – '.join(ends)}")
    parts = [
        f"{line.line}: {' → '.join(ends if flow.mw >= 0 else ends[::-1])}",
        f"{written(abs(flow.mw), 1)} MW",
    ]
    if flow.limit_mw is not None:
        values = {"percent": written(100 * flow.loading, 0), "limit": written(flow.limit_mw, 1)}
        parts.append(_("%(percent)s%% of %(limit)s MW") % values)
    if flow.is_binding:
        parts.append(_("Binding limit"))
    return _Edge(line.from_node, line.to_node, " · ".join(parts), flow.mw, flow.loading, flow.is_binding)


def _area_nodes(nodes: Sequence[Node], names: Mapping[str, str]) -> list[Node]:
    circles = []
    for area, name in names.items():
        members = [node for node in nodes if node.area == area]
        size = ngettext("%(count)s node", "%(count)s nodes", len(members)) % {"count": f"{len(members):,}"}
        centre = [sum(axis) / len(axis) for axis in zip(*_coordinates(members).values(), strict=True)]
        circles.append(Node(area, area, f"{name}, {size}", None, *centre))
    return circles


def _borders(
    nodes: Mapping[str, Node],
    lines: Sequence[Line],
    flows: Mapping[str, Flow] | None,
    names: Mapping[str, str],
) -> list[_Edge]:
    """One edge for the tie lines between two areas: their net flow, and the loading of the fullest."""
    ties: dict[tuple[str, str], list[tuple[int, Flow]]] = defaultdict(list)
    for line in lines:
        start, end = nodes[line.from_node].area, nodes[line.to_node].area
        if start != end:
            flow = (flows or {}).get(line.line, Flow(0))
            ties[min(start, end), max(start, end)].append((1 if start < end else -1, flow))
    edges = []
    for (start, end), members in ties.items():
        mw = sum(sign * flow.mw for sign, flow in members)
        count = ngettext("%(count)s tie line", "%(count)s tie lines", len(members)) % {"count": len(members)}
        title = f"{names[start]} – {names[end]} · {count}"
        if flows is not None:
            title += f" · {written(abs(mw), 1)} MW → {names[end if mw >= 0 else start]}"
        loading = max(flow.loading for _sign, flow in members)
        edges.append(_Edge(start, end, title, mw, loading, any(flow.is_binding for _sign, flow in members)))
    return edges


def _drawing(
    nodes: Sequence[Node],
    edges: Sequence[_Edge],
    names: Mapping[str, str],
    *,
    scope: Scope,
    caption: str,
    has_flows: bool,
) -> Drawing:
    index = {node.node: number for number, node in enumerate(nodes)}
    links = [(index[edge.start], index[edge.end]) for edge in edges]
    if _mostly_located(nodes):
        points = layout.geographic(_coordinates(nodes), len(nodes), links)
        placing = _("Positions are approximate, and lines do not follow their routes.")
    else:
        points = layout.schematic(len(nodes), links)
        placing = _("The nodes have no coordinates, so the layout is schematic.")
    is_roomy = len(nodes) <= MOST_LABELS
    if len(nodes) <= MOST_SCHEMATIC_NODES:
        points = layout.spread(points, 38 if is_roomy else 14)
    radius = 14 if scope == "areas" else 4.5 if is_roomy else 3

    middles = layout.middles(points, links, avoid_nodes=is_roomy)
    lettering = layout.Lettering(points, links, middles, radius=radius)
    labels = list(_labels(nodes, points, links, lettering, whole_names=scope == "areas"))
    colours = {area: number % AREA_COLOURS for number, area in enumerate(names)}
    regions = [
        _region(area, names[area], colours[area], nodes, points, links, lettering)
        for area, _size in Counter(node.area for node in nodes).most_common()  # small ones are painted on top
        if scope != "areas"
    ]
    greatest_mw = max((abs(edge.mw) for edge in edges), default=0.0) if has_flows else None
    return Drawing(
        scope=scope,
        caption=f"{caption} {placing}".strip(),
        width=layout.WIDTH,
        height=layout.height_of(points),
        radius=radius,
        regions=regions,
        strokes=[
            _stroke(edge, points[a], via, points[b], greatest_mw, is_tie=nodes[a].area != nodes[b].area)
            for edge, (a, b), via in zip(edges, links, middles, strict=True)
        ],
        dots=[
            Dot(title=f"{node.node} {node.name}".strip(), x=x, y=y, colour=colours[node.area])
            for node, (x, y) in zip(nodes, points.round(1).tolist(), strict=True)
        ],
        labels=labels,
        greatest_mw=greatest_mw,
    )


def _labels(
    nodes: Sequence[Node],
    points: Points,
    links: Sequence[layout.Link],
    lettering: layout.Lettering,
    *,
    whole_names: bool,
) -> Iterator[Label]:
    """The best-connected nodes choose first. In a crowd only they are named."""
    degree = Counter(end for link in links for end in link)
    order = sorted(range(len(nodes)), key=lambda number: -degree[number])
    for number in order if len(nodes) <= MOST_LABELS else order[: MOST_LABELS // 2]:
        text = nodes[number].name or nodes[number].node
        if len(text) > LONGEST_LABEL and not whole_names:
            text = f"{text[: LONGEST_LABEL - 1]}…"
        if label := lettering.place(text, points[number], size=11, gaps=(3, 16, 28, 42, 56)):
            yield label


def _region(
    area: str,
    name: str,
    colour: int,
    nodes: Sequence[Node],
    points: Points,
    links: Sequence[layout.Link],
    lettering: layout.Lettering,
) -> Region:
    members = [number for number, node in enumerate(nodes) if node.area == area]
    inside = [(a, b) for a, b in links if nodes[a].area == nodes[b].area == area]
    alone = sorted(set(members) - {end for link in inside for end in link})
    path = "".join(
        "M{:.0f} {:.0f}L{:.0f} {:.0f}".format(*points[a], *points[b])
        for a, b in [*inside, *((number, number) for number in alone)]
    )
    label = lettering.place(name.upper(), points[members].mean(axis=0), size=20, gaps=range(14, 150, 12))
    return Region(name=name, colour=colour, path=path, label=label)


def _stroke(
    edge: _Edge, first: Points, via: Points, last: Points, greatest_mw: float | None, *, is_tie: bool
) -> Stroke:
    start, middle, end = complex(*first), complex(*via), complex(*last)
    stroke = Stroke(
        title=edge.title,
        path=f"M{_xy(start)}Q{_xy(2 * middle - (start + end) / 2)} {_xy(end)}",
        width=2.6 if is_tie else 1.5,
        style="tie" if is_tie else "line",
        middle=(round(middle.real, 1), round(middle.imag, 1)),
        is_binding=edge.is_binding,
    )
    if greatest_mw is None:
        return stroke
    if abs(edge.mw) < IDLE_MW:
        return replace(stroke, width=1.0, style="idle")
    width = round(1.5 + 4.5 * abs(edge.mw) / greatest_mw, 1)
    tip = cmath.rect(math.copysign(3.5 + 0.6 * width, edge.mw), cmath.phase(end - start))
    arrow = " ".join(_xy(middle + tip * corner) for corner in (1.2, -0.8 + 0.9j, -0.8 - 0.9j))
    return replace(stroke, width=width, style=_loading_style(edge.loading), arrow=arrow)


def _loading_style(loading: float) -> Literal["light", "busy", "full"]:
    return "full" if loading >= NEARLY_FULL else "busy" if loading >= BUSY else "light"


def _xy(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"
