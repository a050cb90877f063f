from io import BytesIO

from django.urls import reverse
from python_calamine import CalamineWorkbook

from auctions import verification
from tests.market.pages import exported, url
from tests.people import make_agent

ENGLISH = {"accept-language": "en"}


def test_order_search_and_export_reach_past_the_page(client, analyst):
    for number in range(60):
        make_agent(f"1C{number:02}", name="Norte" if number % 2 else "Sur")
    client.force_login(analyst)
    response = client.get(url("agents"), {"sort": "-code", "page": 2})
    assert [agent.code for agent in response.context["page"]] == [f"1C0{n}" for n in range(9, -1, -1)]
    assert 'aria-sort="descending"' in response.text
    assert len(exported(client, url("agents"), page=2)) == 60
    assert [row["Code"] for row in exported(client, url("agents"), q="norte c5", sort="-code")][:2] == [
        "1C59",
        "1C57",
    ]
    sheet = CalamineWorkbook.from_filelike(BytesIO(client.get(url("agents"), {"export": "xlsx"}).getvalue()))
    assert len(sheet.get_sheet_by_index(0).to_python()) == 61


def test_no_order_or_export_tells_a_decision_before_the_lists(client, market, auction):
    first, _second = market.file(auction, 5), market.file(auction, 6)
    market.verify(auction)
    verification.reject(actor=market.analyst, purchase=first, numeral="3.2.8", reason="Ilegible")
    client.force_login(market.trader)
    own = reverse("auctions:own_requests")
    assert exported(client, own, sort="status") == exported(client, own, sort="-status")
    assert {row["State"] for row in exported(client, own)} == {"Filed"}
    assert client.get(reverse("auctions:list")).context["page"][0].accepted == 0
    assert exported(client, reverse("auctions:requests", args=[auction.code])) == []


def test_every_list_sorts_by_each_of_its_columns(client, market, auction):
    market.file(auction, 60, 120_000)
    market.file(auction, 50, 50_000, by=market.rival)
    market.publish(auction)
    client.force_login(market.analyst)
    run = reverse("auctions:run", args=[auction.code, 1])
    addresses = [
        *(url(name) for name in ("agents", "users", "prices", "maintenance", "networks")),
        *(
            url(name, auction.call.data.network_id)
            for name in ("network_nodes", "network_lines", "network_rtr")
        ),
        *(
            reverse(f"auctions:{name}")
            for name in ("list", "guarantees", "certificates", "audit", "deadlines")
        ),
        reverse("auctions:requests", args=[auction.code]),
        *(run, f"{run}network/", f"{run}ac/"),
    ]
    for address in addresses:
        shown = client.get(address).context
        for column in shown["listing"].columns:
            assert len(exported(client, address, sort=f"-{column.key}")) == shown["page"].paginator.count
    assert [row["MW won"] for row in exported(client, run, sort="most_mw")] == ["40.000", "60.000"]
