from datetime import date
from types import SimpleNamespace

import pytest
import time_machine

from market import clock
from market.models import Role
from tests.deviations.scenario import Borders
from tests.market.grids import make_network
from tests.people import make_user


@pytest.fixture
def borders(db):
    with time_machine.travel(clock.at(date(2026, 12, 1), 10).timestamp(), tick=False) as traveller:
        analyst = make_user(Role.ANALYST)
        make_network(analyst, reference_node="1")

        def go(day):
            traveller.move_to(clock.at(day, 10).timestamp())

        yield Borders(SimpleNamespace(go=go, analyst=analyst, approver=make_user(Role.APPROVER)))
