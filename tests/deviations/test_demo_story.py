from datetime import date, timedelta

import time_machine

from deviations import holds
from deviations.models import Statement
from market import broker, clock
from mer_portal.demo import market_data
from mer_portal.demo.cast import create_cast
from mer_portal.demo.deviations_story import DeviationsStory
from mer_portal.demo.script import Script
from solver.case_tables import read_case


def test_the_story_is_whole_on_the_earliest_day_that_shows_the_shortest_month(db, settings):
    settings.DEMO_MODE = True
    now, case = clock.at(date(2027, 3, 8), 0, 5), read_case(market_data.BACKBONE)
    with time_machine.travel(now.timestamp(), tick=False), broker.muted():
        clock.move_to(now - timedelta(days=90))
        cast, script = create_cast(case), Script(now)
        market_data.load_network(cast, case)
        DeviationsStory(script, cast).plan()
        script.play()
        found = holds.find(reader=cast.operators["GUA"], month=date(2027, 3, 1))

    assert list(map(str, Statement.objects.all())) == [
        "DES-2027-02-v1",
        "DES-2027-02-v2",
        "DES-2027-03-06-v1",
    ]
    month = Statement.objects.get(code="DES-2027-02", version=2).conciliation
    assert (month.held_count, len(month.totals)) == (0, 6)
    assert month.days.get(day=date(2027, 2, 9)).fault_periods == [14, 15]
    assert [item.kind for item in found.holds] == ["duplicate_schedule", "no_price"]
