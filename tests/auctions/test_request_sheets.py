from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest
from django.utils import translation

from auctions import request_sheets
from auctions.models import PurchaseRequest
from tables import TableError

HEADER = (
    "reference,kind,injection_node,withdrawal_node,mw,amount_usd,"
    "guarantee,seller_certificate,buyer_certificate"
)
ROWS = ["uno,DF,1,3,60.5,120000.25,G-00001,EF-00001,EF-00002", "dos,DFPP,1,4,10,30000,G-00001,,"]
FILED = [("uno", "DF", "3", Decimal("60.5"), Decimal("120000.25")), ("dos", "DFPP", "4", 10, 30_000)]


@pytest.fixture
def upload(market, auction):
    market.guarantee(auction, 40_000)
    market.certificate("sell"), market.certificate("buy")

    def send(content, key="sheet"):
        content = content if isinstance(content, bytes) else "\n".join([HEADER, *content]).encode()
        return request_sheets.file_sheet(
            actor=market.trader, auction=auction, name="form", content=content, key=key
        )

    return send


def filed():
    return list(
        PurchaseRequest.objects.values_list("reference", "kind", "withdrawal_node", "mw", "amount_usd")
    )


@pytest.mark.parametrize("language", ["es", "en"])
def test_the_published_form_can_be_filled_in_and_sent(auction, upload, language):
    with translation.override(language):
        book = openpyxl.load_workbook(BytesIO(request_sheets.blank_form(auction)))
    sheet = book.worksheets[0]
    header = next(row for row in sheet.iter_rows() if row[0].value in ("reference", "referencia"))[0].row
    cells = [
        ["uno", "DF", 1, 3, 60.5, 120000.25, "G-00001", "EF-00001", "EF-00002"],
        ["dos", "DFPP", 1, 4, 10, 30000, "G-00001"],
    ]
    for row, values in enumerate(cells, start=header + 1):
        for column, value in enumerate(values, start=1):
            sheet.cell(row, column, value)
    book.save(saved := BytesIO())
    upload(saved.getvalue())
    assert filed() == FILED


def test_a_spanish_csv_from_windows_files_the_same(upload):
    lines = [
        "Solicitudes de febrero;;;",
        "Referencia;Tipo;Nodo inyección;Nodo retiro;MW;Monto USD;Garantía;Certificado "
        "vendedor;Certificado comprador",
        "uno;df;1.0;3;60,5;US$ 120.000,25;g-00001;EF-00001;EF-00002",
        ";;;",
        "dos;DFPP;1;4;10;30.000,00;G-00001;;",
    ]
    upload("\r\n".join(lines).encode("cp1252"))
    assert filed() == FILED


def test_every_problem_comes_at_once_and_nothing_is_filed(upload):
    bad = [
        "tres,DFPP,1,3,diez,9000,G-00001,,",
        "cuatro,DFPP,1,3,10,6000,G-00001,,",
        "cinco,DFPP,1,3,1,900,G-00777,,",
        "seis,DFPP,1,3,1,50000,G-00001,,",
    ]
    with pytest.raises(TableError) as caught:
        upload([*ROWS, *bad])
    assert [(p.row, p.column) for p in caught.value.problems] == [
        (4, "mw"),
        (5, "amount_usd"),
        (6, "guarantee"),
        (7, "guarantee"),
    ]
    assert filed() == []


def test_a_form_sent_twice_is_filed_once(market, upload):
    assert upload(ROWS) == upload(ROWS)
    with pytest.raises(TableError, match="already filed M2702-0001"):
        upload(ROWS, key="another day")
    assert filed() == FILED
    assert market.trader.notifications.filter(url__contains="requests").count() == 1


def test_a_late_form_is_recorded_as_invalid(market, auction, upload):
    market.go_past(auction.closes_on)
    assert [receipt.request.status for receipt in upload(ROWS)] == ["late", "late"]


def test_an_empty_form_says_so(upload):
    with pytest.raises(TableError, match=r"no requests|no rows"):
        upload([])
