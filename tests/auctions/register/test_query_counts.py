from datetime import date

from django.test import Client
from django.urls import reverse

from auctions.register import punctuality
from tests.auctions.register import history
from tests.market.pages import query_count

LISTS = ["list", "register", "rights", "trends"]
PAGES = {
    None: LISTS,
    "trader": ["register", "own_requests", "guarantees", "certificates"],
    "regulator": ["register", "concentration", "deadlines", "audit", "past_auctions", "guarantees"],
}


def counts(market):
    found = {}
    punctuality.record()
    Client().get(reverse("auctions:register"))  # fills what is cached for a process
    for who, pages in PAGES.items():
        client = Client()
        if who:
            client.force_login(getattr(market, who))
        addresses = [reverse(f"auctions:{page}") + "?month=2027-02" for page in pages]
        addresses += [f"{address}&export=csv" for address in addresses]
        for address in ["/", *addresses, *([reverse("market:inbox")] if who else [])]:
            found[who, address] = query_count(client, address)
    return found


def test_no_page_or_export_asks_more_for_more_rows(market, auction):
    history.load(market)
    market.file(auction, 5)
    market.award(auction)
    few = counts(market)
    for month in (3, 4):
        later = market.call(date(2027, month, 1))
        for by in (market.trader, market.rival, market.trader):
            market.file(later, 5, by=by)
        market.award(later)
    history.load(
        market,
        auctions="auction,awarded_on\nM2511,2025-10-09\nA2507,2025-06-12\n",
        requests=history.REQUESTS.replace("26", "25"),
        awards=history.AWARDS.replace("26", "25"),
    )
    assert counts(market) == few
