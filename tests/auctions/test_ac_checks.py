"""The spur from node 3 to node 4 carries 100 MW. Filled in DC, its 1% of losses overload it in AC."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils.html import escape
from pypdf import PdfReader

from auctions import ac_checks, call_terms, cuts, existing_rights, limits, runs, snapshots, tightenings
from auctions.limits import LimitChange
from auctions.models import RightMonth, Run
from auctions.results import case_of, result_of
from market import clock, documents, jobs
from market.errors import RuleError
from market.models import Role
from solver import proof
from solver.bundle import read_bundle
from solver.case import Group
from solver.proof import Cut
from tests.people import make_user

BID = "M2702-0001"


def fill_the_spur(market, auction):
    """100 of 150 MW win, at 3,000 each."""
    market.file(auction, 150, 450_000 * len(auction.months), path=("3", "4"))
    market.list(auction)
    return market.clear(auction)


@pytest.fixture
def run(market, auction):
    return fill_the_spur(market, auction)


def cut(market, run, wanted, by=None):
    derived = cuts.cut_awards(actor=by or market.analyst, run=run, cuts=wanted, reason="Sobrecarga")
    jobs.run(derived.job_id)
    return Run.objects.get(pk=derived.pk)


def figures(run):
    award = result_of(run).months[0].awards[0]
    return award.mw, award.payment_usd


def tighten(market, auction, mw, by=None):
    change = LimitChange("line", "3-4-1", "forward", mw)
    return tightenings.tighten(actor=by or market.analyst, auction=auction, change=change, reason="Margen")


def test_the_suggested_cut_clears_an_overload(load_flow, market, run, client):
    spur = next(line for line in ac_checks.verifications_of(run)["2027-02"].lines if line.name == "3-4-1")
    assert run.ac_verdict == "cut" and spur.dc_mw == pytest.approx(100) and 100.8 < spur.ac_mw < 101.3
    with pytest.raises(RuleError, match="found violations"):
        runs.publish_run(actor=market.approver, run=run, waiver=" ")

    client.force_login(market.analyst)
    assert "?suggested" in client.get(reverse("auctions:run_ac", args=["M2702", 1])).text
    client.post(reverse("auctions:cut_awards", args=["M2702", 1]) + "?suggested", {"reason": "Sobrecarga"})
    jobs.run(Run.objects.get(number=2).job_id)
    derived = Run.objects.get(number=2)
    mw, payment = figures(derived)
    assert derived.ac_verdict == "passed" and 98.7 < mw < 99.2 and payment == 3000 * mw
    assert figures(run) == (100, 300_000)
    runs.publish_run(actor=market.approver, run=derived)


def test_a_tightened_run_is_verified_against_the_calls_limit(load_flow, market, auction, run, client):
    tighten(market, auction, 95)
    assert not runs.is_current(run)
    again = market.clear(auction)
    assert figures(again) == (95, 285_000) and again.ac_verdict == "passed"
    runs.publish_run(actor=market.approver, run=again)
    text = client.get(again.get_absolute_url(), headers={"accept-language": "en"}).text
    assert "95.000 MW" in text and "from the call's 100.000 MW" in text and "Margen" in text


def test_an_overload_leads_to_its_own_limit(load_flow, market, run, client):
    client.force_login(market.analyst)
    address = reverse("auctions:tighten", args=["M2702"]) + "?limit=line:forward:&line=3-4-1"
    assert escape(address) in client.get(reverse("auctions:run_ac", args=["M2702", 1])).text
    page = client.get(address, headers={"accept-language": "en"}).text
    assert 'value="line:forward:" selected' in page and 'value="3-4-1" list' in page
    assert "Line 3-4-1 carries 101." in page


def test_a_run_cut_by_ten_percent_is_offered_no_further_cut(load_flow, market, run, monkeypatch):
    """Verified against 88 MW, the 90 MW that are left are still about 3% too many."""
    called = call_terms.case_without_rights
    lower = LimitChange("line", "3-4-1", "forward", 88)
    derived = cuts.cut_awards(actor=market.analyst, run=run, cuts=[Cut("2027-02", BID, 10)], reason="AC")
    monkeypatch.setattr(call_terms, "case_without_rights", lambda *args: limits.changed(called(*args), lower))
    jobs.run(derived.job_id)
    derived.refresh_from_db()
    assert (derived.ac_verdict, cuts.suggested(derived)) == ("tighten", [])


def test_an_earlier_run_points_to_the_one_that_replaced_it(market, run, client):
    derived = cut(market, run, [Cut("2027-02", BID, 1)])
    client.force_login(market.analyst)
    assert client.get(run.get_absolute_url()).context["later_run"] == derived
    assert "later_run" not in client.get(derived.get_absolute_url()).context


def test_violations_are_published_with_a_public_reason(load_flow, market, run, client):
    client.force_login(market.approver)
    client.post(reverse("auctions:publish_run", args=["M2702", 1]), {"waiver": "Estudio <propio>"})
    client.logout()
    assert "Estudio &lt;propio&gt;" in client.get(run.get_absolute_url()).text


@pytest.mark.parametrize("verdict", ["", "cut", "tighten"])
def test_neither_the_rule_nor_the_database_publishes_without_the_verification(market, run, verdict):
    Run.objects.update(ac_verdict=verdict)
    with pytest.raises(RuleError, match="complementary verification"):
        runs.publish_run(actor=market.approver, run=run)
    with pytest.raises(IntegrityError), transaction.atomic():
        Run.objects.update(published_at=clock.now(), challenges_close_on=clock.today())


def test_a_cut_reaches_the_certificate_the_award_and_later_auctions(market):
    annual, monthly = market.call(date(2027, 7, 1), "annual"), market.call(date(2027, 7, 1))
    first = fill_the_spur(market, annual)
    derived = cut(market, first, [Cut("2027-07", case_of(first).bids[0].bid, Decimal("7.5"))])
    bundle = read_bundle(("run.zip", documents.read(derived.bundle)))
    assert proof.check(bundle.case, bundle.result, bundle.certificate).passed
    assert [(c.percent, c.uncut_mw) for c in bundle.certificate.cuts] == [(Decimal("7.5"), 100)]

    runs.publish_run(actor=market.approver, run=derived)
    assert [right.mw for right in existing_rights.rights_for(monthly)] == [Decimal("92.5")]
    annual.refresh_from_db()
    market.award(annual)
    assert list(RightMonth.objects.values_list("mw", "payment_usd")[:2]) == [
        (Decimal("92.5"), 277_500),
        (100, 300_000),
    ]
    assert [right.mw for right in existing_rights.rights_for(monthly)] == [Decimal("92.5")]
    text = "".join(
        page.extract_text() for page in PdfReader(BytesIO(documents.read(annual.award_document))).pages
    )
    assert "92.500" in text and "277,500.00" in text and "Sobrecarga" in text


def test_cuts_never_compound_past_ten_percent(market, run):
    second = cut(market, run, [Cut("2027-02", BID, Decimal(8))])
    third = cut(market, second, [Cut("2027-02", BID, Decimal(10))])
    assert figures(third) == (90, 270_000)
    for wanted in (
        Cut("2027-02", BID, Decimal("10.01")),
        Cut("2027-02", BID, Decimal(10)),
        Cut("2027-03", BID, 1),
    ):
        with pytest.raises(RuleError):
            cut(market, third, [wanted])
    with pytest.raises(RuleError, match="superseded"):
        cut(market, second, [Cut("2027-02", BID, Decimal(1))])
    assert figures(cut(market, third, [Cut("2027-02", BID, Decimal(0))])) == (100, 300_000)


def test_whoever_started_cut_or_tightened_does_not_publish(market, auction, run):
    tightener, starter, cutter = (make_user(Role.APPROVER) for _ in range(3))
    tighten(market, auction, 95, by=tightener)
    derived = cut(market, market.clear(auction, by=starter), [Cut("2027-02", BID, Decimal(1))], by=cutter)
    for approver in (tightener, starter, cutter):
        with pytest.raises(RuleError, match="another approver"):
            runs.publish_run(actor=approver, run=derived)
    runs.publish_run(actor=market.approver, run=derived)
    with pytest.raises(RuleError, match="already published"):
        cut(market, derived, [Cut("2027-02", BID, Decimal(2))])


def test_a_cut_that_would_break_a_limit_fails_and_leaves_the_first_run_standing(market, auction):
    """The counterflow of 50 MW is what lets 150 MW through the spur."""
    market.file(auction, 50, 50_000, kind="DFPP", path=("4", "3"))
    market.file(auction, 150, 450_000, by=market.rival, kind="DFPP", path=("3", "4"))
    market.list(auction)
    run = market.clear(auction)
    derived = cut(market, run, [Cut("2027-02", BID, Decimal(10))])
    assert derived.job.status == "failed" and not derived.is_proven
    runs.publish_run(actor=market.approver, run=run)


def test_a_limit_only_goes_down_and_is_lifted_only_before_publication(market, auction, run):
    with pytest.raises(RuleError, match="only go down"):
        tighten(market, auction, 100)
    tightenings.lift(actor=market.analyst, tightening=tighten(market, auction, 90))
    assert runs.is_current(run)
    kept = tighten(market, auction, 95)
    market.publish(auction)
    with pytest.raises(RuleError, match="published results stand"):
        tightenings.lift(actor=market.analyst, tightening=kept)
    with pytest.raises(RuleError, match="published results stand"):
        tighten(market, auction, 80)


def test_lowering_every_month_leaves_a_month_that_is_already_lower(market):
    case = snapshots.current_case(market.call(date(2027, 7, 1), "annual"))
    case = replace(case, groups=(Group("G", 80), Group("G", 20, "2027-08")))
    change = LimitChange("group", "G", "forward", 50)
    assert list(limits.values_before(limits.lowered(case, change), change).values()) == [50, 20, *[50] * 10]


def test_staff_cut_and_tighten_from_the_forms(market, auction, run, client):
    client.force_login(market.analyst)
    address, form = reverse("auctions:cut_awards", args=["M2702", 1]), {"percent": "2.5", "reason": "Estudio"}
    assert (
        "M2702-0009" in client.post(address, form | {"bids": "m2702-0009"}).context["form"].errors["bids"][0]
    )
    client.post(address, form | {"bids": "m2702-0001,"})
    jobs.run(Run.objects.get(number=2).job_id)
    assert figures(Run.objects.get(number=2)) == (Decimal("97.5"), 292_500)
    page = client.get(reverse("auctions:run_bid", args=["M2702", 2, BID]), headers={"accept-language": "en"})
    assert "won 100.000 of its 150.000 MW" in page.text and "from 100.000 to 97.500 MW" in page.text

    form = {"limit": "line:forward:", "line": "3-4-1", "limit_mw": "80", "reason": "Margen"}
    client.post(reverse("auctions:tighten", args=["M2702"]), form)
    assert figures(market.clear(auction)) == (80, 240_000)
