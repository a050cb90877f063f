from datetime import date
from decimal import Decimal

import pytest

from solver.price_history import read_prices
from solver.price_projection import MonthlyPrice, add_months, minimum_price, project_prices
from tables import TableError

# Table 1 of Anexo 2, and equation (3) worked on it.
TABLE_1 = """
75.45 67.60 76.70 75.77 75.65 76.20 76.95 73.25 75.47 76.25 76.70 78.57
77.85 70.32 79.50 78.47 78.58 79.02 80.33 75.40 77.98 80.22 80.95 82.75
80.6  73.5  82.9  81.2  81.8  82.5  83.2  78.0  81.5  83.4  84.0  86.7
"""
FORECAST = "83.80 76.42 86.16 84.48 85.07 85.74 86.68 81.07 84.63 86.96 87.66 90.31"


def history(prices, first=date(2024, 1, 1), node="N"):
    return [
        MonthlyPrice(node, add_months(first, at), Decimal(price))
        for at, price in enumerate(prices)
        if price is not None
    ]


@pytest.mark.parametrize("first", [date(2024, 1, 1), date(2023, 11, 1)])
def test_the_example_of_anexo_2_from_any_first_month(first):
    forecasts = project_prices(history(TABLE_1.split(), first))
    assert [str(forecast.price) for forecast in forecasts] == FORECAST.split()
    assert forecasts[0].month == first.replace(year=first.year + 3)
    assert not any(forecast.filled for forecast in forecasts)


def test_only_the_36_months_to_the_last_count_and_far_months_repeat():
    prices = history([999, *TABLE_1.split(), 999], date(2023, 12, 1))
    months = [date(2027, 2, 1), date(2028, 2, 1)]
    forecasts = project_prices(prices, last_month=date(2026, 12, 1), months=months)
    assert [(forecast.month, str(forecast.price)) for forecast in forecasts] == [
        (month, "76.42") for month in months
    ]
    with pytest.raises(ValueError, match="after 2027-01"):
        project_prices(prices, months=[date(2027, 1, 1)])


def test_a_missing_month_copies_the_nearest_period_or_else_the_mean():
    prices = [40, None, None, *[None] * 9, None, 50, None, *[None] * 9, 60, 90, None, *[None] * 9]
    january, february, march, *_ = project_prices(history(prices), last_month=date(2026, 12, 1))
    assert [(seen.price, seen.copied_from) for seen in january.history] == [
        (40, None),
        (60, date(2026, 1, 1)),
        (60, None),
    ]
    assert [(seen.price, seen.filled) for seen in february.history] == [(50, True), (50, False), (90, False)]
    assert [(seen.price, seen.filled, seen.copied_from) for seen in march.history] == [(60, True, None)] * 3


def test_a_step_from_zero_is_left_out():
    """January is 0, 10, 12: T is 0.2 alone, R is 22 / 352, and the last period adds up to 122."""
    january = project_prices(history([0, *[10] * 23, 12, *[10] * 11]))[0]
    assert (january.trend, january.price) == (Decimal("0.2"), Decimal("9.15"))


@pytest.mark.parametrize(("price", "expected"), [("0", "0.00"), ("70.005", "70.01"), ("-3", "-3.00")])
def test_a_flat_history_forecasts_itself(price, expected):
    assert {str(forecast.price) for forecast in project_prices(history([price] * 36))} == {expected}


def test_a_node_with_no_recent_price_has_no_forecast():
    forecasts = project_prices(history([50]) + history([50], date(2021, 1, 1), node="OLD"))
    assert {forecast.node for forecast in forecasts} == {"N"}


def test_the_minimum_price_counts_the_hours_of_a_leap_february():
    month = date(2028, 2, 1)
    price = minimum_price(
        mw=Decimal("0.125"),
        injection_prices={month: Decimal(80)},
        withdrawal_prices={month: Decimal("80.01")},
    )
    assert price == Decimal("0.87")  # 0.125 × 0.01 × 696


def test_hourly_prices_become_monthly_means_across_files():
    assert read_prices(
        [
            ("a.csv", b"node,date,period,price\nN,2026-01-01,0,10\nN,2026-01-01,1,\nN,2026-02-01,0,7"),
            ("b.csv", b"Nodo;Fecha;Hora;Precio\nN;31/01/2026;23;20,5\nN;01/01/2026;1;1"),
            ("c.csv", b"node,month,price\nN,2026-03,8"),
        ]
    ) == [
        MonthlyPrice("N", date(2026, 1, 1), Decimal("10.5"), 3),
        MonthlyPrice("N", date(2026, 2, 1), Decimal(7), 1),
        MonthlyPrice("N", date(2026, 3, 1), Decimal(8), None),
    ]


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (b"node,date,period,price\nN,2026-01-01,0,11", "overlap with those in a.csv"),
        (b"node,month,price\nN,2026-01,11", "overlap with those in a.csv"),
        (
            b"node,date,period,price\nM,2026-01-01,0,1\nM,1/1/2026,0,2",
            "row 3, column node: .* already in row 2",
        ),
        (b"node,date,period,price\nM,2026-01-01,24,1", "above the maximum of 23"),
        (b"node,date,price\nM,2026-01-01,1", r"column period \(periodo\) is missing"),
    ],
)
def test_bad_price_files(second, cause):
    with pytest.raises(TableError, match=cause):
        read_prices([("a.csv", b"node,date,period,price\nN,2026-01-01,0,10"), ("b.csv", second)])
