from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from market.errors import RuleError
from settlement.models import FirmContract
from settlement.operation import contracts
from tests.settlement.operation.scenario import DAYS, TENTH


def test_a_df_backs_one_contract_at_a_time_within_its_months(operation):
    market = operation.market
    contract = operation.register(" 77.0 ", last_day=TENTH)
    assert contract.code == "77"
    for refusal, terms in (
        ("already backs contract 77", {"first_day": TENTH}),
        ("no MW in force in 2027-03", {"first_day": DAYS[-1], "last_day": date(2027, 3, 1)}),
        ("cannot be before the first", {"first_day": DAYS[-1], "last_day": DAYS[-2]}),
        ("Give the contract's code", {"code": " "}),
        ("its holder's own", {"by": market.rival}),
    ):
        with pytest.raises(RuleError, match=refusal):
            operation.register(**terms)
    with pytest.raises(PermissionDenied):
        operation.register(by=market.regulator)

    contracts.end(actor=market.analyst, contract=contract, from_day=TENTH)
    assert operation.register(first_day=TENTH).first_day == TENTH
    contracts.end(actor=market.analyst, contract=contract, from_day=DAYS[0])
    assert FirmContract.objects.get().code == "CF1"


def test_a_holder_cannot_choose_once_the_prices_may_be_known(operation):
    market = operation.market
    market.go(date(2027, 2, 8))
    with pytest.raises(RuleError, match="from 10/02/2027 on"):
        operation.register(first_day=date(2027, 2, 9), by=market.trader)
    contract = operation.register(first_day=TENTH, by=market.trader)
    market.go(date(2027, 2, 9))
    with pytest.raises(RuleError, match="from 11/02/2027 on"):
        contracts.end(actor=market.trader, contract=contract, from_day=TENTH)
    with pytest.raises(RuleError, match="not in force"):
        contracts.end(actor=market.rival, contract=contract, from_day=DAYS[-1])
