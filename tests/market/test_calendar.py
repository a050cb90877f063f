from datetime import UTC, date, datetime, timedelta

import numpy
import pytest
from django.core.exceptions import PermissionDenied
from hypothesis import given
from hypothesis import strategies as st

from market import calendar, clock
from market.calendar import Calendar
from market.models import DemoClock, Holiday

DAYS = st.dates(date(2027, 1, 1), date(2027, 3, 31))


@given(day=DAYS, holidays=st.frozensets(DAYS, max_size=20), count=st.integers(1, 20))
def test_business_days_agree_with_numpy(day, holidays, count):
    days = Calendar(holidays)
    expected = numpy.busday_offset(day, count, roll="backward", holidays=list(holidays)).item()
    assert days.add(day, count) == expected
    assert days.count(after=day, until=expected) == count


def test_easter_week_delays_the_second_business_day(db):
    calendar.load_official_holidays([2021])
    # Thursday 1 and Friday 2 April 2021 were Maundy Thursday and Good Friday.
    assert Calendar.load().business_day(date(2021, 4, 20), 2) == date(2021, 4, 6)


def test_the_official_holidays_are_san_salvadors_and_load_once(db):
    Holiday.objects.create(date=date(2027, 1, 1), name="Entered by staff")
    calendar.load_official_holidays([2027, 2027])
    assert Holiday.objects.filter(date=date(2027, 8, 5)).delete()[0] == 1  # a holiday of the capital alone
    calendar.load_official_holidays([2027])
    assert not Holiday.objects.filter(date=date(2027, 8, 5)).exists()
    assert Holiday.objects.first().name == "Entered by staff"


def test_months_carry_over_years():
    assert calendar.add_months(date(2027, 12, 31), 1) == date(2028, 1, 1)
    assert calendar.month_from_key(calendar.month_key(date(2027, 2, 28))) == date(2027, 2, 1)


def test_the_official_day_ends_at_six_utc(time_machine):
    midnight = datetime(2027, 7, 2, 6, tzinfo=UTC)
    time_machine.move_to(midnight - timedelta(seconds=1), tick=False)
    assert clock.today() == date(2027, 7, 1)
    assert clock.day_of(midnight) == date(2027, 7, 2)
    assert clock.at(date(2027, 7, 2)) == midnight


def test_the_clock_moves_in_demo_mode_only(db, settings, time_machine):
    time_machine.move_to(datetime(2027, 1, 1, 18, tzinfo=UTC), tick=False)
    later = clock.at(date(2027, 2, 3), 9)
    with pytest.raises(PermissionDenied):
        clock.move_to(later)
    settings.DEMO_MODE = True
    clock.move_to(later)
    time_machine.shift(timedelta(minutes=5))
    assert clock.now() == later + timedelta(minutes=5)
    settings.DEMO_MODE = False
    assert DemoClock.objects.exists()
    assert clock.today() == date(2027, 1, 1)
