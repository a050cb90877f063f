from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction

from auctions import challenges, corrections, filing, runs, verification
from auctions.models import Challenge, Run
from auctions.results import case_of, outcomes
from market import audit, prices
from market.errors import RuleError
from market.models import Role
from tests.auctions.scenario import scan
from tests.people import make_agent, make_user


def won(run):
    return [(outcome.bid.bid[-1], outcome.most_mw) for outcome in outcomes(run)]


@pytest.fixture
def purchase(market, auction):
    """The keener of two bids for 60 MW each, with results published: it has 60 and the other 40."""
    keen = market.file(auction, 60, 120_000)
    market.file(auction, 60, 90_000, by=market.rival)
    market.publish(auction)
    return keen


def test_whoever_started_a_run_cannot_publish_it(market, auction):
    market.file(auction)
    market.list(auction)
    run = market.clear(auction, by=market.approver)
    with pytest.raises(RuleError, match="another approver"):
        runs.publish_run(actor=market.approver, run=run)
    with pytest.raises(IntegrityError), transaction.atomic():
        Run.objects.update(published_by=market.approver)
    with pytest.raises(PermissionDenied):
        runs.publish_run(actor=market.analyst, run=run)
    runs.publish_run(actor=make_user(Role.APPROVER), run=run)
    assert Run.objects.get().published_at


def test_published_results_are_not_run_again_without_cause(market, auction, purchase):
    with pytest.raises(RuleError, match="results stand"):
        market.clear(auction)


def test_only_an_applicant_challenges_and_only_about_its_own_request(market, auction, purchase):
    with pytest.raises(RuleError, match="Only an applicant"):
        market.challenge(auction, by=make_user(Role.TRADER, agent=make_agent("3CAJENO")))
    with pytest.raises(RuleError, match="which of your requests"):
        market.challenge(auction, purchase, by=market.rival)
    assert (
        market.challenge(auction, purchase) == market.challenge(auction, purchase) == Challenge.objects.get()
    )


def test_a_dismissed_challenge_holds_the_award_only_until_its_ruling(market, auction, purchase):
    challenge = market.challenge(auction, purchase)
    with pytest.raises(RuleError, match="awaits a ruling"):
        market.award(auction)
    with pytest.raises(PermissionDenied):
        challenges.rule(actor=market.analyst, challenge=challenge, is_upheld=False, reasons="No")
    market.rule(challenge, is_upheld=False)
    with pytest.raises(RuleError, match="already ruled"):
        market.rule(challenge, is_upheld=True)
    with pytest.raises(RuleError, match="Only an upheld challenge"):
        market.correct(challenge, mw=Decimal(70))
    market.award(auction)
    assert auction.runs.count() == 1 and auction.rights.count() == 2


def test_an_upheld_challenge_leads_to_a_new_run_with_only_that_error_corrected(market, auction, purchase):
    first, challenge = auction.published_run, market.challenge(auction, purchase)
    market.rule(challenge, is_upheld=True)
    market.limit_exports(5)
    with pytest.raises(RuleError, match="still to be corrected"):
        market.clear(auction)
    with pytest.raises(RuleError, match="a new run must be published"):
        market.award(auction)

    assert market.correct(challenge, mw=Decimal(70)).changes == {"mw": ["60.000", "70.000"]}
    second = market.publish(auction)
    before, after = case_of(first).table_hashes(), case_of(second).table_hashes()
    assert [table for table in before if before[table] != after[table]] == ["bids"]
    assert (won(first), won(second)) == ([("1", 60), ("2", 40)], [("1", 70), ("2", 30)])
    assert purchase.receipts.get().content["offer"]["mw"] == "60.000"
    market.award(auction)
    assert [right.months.get().mw for right in auction.rights.all()] == [70, 30]
    assert audit.first_broken_link() is None


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({}, "change nothing"),
        ({"amount_usd": Decimal(100)}, "below the minimum"),
        ({"amount_usd": Decimal(600_001)}, "only US"),
        ({"withdrawal_node": "4"}, "other nodes"),
    ],
)
def test_a_corrected_request_must_pass_every_check(market, auction, purchase, changes, cause):
    challenge = market.challenge(auction, purchase)
    market.rule(challenge, is_upheld=True)
    with pytest.raises(RuleError, match=cause):
        market.correct(challenge, **changes)
    assert runs.is_current(auction.published_run) and not challenge.corrections.exists()


def test_a_wrongly_rejected_request_comes_back_with_its_guarantee(market, auction):
    rejected = market.file(auction)
    market.verify(auction)
    verification.reject(actor=market.analyst, purchase=rejected, numeral="3.2.8", reason="Sin sello")
    verification.publish_lists(actor=market.approver, auction=auction)
    auction.refresh_from_db()
    market.publish(auction)
    challenge = market.challenge(auction, rejected)
    market.rule(challenge, is_upheld=True)
    market.correct(challenge)
    assert auction.guarantees.get().released_at is None
    assert won(market.publish(auction)) == [("1", 60)]


def test_after_the_close_the_call_is_amended_only_for_an_upheld_challenge_about_it(market, auction, purchase):
    closed_on, challenge = auction.closes_on, market.challenge(auction)
    market.limit_exports(110)
    for cause in (None, challenge):
        with pytest.raises(RuleError, match="After the close"):
            market.amend(auction, refresh=["capacities"], challenge=cause)
    market.rule(challenge, is_upheld=True)
    prices.correct_price(
        actor=market.analyst, node="3", month=date(2026, 2, 1), price=Decimal(120), reason="Error"
    )
    with pytest.raises(RuleError, match="can no longer change"):
        market.amend(auction, refresh=["capacities", "prices"], challenge=challenge)
    amendment = market.amend(auction, refresh=["capacities"], challenge=challenge)
    assert (challenge.corrections.get().amendment, auction.closes_on) == (amendment, closed_on)
    assert won(market.publish(auction)) == [("1", 60), ("2", 50)]


def test_a_run_made_before_a_further_correction_cannot_be_published(market, auction, purchase):
    challenge = market.challenge(auction, purchase)
    market.rule(challenge, is_upheld=True)
    corrections.note_correction(actor=market.analyst, challenge=challenge, note="Derechos existentes")
    stale = market.clear(auction)
    market.correct(challenge, mw=Decimal(70))
    with pytest.raises(RuleError, match="have changed since this run"):
        runs.publish_run(actor=market.approver, run=stale)


def test_a_request_sent_after_the_lists_gives_no_right_to_challenge(market, auction, purchase):
    outsider = make_user(Role.TRADER, agent=make_agent("3CAJENO"))
    market.go(auction.published_run.challenges_close_on)
    market.send(auction, filing.Offer("DFPP", "1", "3", Decimal(1), Decimal(0)), by=outsider)
    with pytest.raises(RuleError, match="Only an applicant"):
        market.challenge(auction, by=outsider)


def test_evidence_forgotten_the_first_time_is_kept_the_second(market, auction, purchase):
    market.challenge(auction)
    again = market.challenge(auction, evidence=scan())
    assert again.evidence.name == "scan.pdf"
    assert market.challenge(auction, evidence=scan()) == again


def test_a_double_click_records_a_correction_once(market, auction, purchase):
    challenge = market.challenge(auction)
    market.rule(challenge, is_upheld=True)
    for _click in range(2):
        corrections.note_correction(actor=market.analyst, challenge=challenge, note="Derecho anulado")
    assert challenge.corrections.count() == 1
