from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from pypdf import PdfReader

from auctions import awards, runs
from auctions.models import Right, Stage
from auctions.results import case_of
from market import documents
from market.errors import RuleError

JANUARY = date(2027, 1, 1)


def awarded(purchase):
    return [(month.mw, month.payment_usd) for month in Right.objects.get(request=purchase).months.all()]


def test_the_final_award_turns_the_published_results_into_rights(market, auction):
    keen = market.file(auction, 60, 120_000)
    marginal = market.file(auction, 60, 90_000, by=market.rival)
    loser = market.file(auction, 10, 10_000, by=market.rival)
    market.award(auction)

    # The second bid takes the last 40 of the 100 MW, and its 1,500 US$/MW is the price.
    assert awarded(keen) == [(60, 90_000)]
    assert awarded(marginal) == [(40, 60_000)]
    assert not Right.objects.filter(request=loser).exists()
    assert auction.stage == Stage.FINAL
    text = PdfReader(BytesIO(documents.read(auction.award_document))).pages[0].extract_text()
    assert "Asignación definitiva" in text and "150,000.00" in text and loser.code in text


def test_only_guarantees_of_requests_that_owe_something_stay_held(market, auction):
    payer = market.file(auction, 100, 200_000)
    loser = market.file(auction, 10, 10_000, by=market.rival)
    market.file(auction, 10, 15_000, by=market.rival)
    free = market.file(auction, 5, 100, kind="DFPP", path=("3", "1"))
    market.award(auction)

    for purchase in (payer, loser, free):
        purchase.refresh_from_db()
    assert awarded(free) == [(5, 0)]
    assert payer.guarantee.released_at is None
    assert loser.guarantee.released_at and free.guarantee.released_at


def test_an_auction_with_no_requests_reaches_its_end(market, auction):
    market.award(auction)
    assert auction.stage == Stage.FINAL and not Right.objects.exists()


def test_a_second_award_is_refused(market, auction):
    market.file(auction)
    market.award(auction)
    with pytest.raises(RuleError, match="already published"):
        awards.award(actor=market.approver, auction=auction)
    assert Right.objects.count() == 1


def test_an_annual_award_leaves_less_room_in_a_later_monthly_auction(market):
    market.go(date(2026, 11, 3))
    annual = market.call(JANUARY, "annual")
    held = market.file(annual, 70, 1_200_000)
    market.go(date(2026, 12, 1))
    monthly = market.call()
    market.award(annual)
    later = market.file(monthly, 60, 120_000, by=market.rival)
    market.award(monthly)

    assert awarded(held) == [(70, 0)] * 12
    assert awarded(later) == [(30, 60_000)]


class TestAnnualAndMonthlyInOneMonth:
    @pytest.fixture(autouse=True)
    def both(self, market):
        market.go(date(2026, 11, 3))
        self.annual, self.monthly = market.call(JANUARY, "annual"), market.call(JANUARY)
        self.held = market.file(self.annual, 70, 1_200_000)
        self.later = market.file(self.monthly, 60, 120_000, by=market.rival)
        market.list(self.monthly)

    def test_the_monthly_run_waits_for_the_annual_results(self, market):
        with pytest.raises(RuleError, match="A2701 goes first"):
            market.clear(self.monthly)

    def test_preliminary_annual_awards_already_count(self, market):
        market.publish(self.annual)
        run = market.publish(self.monthly)
        assert [(right.right, right.mw, right.month) for right in case_of(run).rights] == [
            (self.held.code, 70, "2027-01")
        ]

        with pytest.raises(RuleError, match="A2701 goes first"):
            market.award(self.monthly)
        market.award(self.annual)
        market.award(self.monthly)
        assert awarded(self.later) == [(30, 60_000)]

    def test_the_monthly_auction_runs_again_if_the_annual_awards_change(self, market):
        market.publish(self.annual)
        market.publish(self.monthly)
        challenge = market.challenge(self.annual, self.held)
        market.rule(challenge, is_upheld=True)
        market.correct(challenge, mw=Decimal(50))
        market.publish(self.annual)
        market.award(self.annual)

        assert runs.needs_new_run(self.monthly)
        with pytest.raises(RuleError, match="existing rights have changed"):
            market.award(self.monthly)
        market.publish(self.monthly)
        market.award(self.monthly)
        assert awarded(self.later) == [(50, 100_000)]
