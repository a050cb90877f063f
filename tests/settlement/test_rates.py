from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from settlement.models import Rate
from settlement.parameters import Rates

DAYS = st.dates(date(2027, 1, 1), date(2027, 1, 12))


@settings(derandomize=True, database=None, deadline=None)
@given(entered=st.lists(st.tuples(DAYS, st.integers(0, 30)), max_size=4), after=DAYS, until=DAYS)
def test_each_day_earns_at_the_rate_last_entered_for_it(entered, after, until):
    entered = sorted(entered, key=lambda pair: pair[0])
    rates = Rates(tuple(Rate(in_force_from=day, percent=Decimal(p), days_in_year=360) for day, p in entered))
    days = [after + timedelta(n + 1) for n in range((until - after).days)]
    begun = [[percent for start, percent in entered if start <= day] for day in days]
    # 36,000 earns a dollar a day for each point of the rate.
    expected = sum(percents[-1] for percents in begun) if all(begun) else None
    assert rates.interest([(Decimal(36_000), after, until)]) == expected
