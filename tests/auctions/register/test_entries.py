import csv
from datetime import date
from decimal import Decimal
from io import StringIO
from operator import attrgetter

import pytest
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from auctions import filing, verification
from auctions.models import Right
from auctions.register import concentration, entries, trends
from auctions.register.selection import Selection
from market import clock
from market.models import Agent
from tests.auctions.register import history

PUBLIC = AnonymousUser()


def requests(visitor=PUBLIC, order="", **filters):
    return list(entries.requests(visitor=visitor, selection=Selection(**filters), order=order))


def rights(visitor=PUBLIC, order="", **filters):
    return list(entries.rights(visitor=visitor, selection=Selection(**filters), order=order))


def codes(rows):
    return " ".join(row.code for row in rows)


@pytest.fixture
def awarded(market, auction):
    """Of Guatemala's 100 MW a loaded right holds 30. So 60 MW and 10 of 50 MW are won, at US$ 1,000 each."""
    history.load(market)
    market.file(auction, 60, 120_000)
    market.file(auction, 50, 50_000, by=market.rival)
    market.award(auction)
    return auction


def test_nothing_shows_before_the_lists_and_a_withdrawn_request_is_only_counted(market, auction):
    market.file(auction)
    withdrawn = market.file(auction, 7, "77777.77")
    filing.withdraw_request(actor=market.trader, purchase=withdrawn, key="withdrawal")
    market.verify(auction)
    for visitor in (PUBLIC, market.regulator):
        assert requests(visitor) == trends.by_month(visitor=visitor, selection=Selection()) == []
        assert entries.withdrawn_count(visitor=visitor, selection=Selection()) == 0

    market.publish(auction)
    assert codes(requests()) == "M2702-0001"
    assert rights() == requests(state="withdrawn") == requests(q="0002") == []
    for agent in ("1CUNO", "1CDOS"):
        assert entries.withdrawn_count(visitor=PUBLIC, selection=Selection(agent=agent)) == 1
    [month] = trends.by_month(visitor=PUBLIC, selection=Selection())
    assert (month.asked_mw, month.awarded_mw, month.paid_usd_per_mw) == (60, 0, None)


def test_own_and_loaded_rows_share_each_filter_and_order(awarded):
    assert codes(requests()) == "M2702-0001 M2702-0002 M2611-0001 M2611-0002 M2611-0003 A2607-0001"
    assert codes(requests(auction="a2607")) == "A2607-0001"
    assert codes(requests(agent="1cuno")) == "M2702-0001 A2607-0001"
    assert codes(requests(from_country="GUA", to_country="ELS", agent="1CDOS")) == "M2702-0002 M2611-0001"
    assert codes(requests(from_country="ELS")) == codes(requests(node="4")) == "M2611-0002"
    assert codes(requests(from_country="PAN")) == codes(requests(state="rejected")) == "M2611-0003"
    assert codes(requests(kind="DFPP")) == "M2611-0001 M2611-0002"
    assert codes(requests(q="dos m27")) == "M2702-0002"
    assert requests(q="%") == requests(to_country="NIC") == []
    assert [row.mw for row in requests(order="mw")] == [5, 9, 20, 30, 50, 60]
    assert [(row.most_mw, str(row.payment_usd)) for row in rights(order="-payment_usd")] == [
        (60, "60000.00"),
        (30, "12000.01"),
        (10, "10000.00"),
        (10, "2000.00"),
        (9, "450.00"),
    ]
    assert codes(rights(state="annulled")) == "M2611-0002"
    assert [(row.from_country, row.is_loaded) for row in rights(agent="1CUNO")] == [
        ("GUA", False),
        ("GUA", True),
    ]
    for order in entries.RIGHT_ORDERS:
        found = entries.rights(visitor=PUBLIC, selection=Selection(), order=order)
        sliced = found[:1] + found[1:2] + found[2:4] + found[4:] + found[9:]
        assert sliced == sorted(rights(), key=lambda row: (getattr(row, order), row.code))
        found = entries.rights(visitor=PUBLIC, selection=Selection(), order=f"-{order}")
        by_code = sorted(sliced, key=lambda row: row.code)
        assert found[:2] + found[2:3] + found[3:] == sorted(by_code, key=attrgetter(order), reverse=True)


def test_the_register_as_it_stood_undoes_corrections_awards_and_annulments(market, auction):
    purchase = market.file(auction, 60, 120_000)
    market.verify(auction)
    verification.reject(actor=market.analyst, purchase=purchase, numeral="3.2.8", reason="Ilegible")
    market.publish(auction)  # on 6 January
    challenge = market.challenge(auction, purchase)
    market.go(date(2027, 1, 8), 23, 59)
    market.rule(challenge, is_upheld=True)
    market.correct(challenge, mw=Decimal(55))
    market.go(date(2027, 1, 9), 0, 0)
    market.correct(challenge, mw=Decimal("50.5"), amount_usd=Decimal("110000.10"))
    market.publish(auction)
    market.award(auction)  # on 12 January
    market.go(date(2027, 1, 25))
    Right.objects.update(annulled_at=clock.now(), annulment_reason="unpaid")

    def on(day, rows=requests, **filters):
        return rows(market.regulator, as_of=date(2027, 1, day), **filters)

    assert on(5) == on(7, state="accepted") == on(11, rights) == []
    assert [(row.state, row.numeral, row.mw, row.amount_usd) for day in (7, 8, 9) for row in on(day)] == [
        ("rejected", "3.2.8", 60, 120_000),
        ("accepted", "", 55, 120_000),
        ("accepted", "", Decimal("50.5"), Decimal("110000.10")),
    ]
    assert codes(on(7, state="rejected", order="-mw")) == "M2702-0001"
    assert [
        (row.state, row.annulled_on, row.annulment_reason) for day in (24, 25) for row in on(day, rights)
    ] == [
        ("awarded", None, ""),
        ("annulled", date(2027, 1, 25), "unpaid"),
    ]
    [month] = trends.by_month(visitor=market.regulator, selection=Selection(as_of=date(2027, 1, 8)))
    assert month.asked_mw == 55
    with pytest.raises(PermissionDenied):
        requests(market.trader, as_of=date(2027, 1, 7))


def test_a_late_request_appears_only_if_the_lists_have_it(market, auction):
    offer = market.offer(auction)
    market.go_past(auction.closes_on)
    market.send(auction, offer)
    market.list(auction)
    market.go(date(2027, 1, 8))
    market.send(auction, offer)
    assert [(row.code, row.state) for row in requests()] == [("M2702-0001", "late")]


def test_months_spread_annual_offers_and_leave_out_annulled_rights(awarded):
    months = {f"{row.month:%y%m}": row for row in trends.by_month(visitor=PUBLIC, selection=Selection())}
    assert len(months) == 12
    november, february = months["2611"], months["2702"]
    # (3,000 + 5,000 + 900) / 59 and (1,000 + 2,000) / 40
    assert (november.asked_mw, november.offered_usd_per_mw) == (59, Decimal("150.85"))
    assert (november.awarded_mw, november.paid_usd_per_mw) == (40, 75)
    assert (february.asked_mw, february.awarded_mw, february.paid_usd_per_mw) == (140, 100, 710)


def test_concentration_is_of_the_whole_path(market, awarded):
    def paths(month, by_nodes=False, **filters):
        selection = Selection(**filters)
        found = concentration.by_path(
            actor=market.regulator, month=month, selection=selection, by_nodes=by_nodes
        )
        return [(p.origin, p.destination, p.hhi, [(h.agent, h.percent) for h in p.holdings]) for p in found]

    november = date(2026, 11, 1)
    assert paths(date(2027, 2, 1), agent="1CDOS") == [("GUA", "ELS", 8200, [("1CUNO", 90), ("1CDOS", 10)])]
    assert paths(november) == [("GUA", "ELS", 6250, [("1CUNO", 75), ("1CDOS", 25)])]
    assert [path[:3] for path in paths(november, by_nodes=True)] == [("1", "3", 10_000), ("2", "3", 10_000)]
    assert paths(november, as_of=date(2026, 10, 27))[1] == ("ELS", "HON", 10_000, [("2DTRES", 100)])
    with pytest.raises(PermissionDenied):
        concentration.by_path(actor=market.trader, month=november, selection=Selection())


def test_an_export_holds_the_filtered_rows_in_order_and_no_formula(client, awarded):
    Agent.objects.filter(code="1CDOS").update(name="=1+1")
    asked = {"agent": "1CDOS", "sort": "amount_usd", "export": "csv"}
    content = client.get(reverse("auctions:register"), asked, headers={"accept-language": "en"}).getvalue()
    rows = list(csv.DictReader(StringIO(content.decode("utf-8-sig"))))
    assert [(row["Offer, US$"], row["Name"], row["Loaded from a file"]) for row in rows] == [
        ("100.50", "'=1+1", "yes"),
        ("5000.00", "'=1+1", "yes"),
        ("50000.00", "'=1+1", "no"),
    ]


def test_a_filter_that_is_not_valid_shows_no_rows(client, market, awarded):
    client.force_login(market.regulator)
    assert "M2702-0001" not in client.get(reverse("auctions:register"), {"kind": "XX"}).text
    names = [
        "sort",
        "page",
        "as_of",
        "month",
        "auction",
        "agent",
        "node",
        "state",
        "record",
        "actor",
        "export",
        "q",
        "outcome",
    ]
    for page in ("register", "rights", "trends", "concentration", "deadlines", "audit", "past_auctions"):
        for junk in ("9999-12-31", "auctions.run:" + "9" * 30, "a.b.c:ñ'%"):
            for asked in (dict.fromkeys(names, junk), {"sort": junk, "record": junk, "q": junk}):
                assert client.get(reverse(f"auctions:{page}"), asked).status_code == 200
