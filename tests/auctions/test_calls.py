from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction

from auctions import call_drafts, call_terms, calls, snapshots
from auctions.call_terms import Rules
from auctions.models import Auction, Call
from market import prices
from market.errors import RuleError
from solver.case import Outage
from tests.auctions.scenario import LOSSLESS
from tests.market.grids import LINES, NODES, make_network, network_files


def export_limit(auction):
    return [limit.limit_mw for limit in snapshots.current_case(auction).area_limits]


def raise_last_price(market):
    prices.correct_price(
        actor=market.analyst, node="3", month=date(2026, 2, 1), price=Decimal(120), reason="Error"
    )


def test_a_call_freezes_its_data(market, auction):
    before = snapshots.current_case(auction).sha256()
    market.limit_exports(10)
    raise_last_price(market)
    make_network(
        market.analyst, files=network_files(lines=LINES.replace("200", "50")), in_force_from=date(2026, 12, 1)
    )
    assert snapshots.current_case(Auction.objects.get()).sha256() == before
    assert call_terms.projected_prices(auction, "3") == {date(2027, 2, 1): 81}
    with pytest.raises(IntegrityError), transaction.atomic():
        Call.objects.update(reason="rewritten")


def test_an_amendment_is_numbered_and_changes_only_what_it_names(market, auction):
    market.limit_exports(80)
    raise_last_price(market)
    amendment = market.amend(auction, refresh=["capacities"])
    assert (amendment.number, export_limit(auction)) == (1, [80])
    assert [
        str(change) for change in call_terms.changes(auction.calls.get(number=0).data, amendment.data)
    ] == ["Capacity for exports of GUA, north to south in 2027-02: from 100.0 MW to 80.0 MW"]
    assert market.trader.notifications.filter(body__values__reason="Nuevo estudio").exists()


@pytest.mark.parametrize(
    ("options", "cause"), [({"rules": Rules(5), "reason": " "}, "needs a reason"), ({}, "change nothing")]
)
def test_an_amendment_needs_a_reason_and_a_change(market, auction, options, cause):
    with pytest.raises(RuleError, match=cause):
        market.amend(auction, **options)


def test_the_projection_uses_no_price_from_the_month_of_the_call_or_after(market):
    market.go(date(2027, 1, 2))
    prices.store_means(actor=None, means=[prices.MonthlyMean("3", date(2026, 12, 1), Decimal(900))])
    assert call_terms.terms_of(market.draft().draft.data).prices["3"] == {"2027-02": 81}


def test_an_approver_publishes_the_very_draft_that_they_read(market):
    read = market.draft().draft
    with pytest.raises(PermissionDenied):
        calls.publish_call(actor=market.analyst, draft=read)
    call_drafts.prepare_call(
        actor=market.analyst, auction=read.auction, choices=call_drafts.Choices(Rules(9))
    )
    with pytest.raises(RuleError, match="has changed"):
        calls.publish_call(actor=market.approver, draft=read)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"term": "annual"}, "January or July"),
        ({"first_month": date(2026, 12, 1)}, "has not begun"),
        ({"nodes": ["1", "77"]}, "Not in the network: 77"),
        ({"nodes": ["1"]}, "two nodes"),
        ({"outages": [Outage("1-3-1", "2027-03")]}, "auction's months"),
        ({"indicative_prices": {"1": {"2030-01": Decimal(1)}}}, "no price for this network"),
    ],
)
def test_a_bad_draft_is_refused_and_leaves_nothing(market, options, cause):
    with pytest.raises(RuleError, match=cause):
        market.draft(**options)
    assert not Auction.objects.exists()


def test_a_month_has_one_auction_of_each_term(market, auction):
    with pytest.raises(RuleError, match="M2702 already exists"):
        market.draft()


def test_a_node_with_no_price_history_is_not_enabled(market):
    files = network_files(
        nodes=NODES + "5,Nuevo,230,HON,13.4,-87.4\n", lines=LINES + "4-5-1,4,5,0.01,0.1,100\n"
    )
    make_network(market.analyst, files=files, in_force_from=date(2026, 12, 1))
    with pytest.raises(RuleError, match="No price history"):
        market.draft(nodes=["1", "5"])
    assert list(call_terms.enabled_nodes(market.draft().draft.data)) == ["1", "2", "3", "4"]


def test_a_call_is_not_published_on_a_network_that_lacks_an_existing_right_s_node(market):
    market.go(date(2026, 11, 3))
    annual = market.call(date(2027, 1, 1), "annual")
    market.file(annual, 1, 30_000, path=("1", "4"))
    market.award(annual)
    shorter = network_files(
        areas="area\nGUA\nELS\n", nodes=NODES.rsplit("4,Nac")[0], lines=LINES.rsplit("3-4-1")[0]
    )
    make_network(market.analyst, files=shorter, in_force_from=date(2026, 12, 1))
    with pytest.raises(RuleError, match="A2701-0001 uses node 4"):
        market.call()


def test_an_outage_chosen_for_the_call_reaches_the_clearing(market):
    auction = market.call(rules=LOSSLESS, outages=[Outage("3-4-1", "2027-02")])
    cut_off, inland = market.file(auction, 10, 50_000, path=("1", "4")), market.file(auction, 10, 50_000)
    market.award(auction)
    assert [right.code for right in auction.rights.all()] == [inland.code] != [cut_off.code]
