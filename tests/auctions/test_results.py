"""Guatemala may export 100 MW. Bids at 2,000, 1,500 and 1,000 US$/MW win 60, 40 and 0, at 1,500 each."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

import solver
from auctions import directions, explanations, runs
from auctions.results import case_of, result_of
from market.errors import RuleError
from solver import proof
from solver.bundle import read_bundle
from solver.case import Outage


def file_three_bids(market, auction):
    market.file(auction, 60, 120_000)
    market.file(auction, 60, 90_000, by=market.rival)
    market.file(auction, 10, 10_000, by=market.rival)


@pytest.fixture
def run(market, auction):
    file_three_bids(market, auction)
    return market.publish(auction)


def page(client, name, *args, query=""):
    response = client.get(reverse(f"auctions:{name}", args=args) + query, headers={"accept-language": "en"})
    assert response.status_code == 200
    return response


def test_each_bid_is_told_why(run, client):
    full, partial, none = (page(client, "run_bid", "M2702", 1, f"M2702-000{n}").text for n in (1, 2, 3))
    assert (
        "won all its 60.000 MW: it offered US$ 2,000.00 per MW, and the price to beat was US$ 1,500.00"
        in full
    )
    assert "won 40.000 of its 60.000 MW" in partial and "pays US$ 1,500.00 for each MW won.</p>" in partial
    assert "won nothing: it offered US$ 1,000.00 per MW, and the price to beat was US$ 1,500.00" in none
    assert "exports of GUA, north to south" in none and "not unique" not in none
    assert client.get(reverse("auctions:run_bid", args=["M2702", 1, "M2702-0009"])).status_code == 404


def test_a_tie_is_explained(market, auction):
    market.file(auction, 80, 160_000)
    market.file(auction, 120, 240_000, by=market.rival)
    run = market.publish(auction)
    answer = explanations.explain(bid=case_of(run).bids[0], month=result_of(run).months[0])
    assert "won 40.000 of its 80.000 MW" in answer.sentence and "tied with 1 other bid," in answer.notes[0]


def test_a_price_is_marked_when_a_bid_fills_the_limit_exactly(market, auction, client):
    market.file(auction, 100, 200_000)
    market.publish(auction)
    assert "not unique" in page(client, "run_bid", "M2702", 1, "M2702-0001").text
    assert "not unique" in page(client, "run_network", "M2702", 1).text


def test_only_mine_keeps_and_totals_the_agents_bids(market, run, client):
    client.force_login(market.rival)
    context = page(client, "run", "M2702", 1, query="?mine=1").context
    assert [row.bid.bid for row in context["page"]] == ["M2702-0002", "M2702-0003"]
    assert (context["paid_usd"], context["result"].ivdt_usd, context["won_mw"]) == (60_000, 150_000, 100)


def test_garbage_in_the_query_string_is_harmless(market, run, client):
    client.force_login(market.analyst)
    for name in ("run", "run_network", "run_directions", "run_proof", "run_ac", "what_ifs"):
        page(client, name, "M2702", 1, query="?month=13x&page=-1&q=%ff&mine=x&after=²&bid=%27")


def test_the_direction_tables_add_up_to_the_cent(market):
    annual = market.call(date(2027, 7, 1), "annual")
    market.file(annual, 70, "2400000.07")
    market.file(annual, 70, "2000000.11", by=market.rival, path=("2", "4"))
    run = market.publish(annual)
    tables = directions.by_direction(case_of(run), result_of(run))
    assert [(row.source, row.sink, row.mw) for row in tables.rows] == [
        ("GUA", "ELS", [70] * 12),
        ("GUA", "HON", [30] * 12),
    ]
    assert tables.total.ivdt_usd == [month.ivdt_usd for month in result_of(run).months]
    # 2,000,000.11 / 12 / 70 = 2,380.9525 for each MW: 166,666.68 for 70 MW and 71,428.58 for 30.
    assert tables.total.total_usd == 12 * Decimal("238095.26")


def test_the_mean_is_the_cries():
    """CRI → ELS in A2401, whose published mean is 24.4."""
    mw = [Decimal(figure) for figure in ["30"] * 4 + ["0"] * 4 + ["11.3", "11.3", "26.3", "26.3"]]
    assert directions.Row("CRI", "ELS", mw, []).mean_mw == Decimal("24.4")


def test_the_grid_is_the_cries():
    """Three rows of A2401's IVDT. ELS → GUA had awards and paid nothing; CRI → PAN had none."""
    paid = {
        "CRI": {"ELS": 3378, "GUA": 0, "NIC": 22800},
        "ELS": {"CRI": 2291, "GUA": 0, "NIC": 18234, "PAN": 49832},
        "GUA": {"CRI": 98286, "ELS": 85791, "NIC": 774488, "PAN": 343793},
    }
    rows = [directions.Row(a, b, [1], [Decimal(usd)]) for a in paid for b, usd in paid[a].items()]
    tables = directions.Directions(rows, total=None)
    assert tables.sinks == ["CRI", "ELS", "GUA", "NIC", "PAN"]
    assert tables.grid[0].ivdt_usd == [None, 3378, 0, 22800, None]
    assert [row.total_usd for row in tables.grid] == [26178, 70357, 1302358]
    assert tables.grid_total.ivdt_usd[::4] == [100577, 393625]
    # CRI → NIC won 15 MW in each of twelve months: 22,800 / 180.
    assert directions.Row("CRI", "NIC", [Decimal(15)] * 12, [Decimal(22800)]).usd_per_mw == Decimal("126.67")


def test_the_workbook_and_the_bundle_hold_the_results(run, client):
    book = CalamineWorkbook.from_filelike(BytesIO(page(client, "run_workbook", "M2702", 1).getvalue()))
    awards = [row for row in book.get_sheet_by_name("Awards").to_python() if row[0] == "2027-02"]
    assert [(row[8], row[10]) for row in awards] == [(60, 90_000), (40, 60_000), (0, 0)]
    bundle = read_bundle(("run.zip", page(client, "bundle", "M2702", 1).getvalue()))
    assert proof.check(bundle.case, bundle.result, bundle.certificate).passed
    assert bundle.certificate.result_sha256 in page(client, "run_proof", "M2702", 1).text


def test_a_run_that_fails_the_check_says_why_and_is_not_published(market, auction, client, monkeypatch):
    def overcharging(case, name, clear=solver.clear_month):
        month = clear(case, name)
        awards = (replace(month.awards[0], payment_usd=Decimal("90000.50")), *month.awards[1:])
        return replace(month, awards=awards)

    monkeypatch.setattr(solver, "clear_month", overcharging)
    file_three_bids(market, auction)
    market.list(auction)
    run = market.clear(auction)
    client.force_login(market.approver)
    assert "Publish the results" not in page(client, "run", "M2702", 1).text
    assert "90000.50" in page(client, "run_proof", "M2702", 1).text
    with pytest.raises(RuleError, match="passed the independent check"):
        runs.publish_run(actor=market.approver, run=run)


def test_a_split_is_explained(market):
    auction = market.call(outages=[Outage("3-4-1", "2027-02")])
    market.file(auction, path=("1", "4"))
    run = market.publish(auction)
    answer = explanations.explain(bid=case_of(run).bids[0], month=result_of(run).months[0])
    assert "no line joined its nodes" in answer.sentence and not answer.payment
