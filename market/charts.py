"""A bar and line chart by category, laid out here and drawn as SVG by `parts/chart.html`.

    {% include "parts/chart.html" with chart=chart %}

The page links `portal/chart.css`, and shows the same figures in a table for whoever cannot see the drawing.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from market.money import written

WIDTH, HEIGHT = 760, 300
LEFT, RIGHT, TOP, BOTTOM = 86, WIDTH - 16, 12, HEIGHT - 28
MOST_LABELS = 9
WIDEST_BAR = 36
COLOURS = 6


@dataclass(frozen=True)
class Series:
    """A value for each category. None leaves a gap."""

    label: str
    values: Sequence[Decimal | float | None]
    kind: Literal["bar", "line"] = "bar"


@dataclass(frozen=True)
class Mark:
    """A bar or a point, with the text shown on hover. Whole coordinates are the same in any language."""

    x: int
    y: int
    text: str
    width: int = 0
    height: int = 0


@dataclass(frozen=True)
class Drawn:
    label: str
    kind: str
    colour: int
    marks: list[Mark]
    path: str


@dataclass(frozen=True)
class Chart:
    title: str
    series: list[Drawn]
    ticks: list[Mark]
    labels: list[Mark]
    zero: int
    width: int = WIDTH
    height: int = HEIGHT
    left: int = LEFT
    right: int = RIGHT


def chart(*, title: str, categories: Sequence[str], series: Sequence[Series], places: int = 2) -> Chart:
    """Bars stand side by side, and lines run over them. `title` names the chart and its unit."""
    values = [float(value) for one in series for value in one.values if value is not None]
    levels = axis(values, least_step=10**-places)
    band = (RIGHT - LEFT) / max(len(categories), 1)
    bars = [position for position, one in enumerate(series) if one.kind == "bar"]
    bar = min(0.8 * band / max(len(bars), 1), WIDEST_BAR)

    def height_of(value: Decimal | float) -> int:
        return round(BOTTOM - (float(value) - levels[0]) / (levels[-1] - levels[0]) * (BOTTOM - TOP))

    zero, drawn = height_of(0), []
    for position, one in enumerate(series):
        marks, path, pen = [], [], "M"
        for index, (category, value) in enumerate(zip(categories, one.values, strict=True)):
            if value is None:
                pen = "M"
                continue
            x, y = LEFT + (index + 0.5) * band, height_of(value)
            text = f"{one.label}, {category}: {written(value, places)}"
            if one.kind == "bar":
                x += (bars.index(position) - len(bars) / 2) * bar
                marks.append(Mark(round(x), min(y, zero), text, max(round(bar) - 1, 1), abs(y - zero)))
            else:
                marks.append(Mark(round(x), y, text))
                path.append(f"{pen}{round(x)} {y}")
                pen = "L"
        drawn.append(Drawn(one.label, one.kind, position % COLOURS, marks, " ".join(path)))

    tick_places = max(0, -math.floor(math.log10(levels[1] - levels[0]) + 1e-9))
    every = max(math.ceil(len(categories) / MOST_LABELS), 1)
    return Chart(
        title=title,
        series=sorted(drawn, key=lambda one: one.kind),
        ticks=[Mark(LEFT - 8, height_of(level), written(level, tick_places)) for level in levels],
        labels=[
            Mark(round(LEFT + (index + 0.5) * band), HEIGHT - 8, categories[index])
            for index in range(0, len(categories), every)
        ],
        zero=zero,
    )


def axis(values: Sequence[float], *, least_step: float = 0) -> list[float]:
    """Round levels that take in zero and every value. A count has a `least_step` of 1.

    >>> axis([-78_358, 721_244])
    [-200000, 0, 200000, 400000, 600000, 800000]
    """
    low, high = min([0, *values]), max([0, *values])
    if low == high:
        return [0, 1]
    rough = max((high - low) / 5, least_step)
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
    return [step * count for count in range(math.floor(low / step), math.ceil(high / step) + 1)]
