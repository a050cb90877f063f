from datetime import date
from urllib.parse import urlsplit

import icalendar
from django.test import Client
from django.urls import reverse

from market.models import CalendarKey, User
from settlement import due_work


def events(address):
    return icalendar.Calendar.from_ical(Client().get(address).content).walk("VEVENT")


def new_address(client):
    return urlsplit(client.post(reverse("new_calendar_address")).context["own_address"]).path


def test_the_public_feed_has_called_auctions_and_moves_an_event_with_its_deadline(market, auction):
    market.draft(date(2027, 3, 1))
    address = reverse("calendar_feed") + "?language=en"
    before = {event["summary"]: event for event in events(address)}
    close = before["M2702 · Requests (3.2.4)"]
    assert (close.start, close.end) == (date(2027, 1, 5), date(2027, 1, 6))
    assert before["M2702 · Final award (3.3.7)"]["status"] == "TENTATIVE"
    assert not [text for text in before if "M2703" in text]
    market.amend(auction, extends_to=date(2027, 1, 7))
    assert [event.start for event in events(address) if event["uid"] == close["uid"]] == [date(2027, 1, 7)]


def test_the_personal_feed_needs_its_latest_secret_and_an_open_account(client, market, auction):
    client.force_login(market.trader)
    first = new_address(client)
    assert [(event["summary"], event.start) for event in events(first)] == [
        ("M2702 · File or change your requests", date(2027, 1, 5))
    ]
    assert CalendarKey.objects.get().sha256 not in first
    second = new_address(client)
    assert [Client().get(address).status_code for address in (first, second)] == [404, 200]
    client.post(reverse("revoke_calendar_address"))
    assert Client().get(second).status_code == 404
    third = new_address(client)
    User.objects.filter(pk=market.trader.pk).update(is_active=False)
    assert Client().get(third).status_code == 404


def test_a_payment_falls_due_with_no_amount(client, market, auction):
    market.file(auction, 60, 120_000)
    market.file(auction, 50, 50_000, by=market.rival)
    market.award(auction)
    for day in (11, 12):
        market.go(date(2027, 1, day))
        due_work.produce()
    client.force_login(market.trader)
    [event] = events(new_address(client))
    assert "M2702-0001 · Pay invoice" in event["summary"]
    assert "60000" not in f"{event['summary']} {event['description']}".replace(",", "")
