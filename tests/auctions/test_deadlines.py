"""Each deadline at its edge. 1 January 2027 is an official holiday; tests add others in each window."""

from datetime import date

import pytest

from auctions import awards, call_drafts, calls, filing, guarantees, timeline, verification
from auctions.models import PurchaseRequest
from market import holidays
from market.calendar import Calendar
from market.errors import RuleError
from market.models import Holiday
from tests.auctions.scenario import LOSSLESS

LAST_INSTANT, FIRST_INSTANT = (23, 59, 59, 999_000), (0, 0, 0, 0)


def january(day):
    return date(2027, 1, day)


def add_holiday(market, day):
    holidays.add_holiday(actor=market.analyst, day=day, name="Asueto")


def step(auction, key):
    auction.refresh_from_db()
    return [found for found in timeline.steps(auction, Calendar.load()) if found.key == key][-1]


def assert_turns_late_after(market, auction, key, day):
    market.go(day, *LAST_INSTANT)
    assert (step(auction, key).due, step(auction, key).state) == (day, "due")
    market.go(date.fromordinal(day.toordinal() + 1), *FIRST_INSTANT)
    assert step(auction, key).state == "late"


def test_the_calendar_of_an_auction_that_is_on_time(auction):
    # Business days of January: 4, 5, 6, 7, 8, 11, 12.
    assert [(s.key, s.due) for s in timeline.steps(auction, Calendar.load())] == [
        ("call", date(2026, 12, 3)),
        ("requests", january(5)),
        ("verification", january(7)),
        ("lists", january(8)),
        ("results", january(8)),
        ("challenges", january(11)),
        ("award", january(12)),
    ]


class TestCall:
    def test_it_is_due_on_the_third_business_day_across_new_year(self, market):
        assert_turns_late_after(market, market.draft(date(2027, 3, 1)), "call", january(6))

    @pytest.mark.parametrize(
        ("day", "time", "state", "closes_on"),
        [
            (january(6), LAST_INSTANT, "done", date(2027, 2, 2)),
            (january(7), FIRST_INSTANT, "done_late", date(2027, 2, 3)),
            (january(12), FIRST_INSTANT, "done_late", date(2027, 2, 8)),
        ],
    )
    def test_agents_get_back_each_business_day_that_it_is_late(self, market, day, time, state, closes_on):
        market.go(day, *time)
        auction = market.call(date(2027, 3, 1))
        assert (step(auction, "call").state, auction.closes_on) == (state, closes_on)

    def test_it_is_refused_once_the_window_would_run_into_the_rights(self, market):
        draft = market.draft().draft
        market.go(january(20))
        with pytest.raises(RuleError, match="too late"):
            calls.publish_call(actor=market.approver, draft=draft)


class TestRequests:
    @pytest.mark.parametrize(
        ("day", "time", "status"), [(5, LAST_INSTANT, "filed"), (6, FIRST_INSTANT, "late")]
    )
    def test_filing(self, market, auction, day, time, status):
        offer = market.offer(auction)
        market.go(january(day), *time)
        receipt = market.send(auction, offer)
        assert (receipt.request.status, receipt.is_late) == (status, status == "late")

    @pytest.mark.parametrize(("day", "time", "mw"), [(5, LAST_INSTANT, 30), (6, FIRST_INSTANT, 60)])
    def test_replacing(self, market, auction, day, time, mw):
        purchase, offer = market.file(auction, 60), market.offer(auction, 30)
        market.go(january(day), *time)
        filing.replace_request(actor=market.trader, purchase=purchase, offer=offer, key="again")
        purchase.refresh_from_db()
        assert (purchase.mw, purchase.status, purchase.receipts.count()) == (mw, "filed", 2)

    def test_withdrawing_and_lodging(self, market, auction):
        first, second = market.file(auction), market.file(auction)
        market.go(january(5), *LAST_INSTANT)
        filing.withdraw_request(actor=market.trader, purchase=first, key="one")
        spare = market.guarantee(auction, 10)
        market.go(january(6), *FIRST_INSTANT)
        with pytest.raises(RuleError, match="closed"):
            filing.withdraw_request(actor=market.trader, purchase=second, key="two")
        with pytest.raises(RuleError, match="closed"):
            market.guarantee(auction, 10)
        with pytest.raises(RuleError, match="closed"):
            guarantees.withdraw(actor=market.trader, guarantee=spare)
        assert list(PurchaseRequest.objects.values_list("status", flat=True)) == ["withdrawn", "filed"]

    def test_the_seal_lifts_as_the_window_closes(self, market, auction, client):
        purchase = market.file(auction, 60, "123456.75")
        for day, time, is_shown in ((5, LAST_INSTANT, False), (6, FIRST_INSTANT, True)):
            market.go(january(day), *time)
            client.force_login(market.analyst)
            assert ("123,456.75" in client.get(purchase.get_absolute_url()).text) == is_shown

    def test_a_new_holiday_lengthens_the_window_and_its_removal_does_not_shorten_it(self, market, auction):
        add_holiday(market, january(4))
        assert step(auction, "requests").due == january(6)
        for day in (january(4), january(1)):
            holidays.remove_holiday(actor=market.analyst, holiday=Holiday.objects.get(date=day))
        add_holiday(market, january(20))
        assert step(auction, "requests").due == january(6)

    def test_a_holiday_does_not_reopen_a_closed_window(self, market, auction):
        market.go(january(6))
        add_holiday(market, january(6))
        assert step(auction, "requests").state == "done"

    def test_staff_can_extend_the_window_but_never_shorten_or_reopen_it(self, market, auction):
        with pytest.raises(RuleError, match="later day"):
            market.amend(auction, extends_to=january(4))
        market.amend(auction, extends_to=january(7))
        assert auction.closes_on == january(7)
        waiting = call_drafts.prepare_amendment(
            actor=market.analyst,
            auction=auction,
            choices=call_drafts.Choices(LOSSLESS),
            reason="Más",
            extends_to=january(12),
        )
        market.go(january(8), *FIRST_INSTANT)
        with pytest.raises(RuleError, match="After the close"):
            calls.publish_call(actor=market.approver, draft=waiting)

    def test_an_amendment_on_the_last_day_gives_one_more(self, market, auction):
        market.go(january(5))
        add_holiday(market, january(6))
        market.limit_exports(80)
        market.amend(auction, refresh=["capacities"])
        assert auction.closes_on == january(7)


class TestStaffSteps:
    @pytest.fixture(autouse=True)
    def with_a_holiday_on_thursday(self, market, auction):
        self.purchase = market.file(auction)
        add_holiday(market, january(7))

    def test_verification_cannot_start_before_the_close(self, market, auction):
        market.go(january(5), *LAST_INSTANT)
        with pytest.raises(RuleError, match="has closed"):
            verification.accept_all_that_pass(actor=market.analyst, auction=auction)

    def test_verification_has_two_business_days(self, market, auction):
        assert_turns_late_after(market, auction, "verification", january(8))
        market.verify(auction)
        assert step(auction, "verification").state == "done_late"

    def test_the_lists_have_one_more(self, market, auction):
        market.verify(auction)
        assert_turns_late_after(market, auction, "lists", january(11))

    def test_the_results_are_due_with_the_lists_and_pass_to_the_approver_once_cleared(self, market, auction):
        market.list(auction)
        assert step(auction, "results").role == "analyst"
        market.clear(auction)
        assert step(auction, "results").role == "approver"
        assert_turns_late_after(market, auction, "results", january(11))


class TestChallenges:
    @pytest.fixture(autouse=True)
    def published_late_on_a_friday_before_a_holiday(self, market, auction):
        self.purchase = market.file(auction)
        add_holiday(market, january(18))
        market.go(january(15), 17)
        market.publish(auction)

    def test_the_window_counts_from_the_real_publication(self, market, auction):
        assert step(auction, "results").state == "done_late"
        market.go(january(19), *LAST_INSTANT)
        assert market.challenge(auction).status == "open"
        market.go(january(20), *FIRST_INSTANT)
        with pytest.raises(RuleError, match="closed at the end of 19/01/2027"):
            market.challenge(auction, statement="Otra")

    def test_a_new_holiday_lengthens_it(self, market, auction):
        add_holiday(market, january(19))
        assert step(auction, "challenges").due == january(20)

    def test_the_final_award_waits_for_its_last_instant_and_is_due_a_business_day_later(
        self, market, auction
    ):
        add_holiday(market, january(20))
        market.go(january(19), *LAST_INSTANT)
        with pytest.raises(RuleError, match="Challenges are open"):
            awards.award(actor=market.approver, auction=auction)
        market.go(january(20), *FIRST_INSTANT)
        assert not awards.obstacles(auction)
        assert_turns_late_after(market, auction, "award", january(21))

    def test_a_ruling_is_due_a_business_day_after_the_window(self, market, auction):
        market.challenge(auction)
        add_holiday(market, january(20))
        assert_turns_late_after(market, auction, "ruling", january(21))
        assert step(auction, "award").state == "upcoming"

    def test_the_new_run_is_due_the_business_day_after_the_ruling_and_opens_its_own_window(
        self, market, auction
    ):
        challenge = market.challenge(auction, self.purchase)
        add_holiday(market, january(21))
        market.go(january(20))
        market.rule(challenge, is_upheld=True)
        assert_turns_late_after(market, auction, "results", january(22))
        market.correct(challenge, mw=50)
        market.go(january(25))
        assert market.publish(auction).challenges_close_on == january(26)


def test_an_amendment_cannot_carry_the_window_into_the_rights(market, auction):
    market.amend(auction, extends_to=january(29))
    market.go(january(29))
    market.limit_exports(80)
    with pytest.raises(RuleError, match="too late"):
        market.amend(auction, refresh=["capacities"])


def test_an_extension_to_a_day_that_has_become_a_holiday_ends_on_the_next(market, auction):
    waiting = call_drafts.prepare_amendment(
        actor=market.analyst,
        auction=auction,
        choices=call_drafts.Choices(LOSSLESS),
        reason="Más",
        extends_to=january(12),
    )
    add_holiday(market, january(12))
    assert calls.publish_call(actor=market.approver, draft=waiting).auction.closes_on == january(13)
