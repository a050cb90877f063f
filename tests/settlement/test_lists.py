from collections import Counter
from decimal import Decimal

from market import clock
from settlement.models import Debt
from tests.market.test_listing import exported


def test_the_lists_of_money_sort_search_and_export(office, client):
    office.awarded("annual")
    client.force_login(office.analyst)
    for step in ("conciliation", "invoices"):
        client.post(f"/auctions/A2707/settlement/{step}/")
    debt = Debt.objects.earliest("right__code")
    paid = {"reference": "sin número", "amount_usd": "7.50", "value_date": clock.today(), "bank_id": "1"}
    client.post("/payments/new/", paid)

    account = f"/collections/agents/{debt.right.agent.code}/"
    for address in ("/billing/", "/payments/", "/settlements/", "/firm-contracts/", account):
        for column in client.get(address).context["listing"].columns:
            assert client.get(address, {"sort": f"-{column.key}", "export": "xlsx"}).status_code == 200

    assert [row["Document"] for row in exported(client, "/billing/", q=debt.right.code)] == [
        debt.invoice.code
    ]
    assert [row["Not applied, US$"] for row in exported(client, "/payments/", q="número")] == ["7.50"]
    assert Decimal(exported(client, account)[0]["Balance, US$"]) == debt.invoice.amount_usd
    totals = Counter()
    for row in exported(client, "/ledger/"):
        totals[row["Entry"]] += Decimal(row["Amount, US$"])
    assert set(totals.values()) == {0}
    assert len(exported(client, "/ledger/", reference="P-000001")) == 2
