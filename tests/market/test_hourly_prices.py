from datetime import date
from decimal import Decimal

from market import hourly_prices, prices
from market.models import MonthlyPrice, PriceDay
from tests.market.price_tables import table_of

FIRST, SECOND = date(2027, 2, 1), date(2027, 2, 2)


def store(day, *figures):
    table = table_of({("1", period): Decimal(price) for period, price in enumerate(figures)})
    hourly_prices.store(actor=None, days={day: table})


def test_the_latest_version_stands_and_the_mean_follows_it(db):
    store(FIRST, 10, 20)
    store(SECOND, "40.000001")
    store(FIRST, 10, 50)
    day = hourly_prices.between(first=FIRST, last=FIRST)[FIRST]
    assert (day.version, day.price("1", 1), day.price("1", 2), day.price("2", 0)) == (2, 50, None, None)
    assert hourly_prices.read(PriceDay.objects.get(day=FIRST, version=1)).price("1", 1) == 20
    assert MonthlyPrice.objects.values_list("price", "hours").get() == (Decimal("33.333334"), 3)


def test_a_mean_of_more_hours_is_kept(db):
    prices.store_means(actor=None, means=[prices.MonthlyMean("1", FIRST, Decimal(77))])
    store(FIRST, 10)
    assert MonthlyPrice.objects.values_list("price", "hours").get() == (77, 672)
