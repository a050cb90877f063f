"""Fills an empty database with a past annual auction, three past monthly ones and one that is open today."""

import random
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from auctions import deadlines
from auctions.models import Term
from auctions.register import punctuality
from market import broker, clock
from market.calendar import Calendar, add_months, load_official_holidays
from market.models import Notification
from market.money import to_cents
from mer_portal.demo import market_data
from mer_portal.demo.auction_story import AuctionStory
from mer_portal.demo.cast import Cast, create_cast
from mer_portal.demo.criteria_story import CriteriaStory
from mer_portal.demo.deviations_story import DeviationsStory
from mer_portal.demo.operation_story import OperationStory
from mer_portal.demo.rules_2002_story import WEEK_STARTS, Rules2002Story
from mer_portal.demo.script import Script
from mer_portal.demo.settlement_story import SettlementStory
from solver import Case
from solver.case import Bid
from solver.case_tables import read_case

PAST_MONTHLY_AUCTIONS = 3
LAST_BUSINESS_DAY_OF_A_STORY = 9


@transaction.atomic
def seed() -> None:
    now = timezone.localtime()
    load_official_holidays(range(now.year - 2, now.year + 3))
    calendar, case, script = Calendar.load(), read_case(market_data.BACKBONE), Script(now)
    finished = _latest_finished_month(now.date(), calendar)
    # The annual auction goes before the monthly ones, so that it has some instalments behind it.
    before = add_months(finished, -PAST_MONTHLY_AUCTIONS)
    annual = add_months(before, -((before.month - 1) % 6))
    start = add_months(annual, -3)

    with broker.muted():
        clock.move_to(clock.at(WEEK_STARTS))
        cast = create_cast(case)
        CriteriaStory(script, cast).plan()
        script.play()
        clock.move_to(clock.at(calendar.business_day(start, 10), 9))
        _plan_market_data(script, cast, case, annual)
        for story in _stories(script, cast, case, calendar, annual=annual, finished=finished):
            story.plan(calendar)
        OperationStory(script, cast, case, add_months(finished, 1 - PAST_MONTHLY_AUCTIONS)).plan(calendar)
        SettlementStory(script, cast, calendar, default_month=add_months(before, 1)).plan()
        DeviationsStory(script, cast).plan()
        Rules2002Story(script, cast).plan()
        script.play()
        _come_back_to(now)
        punctuality.record()


def _latest_finished_month(today: date, calendar: Calendar) -> date:
    """The first month of validity of the latest auction whose whole story is in the past."""
    return add_months(today, 1 if today > calendar.business_day(today, LAST_BUSINESS_DAY_OF_A_STORY) else 0)


def _open_month(today: date, calendar: Calendar) -> date:
    month = add_months(today, 1)
    closes_on = deadlines.requests_close(
        month, called_on=deadlines.call_due(month, calendar), calendar=calendar
    )
    return month if today <= closes_on else add_months(month, 1)


def _plan_market_data(script: Script, cast: Cast, case: Case, annual: date) -> None:
    market_data.load_network(cast, case)
    market_data.load_capacities(cast, case, [add_months(annual, n) for n in range(12)])
    market_data.load_prices(cast, case, months_back=36)
    market_data.request_maintenance(cast, line="1124-28161-1", month=add_months(annual, 3), is_approved=True)
    month = clock.today()
    while (month := add_months(month, 1)) <= script.now.date():
        script.at(month, 7, partial(market_data.load_prices, cast, case, months_back=1))
    waiting = partial(
        market_data.request_maintenance,
        cast,
        line="1710-3183-1",
        month=add_months(month, 3),
        is_approved=False,
    )
    script.at(script.now.date() - timedelta(days=3), 11, waiting)


def _stories(
    script: Script, cast: Cast, case: Case, calendar: Calendar, *, annual: date, finished: date
) -> Iterator[AuctionStory]:
    story = partial(AuctionStory, script, cast, case)
    yield story(Term.ANNUAL, annual, [bid for bid in case.bids[::2] if bid.kind == "DF"])
    for back in reversed(range(PAST_MONTHLY_AUCTIONS)):
        month = add_months(finished, -back)
        yield story(Term.MONTHLY, month, _monthly_bids(case, month, case.bids[1::2]), is_challenged=back == 1)
    month = _open_month(script.now.date(), calendar)
    few = [
        bid for bid in case.bids if bid.bid in ("B02", "B06", "B08", "B10", "B12", "B16", "B22", "B34", "B38")
    ]
    yield story(Term.MONTHLY, month, _monthly_bids(case, month, tuple(few)), is_left_open=True)


def _monthly_bids(case: Case, month: date, bids: tuple[Bid, ...]) -> list[Bid]:
    """The case's bids for one month, each 0 to 40 % keener, in a way that the month alone decides."""
    chance = random.Random(month.toordinal())
    return [
        replace(
            bid,
            amount_usd=to_cents(
                bid.amount_usd / case.settings.months * chance.randint(100, 140) / Decimal(100)
            ),
        )
        for bid in bids
    ]


def _come_back_to(now: datetime) -> None:
    clock.move_to(max(timezone.now(), clock.now()))
    # The past sends no e-mail, and only its last few days are news.
    Notification.objects.update(emailed_at=F("created_at"))
    Notification.objects.filter(created_at__lt=now - timedelta(days=10)).update(read_at=F("created_at"))
