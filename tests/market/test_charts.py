import pytest
from django.template.loader import render_to_string

from market import charts
from market.charts import Series


def test_bars_are_in_proportion_and_hang_below_zero():
    drawn = charts.chart(title="T", categories=["a", "b"], series=[Series("CVT", [400, -100])])
    up, down = drawn.series[0].marks
    assert [tick.text for tick in drawn.ticks] == ["-100", "0", "100", "200", "300", "400"]
    assert (up.y + up.height, down.y) == (drawn.zero, drawn.zero)
    assert (up.height, up.text) == (4 * down.height, "CVT, a: 400.00")


def test_a_line_breaks_at_a_gap():
    drawn = charts.chart(title="T", categories=list("abcd"), series=[Series("Net", [1, 2, None, 3], "line")])
    assert [letter for letter in drawn.series[0].path if letter.isalpha()] == ["M", "L", "M"]


@pytest.mark.parametrize(("values", "ticks"), [([], "0 1"), ([0], "0 1"), ([0.03], "0.00 0.01 0.02 0.03")])
def test_flat_and_small_figures_have_an_axis(values, ticks):
    drawn = charts.chart(title="T", categories=["a"] * len(values), series=[Series("S", values)])
    assert " ".join(tick.text for tick in drawn.ticks) == ticks


@pytest.mark.parametrize(("count", "ticks"), [(1, "0 1"), (2, "0 1 2"), (3, "0 1 2 3"), (7, "0 2 4 6 8")])
def test_a_count_has_whole_ticks(count, ticks):
    drawn = charts.chart(title="T", categories=["a"], series=[Series("S", [count])], places=0)
    assert " ".join(tick.text for tick in drawn.ticks) == ticks


def test_labels_stay_text():
    drawn = charts.chart(title="<i>", categories=["<b>"], series=[Series("<u>", [1])])
    page = render_to_string("parts/chart.html", {"chart": drawn})
    assert "&lt;u&gt;, &lt;b&gt;: 1.00" in page
    assert not any(tag in page for tag in ("<i>", "<b>", "<u>"))
