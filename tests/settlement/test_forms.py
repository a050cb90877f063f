"""Every form and button of the collection, posted as a browser would."""

from datetime import date

from django.contrib.messages import ERROR
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import resolve

from settlement import parameters, urls
from settlement.models import Certificate, Debt, Dter, Payment, Rate, Settlement, Voucher
from tests.auctions.scenario import scan
from tests.settlement.scenario import state


def takes_a_post(view):
    """By its names: a view that acts calls one of the helpers that show an act's outcome."""
    while hasattr(view, "__wrapped__"):
        view = view.__wrapped__
    return bool({"form_page", "outcome_shown", "errors_shown_on"} & set(view.__code__.co_names))


def test_an_annual_auction_is_collected_through_every_form_and_button(office, client):
    posted = set()

    def post(path, by=office.analyst, **data):
        client.force_login(by)
        page = client.post(path, data, follow=True)
        assert page.redirect_chain, page.context["form"].errors
        assert page.status_code == 200
        assert [str(told) for told in page.context["messages"] if told.level == ERROR] == []
        posted.add(resolve(path).url_name)

    post("/rates/account/", beneficiary="EOR", bank="Banco", account="12-3", swift="")
    rate = {"percent": "12", "days_in_year": 360, "in_force_from": "2026-01-01", "source": "RMER"}
    post("/rates/new/", kind="late_interest", **rate)
    assert (parameters.instructions().account, Rate.objects.get().percent) == ("12-3", 12)

    office.awarded("annual")
    post("/auctions/A2707/settlement/conciliation/")
    post("/auctions/A2707/settlement/invoices/")
    office.work()
    first, second = Debt.objects.order_by("right__code")

    deposit = {"kind": "cash", "issuer": "Banco", "value_usd": "990,000.00", "by": office.market.trader}
    for reference, answer in (("C1", "no"), ("C2", "yes")):
        post("/auctions/A2707/performance-guarantees/new/", reference=reference, proof=scan(), **deposit)
        guarantee = first.right.auction.guarantees.get(reference=reference, purpose="performance")
        post(f"/performance-guarantees/{guarantee}/review/", answer=answer, note="Visto")

    post("/payments/new/", reference="?", amount_usd="90,000.00", value_date="2027-06-07", bank_id="1")
    post("/payments/P-000001/assign/", debt=first.pk)
    assert state(first) == "instalments"
    rows = f"transaction,value_date,amount_usd,reference\n2,2027-06-07,5,?\n3,2027-06-07,7,{second}\n"
    post("/payments/import/", file=SimpleUploadedFile("banco.csv", rows.encode()))
    post("/payments/P-000002/refund/")
    post("/payments/P-000003/reverse/", reason="Devuelto")
    assert Payment.objects.exclude(reversed_at=None).get().amount_usd == 7

    office.go(date(2027, 6, 15))
    post(f"/collections/rights/{second.right}/default/")
    assert state(second) == "annulled"
    # The first instalment, and 10% of the rival's offer of 1,080,000.
    post("/settlements/new/", bank_usd="198,000.00")
    assert Settlement.objects.get().ledger_usd == 198_000
    post("/auctions/A2707/settlement/certificates/")
    assert Certificate.objects.get().right == first.right

    office.go(date(2027, 7, 1))
    post("/collections/produce/")
    assert Dter.objects.get().month == date(2027, 6, 1)
    office.go(date(2027, 8, 21))
    post(f"/collections/rights/{first.right}/draw/")
    assert Voucher.objects.get(kind="EG", right=first.right).amount_usd == 90_300

    own = [route for route in urls.urlpatterns if route not in urls.operation.urlpatterns]
    assert posted == {route.name for route in own if takes_a_post(route.callback)}
