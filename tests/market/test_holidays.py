from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from market import calendar, clock, holidays
from market.errors import RuleError
from market.models import AuditEvent, Holiday, HolidayYear
from tests.market.pages import url

TODAY = date(2027, 3, 10)


@pytest.fixture(autouse=True)
def late_in_the_day(time_machine, monkeypatch):
    time_machine.move_to(clock.at(TODAY, 23, 30).timestamp())  # already tomorrow in UTC
    monkeypatch.setattr(calendar, "after_new_holiday", [])


@pytest.mark.parametrize("year", ["", "1850", "2031", "99999999999999999999", "²", "x"])
def test_a_visitor_loads_only_this_year_and_the_next(client, db, year):
    assert client.get(url("holidays"), {"year": year}).status_code == 200
    assert set(HolidayYear.objects.values_list("year", flat=True)) == {2027, 2028}


def test_staff_load_up_to_five_years_ahead(client, analyst):
    client.force_login(analyst)
    for year in (2026, 2032, 2033):
        client.post(url("load_holidays", year))
    assert {holiday.date.year for holiday in Holiday.objects.all()} == {2032}


def test_only_days_from_today_on_change(analyst):
    with pytest.raises(RuleError, match="from today on"):
        holidays.add_holiday(actor=analyst, day=date(2027, 3, 9), name="Yesterday")
    today = holidays.add_holiday(actor=analyst, day=TODAY, name="Today")
    with pytest.raises(RuleError, match="from today on"):
        holidays.remove_holiday(actor=analyst, holiday=Holiday.objects.get(date=date(2027, 1, 1)))
    holidays.remove_holiday(actor=analyst, holiday=today)
    with pytest.raises(RuleError, match="already removed"):
        holidays.remove_holiday(actor=analyst, holiday=today)


def test_windows_are_lengthened_after_the_holiday_is_saved_and_before_it_is_audited(analyst):
    seen = []
    calendar.after_new_holiday.append(
        lambda: seen.append((calendar.Calendar.load().is_business_day(TODAY), AuditEvent.objects.count()))
    )
    holidays.add_holiday(actor=analyst, day=TODAY, name="Storm")
    assert seen == [(False, 0)]
    assert AuditEvent.objects.get().action == "holiday.added"


def test_a_holiday_is_not_kept_if_a_window_cannot_be_lengthened(analyst):
    def refuse():
        raise RuleError("No")

    calendar.after_new_holiday.append(refuse)
    with pytest.raises(RuleError):
        holidays.add_holiday(actor=analyst, day=TODAY, name="Storm")
    assert not Holiday.objects.exists()


def test_a_removed_official_holiday_does_not_come_back(client, analyst):
    client.force_login(analyst)
    assert "already a holiday" in client.post(url("add_holiday"), {"day": "2027-12-25", "name": "Again"}).text
    client.get(url("holidays"))
    client.post(url("remove_holiday", Holiday.objects.get(date=date(2027, 12, 25)).pk))
    page = client.post(url("add_holiday"), {"day": "2027-12-24", "name": "Nochebuena"}, follow=True)
    assert [h.date.day for h in page.context["holidays"] if h.date.month == 12] == [24]


def test_only_staff_write(regulator):
    with pytest.raises(PermissionDenied):
        holidays.add_holiday(actor=regulator, day=TODAY, name="No")
    with pytest.raises(PermissionDenied):
        holidays.remove_holiday(actor=regulator, holiday=Holiday.objects.create(date=TODAY, name="Yes"))
    with pytest.raises(PermissionDenied):
        holidays.load_year(actor=regulator, year=2028)
