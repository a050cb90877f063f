import pytest

from tests.settlement.scenario import Office


@pytest.fixture
def office(market):
    return Office(market)
