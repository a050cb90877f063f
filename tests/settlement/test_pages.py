from django.db import connection
from django.test.utils import CaptureQueriesContext

from settlement.models import Payment, Rate, Voucher

PAGES = [
    "/collections/",
    "/payments/",
    "/billing/",
    "/ledger/",
    "/collections/agents/1CUNO/",
    "/auctions/M2702/settlement/",
]


def queries(client, page):
    with CaptureQueriesContext(connection) as captured:
        assert client.get(page).status_code == 200
    return len(captured)


def test_a_page_makes_no_more_queries_for_more_rows(office, client):
    first, second = office.invoiced()
    client.force_login(office.analyst)
    office.pay(first, 90_001)
    before = [queries(client, page) for page in PAGES]
    for reference in (first, first, second, "?"):
        office.pay(reference, 5)
    assert [queries(client, page) for page in PAGES] == before


def test_staff_mend_a_payment_and_enter_a_rate_through_the_forms(office, client):
    first, _ = office.invoiced()
    client.force_login(office.analyst)
    typed = {"reference": "<b>sin</b>", "amount_usd": "90,500.00", "value_date": "2027-01-13", "bank_id": "1"}
    refused = client.post("/payments/new/", typed, headers={"accept-language": "en"})
    assert "cannot be in the future" in refused.text
    page = client.post("/payments/new/", typed | {"value_date": "2027-01-12"}, follow=True)
    assert "&lt;b&gt;sin" in page.text
    client.post("/payments/P-000001/assign/", {"debt": first.pk})
    client.post("/payments/P-000001/refund/")
    assert Voucher.objects.get(kind="DP").amount_usd == 500
    client.post("/payments/P-000001/reverse/", {"reason": "Error"})
    assert Payment.objects.get().reversed_at is None

    rate = {
        "kind": "yield",
        "percent": "101",
        "days_in_year": 360,
        "in_force_from": "2027-01-01",
        "source": "x",
    }
    client.post("/rates/new/", rate)
    client.post("/rates/new/", rate | {"percent": "2.5"})
    assert Rate.objects.get().percent == 2.5
