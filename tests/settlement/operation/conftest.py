import pytest

from tests.settlement.operation.scenario import Operation


@pytest.fixture
def operation(market):
    """1 March 2027, with a right in force in February and nothing imported."""
    return Operation(market)


@pytest.fixture
def imported(operation):
    operation.tie_owners()
    operation.import_month()
    return operation
