from datetime import date, timedelta
from types import SimpleNamespace

import time_machine

from deviations.models import RecomputedWeek
from deviations.rules_2002 import records
from market import broker, clock
from mer_portal.demo.rules_2002_story import Rules2002Story
from mer_portal.demo.script import Script
from solver.rules_2002.borders import Rule
from solver.rules_2002.conciliation import Concept
from solver.rules_2002.system import AREAS


def test_the_demos_week_is_whole_and_has_every_rule_of_anexo_g(analyst, settings):
    settings.DEMO_MODE = True
    now = clock.at(date(2031, 1, 1), 0, 5)
    with time_machine.travel(now.timestamp(), tick=False), broker.muted():
        clock.move_to(now - timedelta(days=9))
        script = Script(now)
        Rules2002Story(script, SimpleNamespace(analyst=analyst)).plan()
        script.play()

    periods = records.periods_of(RecomputedWeek.objects.exclude(shared_at=None).get(), areas=AREAS)
    assert len(periods) == 168 and all(period["compared"] for period in periods)
    assert {border["rule"] for period in periods for border in period["borders"]} == set(Rule)
    assert {item["concept"] for period in periods for item in period["items"]} == set(Concept)
