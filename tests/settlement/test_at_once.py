from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal

import time_machine
from django.db import connection
from django.utils import translation

from market.errors import RuleError
from settlement import defaults, due_work, settling
from settlement.models import Certificate, Settlement, Voucher
from tests.auctions.scenario import Market
from tests.settlement.scenario import Office


def refusals(market, act):
    """What the analyst and the approver are told when both do `act` at the same moment."""

    def attempt(actor):
        try:
            with translation.override("en"):
                act(actor)
        except RuleError as error:
            return error.messages[0]
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        return [told for told in pool.map(attempt, [market.analyst, market.approver]) if told]


def test_of_two_people_or_workers_at_the_same_moment_one_wins(committed_db):
    with time_machine.travel(0, tick=False) as traveller:
        market = Market(traveller)
        office = Office(market)
        first, second = office.invoiced()
        office.pay(first, 90_000)
        office.go(date(2027, 1, 20))
        told = refusals(market, lambda actor: defaults.confirm(actor=actor, debt=second))
        assert told == ["Right M2702-0002 is already annulled."]
        (told,) = refusals(market, lambda actor: settling.settle(actor=actor, bank_usd=Decimal(108_000)))
        assert "made settlement L-00001" in told
        office.go(date(2027, 1, 21))
        assert not refusals(market, lambda _: due_work.produce())
    assert (Settlement.objects.count(), Certificate.objects.count()) == (1, 1)
    assert sorted(map(str, Voucher.objects.all())) == ["EG-000001", "FAC-000001", "FAC-000002", "NC-000001"]
