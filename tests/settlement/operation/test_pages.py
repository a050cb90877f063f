from io import BytesIO

import openpyxl
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from settlement.models import FirmContract, OperatingStatement
from tests.auctions.scenario import FEBRUARY
from tests.settlement.operation.scenario import FLOWS, PRICES, TENTH, files


def url(name, *args):
    return reverse(f"settlement:{name}", args=args)


def test_staff_take_a_month_from_files_to_hours(operation, client, django_capture_on_commit_callbacks):
    def post(address, **data):
        with django_capture_on_commit_callbacks(execute=True):
            response = client.post(address, data)
        assert response.status_code == 302, response.context["form"].errors
        return client.get(response["Location"]).text

    client.force_login(operation.market.approver)
    assert "These days have no predispatch: 1–28." in client.get(url("operating_month", FEBRUARY)).text
    assert "This field is required" in client.post(url("import_predispatch")).text
    days = {"first_day": "2027-02-01", "last_day": "2027-02-28"}
    assert "&lt;CF1&gt;" in post(
        url("register_firm_contract"), right=operation.right.pk, code="<CF1>", **days
    )
    tables = files(prices=PRICES, flows=("L1,270,170,2,0", FLOWS[1]), contracts=("<CF1>,40,40,40",))
    assert "Days saved" in post(
        url("import_predispatch"), files=[SimpleUploadedFile(*file) for file in tables]
    )
    assert "29.999" in client.get(url("predispatch_day", TENTH, 1)).text

    assert "Lines of “Norte”: no transmission agent" in post(url("settle_operating_month", FEBRUARY))
    post(url("tie_line_owner") + "?owner=Norte", agent=operation.north.pk)
    assert "Not tied" in post(url("tie_line_owner") + "?area=ELS", agent=operation.south.pk)
    month = post(url("settle_operating_month", FEBRUARY))
    assert "201,593.28" in month and "Settle the month" not in month and "no transmission agent" not in month

    statement = OperatingStatement.objects.get()
    rent, income = statement.rents.get(), statement.incomes.get(line="L1")
    assert "7,199.76" in client.get(url("right_rent", rent.pk)).text
    hours = client.get(url("right_rent_day", rent.pk, TENTH)).text
    assert hours.count("Line L1 (200.000 MW)") == hours.count("299.99") == 24
    assert client.get(url("line_income_day", income.pk, TENTH)).text.count("590.01") == 24
    assert client.get(url("operating_day", FEBRUARY, 1, TENTH)).text.count("948.50") == 24

    post(url("end_firm_contract", FirmContract.objects.get().pk), from_day="2027-02-10")
    assert "Operating month 2027-02 has changed since it was settled" in client.get("/").text
    assert "91,204.56" in post(url("settle_operating_month", FEBRUARY))
    assert "Version 1 has been superseded" in client.get(url("right_rent", rent.pk)).text


def test_a_transmission_agent_gets_its_own_lines_only(imported, client):
    statement = imported.settle()
    client.force_login(imported.transmitter)
    page = client.get(statement.get_absolute_url()).text
    assert "1TNORTE" in page and "2TSUR" not in page and "1CUNO" not in page
    assert client.get(url("line_income", statement.incomes.get(line="L1").pk)).status_code == 200
    assert client.get(url("line_income", statement.incomes.get(line="L2").pk)).status_code == 404
    book = openpyxl.load_workbook(BytesIO(client.get(url("operating_workbook", FEBRUARY, 1)).getvalue()))
    assert list(book["Lines"].values)[-1] == ("1TNORTE", "L1", 598_080, 336_000, 262_080, 100_000)
    assert list(book["Rights"].values)[-1][0] == "Agent"
    for query in ("?month=x", "?month=9999-12", "?month=2027-02&page=-1"):
        assert client.get(url("predispatch") + query).status_code == 200
    assert client.get(url("operating_months") + "2027-13/").status_code == 404
