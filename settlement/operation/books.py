"""A settled month in the ledger.

Rent and net CVT add up to the CVT, which the energy market collects and pays, so they are booked against it.
IVDT becomes owed to each transmission agent, and is paid as far as it has been collected.
"""

from collections.abc import Iterator

from market.calendar import month_key
from market.models import User
from settlement import ledger
from settlement.ledger import Line
from settlement.models import Account, Entry, OperatingStatement
from settlement.operation import statements


def post(*, actor: User, statement: OperatingStatement) -> None:
    """Reverse the entry of the version before, if there is one, and post this one's."""
    reference = month_key(statement.month)
    for entry in ledger.standing(kind=Entry.Kind.OPERATION, reference=reference):
        ledger.reverse(entry, actor=actor)
    ledger.post(
        key=f"operation:{reference}:{statement.version}",
        kind=Entry.Kind.OPERATION,
        reference=reference,
        lines=_lines(statement),
        actor=actor,
    )


def _lines(statement: OperatingStatement) -> Iterator[Line]:
    month = statement.month
    yield Line(Account.ENERGY_MARKET, statement.cvt_usd, month=month)
    yield Line(Account.IVDT, statement.ivdt_usd, month=month)
    for total in statements.agent_totals(statement):
        yield Line(Account.RENT, -total.rent_usd, total.agent.pk, month)
        yield Line(Account.NET_CVT, -total.net_cvt_usd, total.agent.pk, month)
        yield Line(Account.IVDT_OWED, -total.ivdt_usd, total.agent.pk, month)
