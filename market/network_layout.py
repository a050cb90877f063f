"""Where a map's nodes and labels go, in pixels. The same input always gives the same places."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]
Points = NDArray[np.float64]
Link = tuple[int, int]

WIDTH, TALLEST, MARGIN = 1000, 700, 70
LONGEST_SCHEMATIC_LINK = 220
CLEARANCE = 11
LETTER_WIDTH = 0.57  # of the font size, a little over a sans-serif average


@dataclass(frozen=True)
class Label:
    """Text centred on a point. `leader` is the path to its node, if it had to stand away from it."""

    text: str
    x: float
    y: float
    leader: str = ""


def geographic(known: Mapping[int, Point], count: int, links: Sequence[Link]) -> Points:
    """Project (latitude, longitude). A node without them sits among its neighbours."""
    given = np.array(list(known.values()))
    plane = np.c_[given[:, 1] * math.cos(math.radians(given[:, 0].mean())), -given[:, 0]]
    points = np.tile(plane.mean(axis=0), (count, 1))
    here, there = np.array([*links, *(link[::-1] for link in links)], dtype=int).reshape(-1, 2).T
    degree = np.bincount(here, minlength=count)[:, None]
    for _ in range(30):
        points[list(known)] = plane
        total = points.copy()
        np.add.at(total, here, points[there])
        points = total / (degree + 1)
    points[list(known)] = plane
    return _fitted(points)


def schematic(count: int, links: Sequence[Link]) -> Points:
    """Stress majorisation: two nodes lie as far apart as the number of lines between them."""
    hops = _hops(count, links)
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    points = _classical_scaling(hops) + 0.05 * _ring(count)
    for _ in range(80 if count > 2 else 0):
        pull = weights * hops / np.maximum(_distances(points), 1e-9)
        push = pull.sum(axis=1, keepdims=True) * points - pull @ points
        points = (points + (weights @ points + push) / weights.sum(axis=1, keepdims=True)) / 2
    return _fitted(points, greatest_scale=LONGEST_SCHEMATIC_LINK)


def spread(points: Points, gap: float) -> Points:
    """Move apart the nodes that are nearer than `gap`, so that the line between them can be seen."""
    points = points + 0.1 * _ring(len(points))
    for _ in range(40):
        distances = np.maximum(_distances(points), 1e-6)
        force = np.maximum(gap - distances, 0) / distances
        np.fill_diagonal(force, 0)
        points = points + 0.3 * (force.sum(axis=1, keepdims=True) * points - force @ points)
    return _fitted(points, greatest_scale=1)


def middles(points: Points, links: Sequence[Link], *, avoid_nodes: bool) -> Points:
    """The middle of each link's curve. Parallel circuits bow apart, and links bow round other nodes."""
    pairs = [(min(link), max(link)) for link in links]
    circuits, drawn = Counter(pairs), Counter[Link]()
    found = np.empty((len(links), 2))
    for number, pair in enumerate(pairs):
        start, end = points[list(pair)]
        across = (end - start)[::-1] * (-1, 1) / max(math.dist(start, end), 1e-6)
        middle = (start + end) / 2
        if avoid_nodes:
            others = np.delete(points, pair, axis=0)
            detours = (middle + bow * across for bow in (0, 10, -10, 20, -20, 30, -30))
            middle = next((via for via in detours if _is_clear(_curve(start, via, end), others)), middle)
        place = drawn[pair] - (circuits[pair] - 1) / 2
        found[number] = middle + place * min(12, 36 / circuits[pair]) * across
        drawn[pair] += 1
    return found


def height_of(points: Points) -> int:
    return round(points[:, 1].max()) + MARGIN


class Lettering:
    """Places each label clear of the nodes and of earlier labels, and off the lines if it can."""

    def __init__(self, points: Points, links: Sequence[Link], middles: Points, *, radius: float) -> None:
        self._nodes, self._height, self._radius = points, height_of(points), radius
        self._taken = np.c_[points - radius, points + radius]
        curves = (_curve(points[a], via, points[b]) for (a, b), via in zip(links, middles, strict=True))
        self._ink = np.concatenate([np.empty((0, 2)), *curves])

    def place(self, text: str, at: Point, *, size: float, gaps: Sequence[float]) -> Label | None:
        """None if there is no room at any of the `gaps` from the point."""
        half = np.array([len(text) * size * LETTER_WIDTH / 2 + 2, size / 2 + 1])
        options = list(self._options(at, half, gaps))
        centres = np.array([centre for _, centre, _ in options])
        low, high = (centres - half)[:, None], (centres + half)[:, None]
        outside = ((low < 0) | (high > (WIDTH, self._height))).any(axis=(1, 2))
        collides = ((low < self._taken[:, 2:]) & (high > self._taken[:, :2])).all(axis=2).any(axis=1)
        ink = self._ink[((self._ink > low.min(axis=0)) & (self._ink < high.max(axis=0))).all(axis=1)]
        crossed = ((low < ink) & (high > ink)).all(axis=2).sum(axis=1)
        # A label that is about as near to another node as to its own could be taken for that node's.
        reach = np.linalg.norm(np.maximum(abs(centres[:, None] - self._nodes) - half, 0), axis=2)
        others = (self._nodes != at).any(axis=1)
        rivals = (others & (reach < self._radius + gaps[0] + 8)).sum(axis=1)
        cost = np.where(
            outside | collides, np.inf, 8 * crossed + 25 * rivals + [gap for gap, _, _ in options]
        )
        if cost[best := int(cost.argmin())] == np.inf:
            return None
        gap, (x, y), edge = options[best]
        self._taken = np.vstack([self._taken, np.r_[low[best, 0], high[best, 0]]])
        self._ink = np.vstack([self._ink, np.linspace(at, edge, 2 + int(gap / 5))])
        leader = f"M{at[0]:.1f} {at[1]:.1f}L{edge[0]:.1f} {edge[1]:.1f}" if gap > gaps[0] else ""
        return Label(text, round(x, 1), round(y, 1), leader)

    def _options(
        self, at: Point, half: Points, gaps: Sequence[float]
    ) -> Iterator[tuple[float, Points, Points]]:
        for gap in gaps:
            for direction in _ring(16):
                edge = at + direction * (self._radius + gap)
                yield gap, edge + half * np.clip(2.5 * direction, -1, 1), edge


def _curve(start: Points, middle: Points, end: Points) -> Points:
    """Points about 5 pixels apart on the parabola through the three."""
    t = np.linspace(-1, 1, 2 + int(math.dist(start, end) / 5))[:, None]
    return middle + t * (end - start) / 2 + t**2 * ((start + end) / 2 - middle)


def _is_clear(curve: Points, nodes: Points) -> bool:
    return bool((np.linalg.norm(curve[:, None] - nodes, axis=2) >= CLEARANCE).all())


def _hops(count: int, links: Sequence[Link]) -> Points:
    hops = np.full((count, count), np.inf)
    for start, end in links:
        hops[start, end] = hops[end, start] = 1
    np.fill_diagonal(hops, 0)
    for via in range(count):
        np.minimum(hops, hops[:, via, None] + hops[via], out=hops)
    apart = np.isinf(hops)
    hops[apart] = hops[~apart].max() / 2 + 2  # islands stand beside each other
    return hops


def _classical_scaling(distances: Points) -> Points:
    """The flat picture that best keeps the distances, longest side across and first node top left."""
    if len(distances) < 2:
        return np.zeros((len(distances), 2))
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = vectors[:, [-1, -2]] * np.sqrt(np.maximum(values[[-1, -2]], 0))
    return points * np.where(points[0] > 0, -1, 1)


def _distances(points: Points) -> Points:
    x, y = points.T
    return np.hypot(x[:, None] - x, y[:, None] - y)


def _ring(count: int) -> Points:
    angles = np.arange(count) * 2 * math.pi / count
    return np.c_[np.cos(angles), np.sin(angles)]


def _fitted(points: Points, greatest_scale: float = math.inf) -> Points:
    span = np.maximum(np.ptp(points, axis=0), 1e-6)
    scale = min((WIDTH - 2 * MARGIN) / span[0], (TALLEST - 2 * MARGIN) / span[1], greatest_scale)
    return (points - points.min(axis=0)) * scale + ((WIDTH - span[0] * scale) / 2, MARGIN)
