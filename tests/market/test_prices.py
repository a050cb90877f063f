from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from market import clock, prices
from market.calendar import add_months
from market.errors import RuleError
from market.models import AuditEvent, MonthlyPrice
from market.prices import MonthlyMean, Stored
from tests.market.pages import downloaded, query_count, upload, url

START, END = date(2024, 1, 1), date(2026, 12, 1)
MARCH = date(2027, 3, 1)

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def in_january(time_machine):
    time_machine.move_to(clock.at(date(2027, 1, 10), 12).timestamp())


def store(*means, replace=False):
    return prices.store_means(actor=None, means=means, replace=replace)


def december(price, hours=None, node="A"):
    return MonthlyMean(node, END, Decimal(price), hours)


def rising(node, skip=()):
    """100, 110 and 121 in each month of the three years: a trend of 10%, so 133.10 follows."""
    months = [add_months(START, n) for n in range(36)]
    return [MonthlyMean(node, m, Decimal((100, 110, 121)[m.year - 2024])) for m in months if m not in skip]


def held():
    return list(MonthlyPrice.objects.values_list("price", "hours"))


def test_the_projection_uses_only_the_three_years_up_to_the_end_given():
    outside = [MonthlyMean("A", month, Decimal(999)) for month in (date(2023, 12, 1), date(2027, 1, 1))]
    store(*rising("A"), *rising("unasked"), *outside, MonthlyMean("old", date(2020, 1, 1), Decimal(5)))
    found = prices.projection(
        nodes=["A", "old", "unknown"], months=[MARCH, date(2028, 1, 1)], history_end=END
    )
    assert list(found) == ["A"]
    assert found["A"].prices == {MARCH: Decimal("133.10"), date(2028, 1, 1): Decimal("133.10")}
    assert (found["A"].filled, found["A"].history_start, found["A"].history_end) == ((), START, END)


def test_a_history_that_stops_short_is_used_up_to_its_last_month():
    store(*rising("A"))
    (found,) = prices.projection(
        nodes=["A"], months=[date(2027, 9, 1)], history_end=date(2027, 6, 1)
    ).values()
    assert (found.history_start, found.history_end, found.filled) == (START, END, ())
    assert list(found.prices.values()) == [Decimal("133.10")]


def test_filled_and_partial_months_are_named_whichever_months_are_projected():
    gap = date(2024, 7, 1)
    store(*rising("A", skip=[gap, END]), december(121, hours=24))
    found = prices.projection(nodes=["A"], months=[MARCH], history_end=END)["A"]
    assert (found.filled, found.partial, found.history[gap], len(found.history)) == ((gap,), (END,), 110, 36)


def test_a_nodes_three_years_do_not_depend_on_the_nodes_asked_for():
    store(*rising("A", skip=[END]), *rising("B"))
    found = prices.projection(nodes=["A"], months=[MARCH], history_end=END)["A"]
    assert (found.history_end, found.filled) == (END, (END,))


def test_no_history_gives_no_projection():
    assert prices.projection(nodes=["A"], months=[MARCH], history_end=END) == {}


@pytest.mark.parametrize(
    ("old_hours", "new_hours", "replace", "refusal"),
    [
        (None, None, False, "choose to replace"),
        (None, None, True, None),
        (None, 743, False, "a part of it"),
        (None, 743, True, "a part of it"),
        (24, None, False, None),
        (24, 744, False, None),
        (24, 48, False, "choose to replace"),
        (24, 48, True, None),
    ],
)
def test_what_replaces_a_month_held(old_hours, new_hours, replace, refusal):
    store(december(50, old_hours))
    means = december(70, node="B"), december(60, new_hours)
    if refusal:
        with pytest.raises(RuleError, match=f"Node A, 2026-12: .*{refusal}"):
            store(*means, replace=replace)
        assert held() == [(50, old_hours or 744)]
    else:
        assert store(*means, replace=replace) == Stored(added=1, replaced=1, unchanged=0)
        assert held() == [(60, new_hours or 744), (70, 744)]
        assert AuditEvent.objects.first().details == {"before": {"A 2026-12": "50.000000"}}


def test_storing_the_same_again_changes_nothing():
    store(december("50.1234565"))
    assert store(december("50.1234565")) == Stored(added=0, replaced=0, unchanged=1)
    assert (held(), AuditEvent.objects.count()) == ([(Decimal("50.123457"), 744)], 1)


@pytest.mark.parametrize(
    "bad",
    [
        december(1),
        december(1, 745, "B"),
        december(1, 0, "B"),
        december(100_001, node="B"),
        december(1, node="B\nC"),
    ],
)
def test_a_bad_mean_stores_nothing(bad):
    with pytest.raises(RuleError, match=f"Node {bad.node[0]}"):
        store(december(1), bad)
    assert held() == []


def test_an_hourly_file_gives_the_mean_and_its_hours(client, analyst):
    client.force_login(analyst)
    table = "nodo;fecha;periodo;precio\n0101;01/01/2027;0;10,5\n0101;01/01/2027;1;20\n0101;13/01/2026;23;7"
    page = client.post(url("import_prices"), {"file": upload(table)}, follow=True)
    assert held() == [(7, 1), (Decimal("15.25"), 2)]
    assert "Partial" in page.text
    assert url("node_prices", "0101") in page.text


@pytest.mark.parametrize(
    ("row", "cause"),
    [("A,2027-01,5", "Node A, 2027-01: The month is not over"), ("A,2026-11,much", "row 3, column price")],
)
def test_a_file_with_a_problem_stores_nothing(client, analyst, row, cause):
    client.force_login(analyst)
    page = client.post(url("import_prices"), {"file": upload(f"node,month,price\nA,2026-12,5\n{row}")})
    assert cause in page.text
    assert held() == []


@pytest.mark.parametrize("language", ["es", "en"])
def test_the_public_download_reads_back_unchanged(client, analyst, language):
    store(december("-1.123456", node="=0101"), december("50.125", hours=24))
    exported = downloaded(client.get(url("prices_export"), headers={"accept-language": language}))
    assert b"'=0101" in exported
    assert prices.import_prices(actor=analyst, source=("p.csv", exported)) == Stored(0, 0, unchanged=2)


def test_staff_correct_and_remove_a_price(client, analyst):
    store(december(50, hours=24))
    client.force_login(analyst)
    data = {"node": "A", "month": "2026-12", "reason": "Republished"}
    assert client.post(url("correct_price"), {**data, "price": "51.5"}).url == url("node_prices", "A")
    assert held() == [(Decimal("51.5"), 744)]
    assert AuditEvent.objects.first().details == {"before": "50.000000", "after": "51.5"}
    assert client.post(url("correct_price"), data).url == url("prices")
    assert held() == []
    assert "no price to remove" in client.post(url("correct_price"), data).text


def test_only_staff_write(regulator):
    with pytest.raises(PermissionDenied):
        prices.store_means(actor=regulator, means=[december(1)])
    with pytest.raises(PermissionDenied):
        prices.correct_price(actor=regulator, node="A", month=END, price=Decimal(1), reason="No")


def test_the_public_pages_show_the_projection_with_filled_values_marked(client):
    store(*rising("A/1"))
    few = query_count(client, url("prices"))
    store(*rising("B", skip=[START]))
    assert query_count(client, url("prices")) == few
    whole = client.get(url("node_prices", "A/1")).text
    assert (whole.count("<strong>133.10</strong>"), whole.count(">Filled<")) == (12, 0)
    assert client.get(url("node_prices", "B")).text.count(">Filled<") == 1
    assert client.get(url("node_prices", "C")).status_code == 404
