"""The demo has no bank, so it offers the statement that one would send if every agent paid today."""

from django.conf import settings
from django.http import Http404
from django.http.response import HttpResponseBase

from market import clock
from market.access import SignedInRequest, allow
from market.models import STAFF
from market.views.spreadsheets import workbook
from settlement import standing
from settlement.bank_statements import STATEMENT
from settlement.standing import State


@allow(*STAFF)
def statement(request: SignedInRequest) -> HttpResponseBase:
    if not settings.DEMO_MODE:
        raise Http404
    today = clock.today()
    rows = [
        {
            "transaction": f"{today:%y%m%d}-{found.debt}",
            "value_date": min(today, found.debt.due_on),
            "amount_usd": found.unpaid_usd,
            "reference": f"Pago {found.debt}",
            "payer": found.debt.right.agent.name,
        }
        for found in standing.of_all(standing.open_debts())
        if found.state in (State.AWAITED, State.MISSED)
    ]
    return workbook(STATEMENT, rows)
