import re
from datetime import date
from html import unescape

from auctions.register import punctuality, trail
from market.models import Holiday


def record(market):
    punctuality.record()
    return {row.step: (row.outcome, row.days_late) for row in punctuality.deadlines(actor=market.regulator)}


def test_deadlines_are_met_overdue_or_done_late(market, auction):
    """Requests close on Tuesday 5 January: verification is due on the 7th and the lists on the 8th."""
    market.file(auction)
    assert record(market)["lists"] == ("pending", 0)
    market.verify(auction)
    market.go(date(2027, 1, 11))
    assert record(market) == {
        "call": ("met", 0),
        "verification": ("met", 0),
        "lists": ("overdue", 1),
        "results": ("overdue", 1),
        "award": ("pending", 0),
    }
    market.go(date(2027, 1, 12))
    market.award(auction)
    found = record(market)
    assert (found["lists"], found["award"], found["conciliation"]) == (
        ("late", 2),
        ("met", 0),
        ("pending", 0),
    )


def test_a_finished_auction_is_not_worked_out_again(market, auction):
    market.award(auction)
    punctuality.record()
    auction.deadlines.filter(done_at=None).update(done_at=auction.awarded_at)
    Holiday.objects.create(date=date(2027, 1, 7), name="Añadido después")
    punctuality.record()
    assert auction.deadlines.get(step="verification").due_on == date(2027, 1, 7)


def test_a_record_links_to_its_own_trail(client, market, auction):
    purchase, other = market.file(auction), market.file(auction, 5, by=market.rival)
    assert not trail.events(actor=market.regulator, record=trail.reference(purchase))
    market.verify(auction)
    client.force_login(market.regulator)
    link = re.search(r'trail-link"><a href="([^"]+)"', client.get(purchase.get_absolute_url()).text)[1]
    response = client.get(unescape(link))
    assert len(response.context["page"]) == 2  # filed and accepted
    assert purchase.code in response.text
    assert other.code not in response.text
    client.force_login(market.trader)
    assert "trail-link" not in client.get(purchase.get_absolute_url()).text
