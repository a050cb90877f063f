from datetime import date

from django.urls import reverse

from deviations import agenda, outages
from deviations.outages import Outage
from market.calendar import Calendar
from market.models import Holiday

WEDNESDAY, THURSDAY, FRIDAY, MONDAY = (date(2026, 11, day) for day in (25, 26, 27, 30))
TUESDAY = date(2026, 12, 1)  # today, and the third business day after Thursday


def repairs(user):
    return [(duty.due, duty.is_late) for duty in agenda.duties(user) if "must be repaired" in duty.text]


def listed(borders, since=WEDNESDAY):
    return outages.at_point(borders.north, since=since, calendar=Calendar.load())


def lose_the_main_meter(borders):
    borders.set(21, day=THURSDAY, main=5, backup=5)
    for day, period in ((THURSDAY, 22), (FRIDAY, 0), (MONDAY, 23)):
        borders.set(period, day=day, backup=5)


def test_a_main_meter_has_three_business_days_from_its_first_missing_hour(borders, client):
    operator = borders.operators["GUA"]
    lose_the_main_meter(borders)
    assert repairs(operator) == repairs(borders.analyst) == [(TUESDAY, False)]
    assert repairs(borders.operators["ELS"]) == []
    client.force_login(operator)
    assert "Awaiting repair" in client.get(reverse("deviations:meters")).text

    borders.go(date(2026, 12, 2))
    assert repairs(operator) == [(TUESDAY, True)]
    assert "Measurement error" in client.get(borders.north.get_absolute_url()).text
    Holiday.objects.create(date=FRIDAY, name="Test")
    assert repairs(operator) == [(date(2026, 12, 2), False)]


def test_an_outage_ends_with_a_whole_hour_and_is_an_error_only_if_that_came_late(borders):
    lose_the_main_meter(borders)
    borders.go(date(2026, 12, 3))
    borders.upload("readings", f"date,period,minute,line,main_mwh\n{TUESDAY},22,0,1-3-1,2")
    assert repairs(borders.analyst) == [(TUESDAY, True)]

    borders.set(0, day=date(2026, 12, 2), main=5)
    assert repairs(borders.analyst) == []
    assert listed(borders) == [Outage((THURSDAY, 22), (date(2026, 12, 2), 0), TUESDAY)]
    assert listed(borders)[0].is_measurement_error
    borders.set(23, day=TUESDAY, main=5)
    assert not listed(borders)[0].is_measurement_error


def test_readings_fetched_on_site_split_or_remove_an_outage(borders):
    lose_the_main_meter(borders)
    borders.set(0, day=FRIDAY, main=5)
    still_out = Outage((MONDAY, 23), None, date(2026, 12, 3))
    assert listed(borders) == [still_out, Outage((THURSDAY, 22), (FRIDAY, 0), TUESDAY)]
    assert listed(borders, since=MONDAY) == [still_out]
    borders.set(22, day=THURSDAY, main=5)
    borders.set(23, day=MONDAY, main=5)
    assert listed(borders) == []
