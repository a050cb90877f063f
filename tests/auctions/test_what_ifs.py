from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from auctions import runs, what_ifs
from auctions.limits import LimitChange
from auctions.models import PurchaseRequest, Run, WhatIf
from auctions.results import result_in
from market import jobs
from market.errors import RuleError
from market.models import AuditEvent
from solver import proof
from solver.proof import Check, Verdict
from tables.messages import Message
from tests.auctions.test_results import file_three_bids


@pytest.fixture
def run(market, auction):
    file_three_bids(market, auction)
    return market.publish(auction)


def try_bid(actor, run, **fields):
    bid = {"kind": "DF", "injection_node": "1", "withdrawal_node": "3", "mw": Decimal(10)}
    return what_ifs.try_bid(actor=actor, run=run, **bid | {"amount_usd": Decimal(30_000)} | fields)


def answered(what_if):
    jobs.run(what_if.job_id)
    what_if.refresh_from_db()
    return {a.bid[-5:]: (a.mw, a.payment_usd) for a in result_in(what_if.result).months[0].awards}


def test_a_dearer_bid_takes_the_room_of_the_marginal_one(market, run):
    awards = answered(try_bid(market.rival, run, instead_of="M2702-0003"))
    assert awards == {"-0001": (60, 90_000), "-0002": (30, 45_000), "TRIAL": (10, 15_000)}


def test_the_page_of_a_tried_bid_says_why_and_that_it_is_unofficial(market, run, client):
    client.force_login(market.rival)
    what_if = try_bid(market.rival, run, instead_of="M2702-0003")
    answered(what_if)
    text = client.get(what_if.get_absolute_url(), headers={"accept-language": "en"}).text
    assert "Unofficial simulation" in text and "won all its 10.000 MW" in text and "-15,000.00" in text


def test_a_higher_limit_is_compared_by_bid_and_in_total(market, run, client):
    """With 125 MW the third bid is marginal, so every MW costs 1,000."""
    client.force_login(market.regulator)
    form = {"limit": "export:north_south:GUA", "limit_mw": "125", "pricing": "reduced_cost"}
    address = client.post(reverse("auctions:what_ifs", args=["M2702", 1]), form).url
    jobs.run(WhatIf.objects.get().job_id)
    context = client.get(address).context
    changes = [(shift.bid.bid[-1], shift.mw.change, shift.payment_usd.change) for shift in context["page"]]
    assert changes == [("1", 0, -30_000), ("3", 5, 5_000), ("2", 20, 0)]
    assert (context["total_mw"].change, context["total_usd"].change) == (25, -25_000)


def test_a_line_limit_changes_one_direction_only(market, run):
    """Two thirds of what goes from node 1 to node 3 takes the direct line."""
    forward, reverse = (LimitChange("line", "1-3-1", direction, 30) for direction in ("forward", "reverse"))
    assert answered(what_ifs.rerun(actor=market.analyst, run=run, changes=[forward]))["-0001"][0] == 45
    assert answered(what_ifs.rerun(actor=market.analyst, run=run, changes=[reverse]))["-0001"][0] == 60


def test_nothing_official_or_sealed_is_touched(market, run):
    market.file(market.call(date(2027, 3, 1)), 100, 900_000)

    def official():
        return [list(model.objects.values()) for model in (Run, PurchaseRequest, AuditEvent)]

    before = official()
    assert set(answered(try_bid(market.trader, run))) == {"-0001", "-0002", "-0003", "TRIAL"}
    answered(what_ifs.rerun(actor=market.analyst, run=run, pricing="nodal"))
    assert official() == before and runs.is_current(run)


def test_the_other_pricing_rule_is_the_one_cleared(market, run):
    """Nodal prices leave (4.1) out, and no other limit binds."""
    awards = answered(what_ifs.rerun(actor=market.analyst, run=run, pricing="nodal"))
    assert awards == {"-0001": (60, 0), "-0002": (40, 0), "-0003": (0, 0)}


def test_a_user_may_have_three_waiting(market, run):
    waiting = [try_bid(market.trader, run) for _ in range(3)]
    with pytest.raises(RuleError, match="3 simulations waiting"):
        try_bid(market.trader, run)
    try_bid(market.rival, run)
    answered(waiting[0])
    try_bid(market.trader, run)


def test_bad_questions_are_refused(market, run):
    for fields in (
        {"instead_of": "M2702-0002"},
        {"injection_node": "9"},
        {"injection_node": "3"},
        {"mw": Decimal(0)},
    ):
        with pytest.raises(RuleError):
            try_bid(market.trader, run, **fields)
    for changes in (
        [],
        [LimitChange("line", "9-9-1", "forward", 5)],
        [LimitChange("line", "1-3-1", "forward", 5, "2027-02")],
        [LimitChange("export", "GUA", "north_south", 5, "2027-03")],
        [LimitChange("export", "GUA", "north_south", float("nan"))],
    ):
        with pytest.raises(RuleError):
            what_ifs.rerun(actor=market.analyst, run=run, pricing="reduced_cost", changes=changes)
    with pytest.raises(PermissionDenied):
        what_ifs.rerun(actor=market.trader, run=run, pricing="nodal")
    assert not WhatIf.objects.exists()


def test_no_bid_is_tried_against_unpublished_results(market, auction):
    market.file(auction)
    market.list(auction)
    with pytest.raises(RuleError, match="only against published"):
        try_bid(market.trader, market.clear(auction))


def test_an_unproven_answer_is_not_kept(market, run, monkeypatch):
    what_if = try_bid(market.trader, run)
    monkeypatch.setattr(proof, "check", lambda *_: Verdict((Check("payments", (Message("Wrong"),)),), {}))
    jobs.run(what_if.job_id)
    what_if.refresh_from_db()
    assert what_if.result is None and what_if.job.status == "failed"
