"""From the final award of `auction_steps` to a certificate and the DTER.

The trader pays the first of twelve instalments of US$ 15,000. Its rival owes US$ 120,000 and pays nothing.
"""

import re
import time
from io import BytesIO

from openpyxl import load_workbook
from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.visitor import SCAN


def text_of(content):
    return " ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages)


def invoice(visitor, auction, demo):
    analyst = visitor("analyst").open(auction.page("settlement/"))
    analyst.move_clock(f"to the last day of {auction.code} · Conciliation").sees("300,000.00")
    analyst.move_clock(f"to the last day of {auction.code} · Invoices")
    expect(analyst.row("Awaiting payment")).to_have_count(2)
    number = re.search(r"FAC-\d+", analyst.row(f"{auction.code}-0002").inner_text())[0]
    # The agents' five days count from the day on which the worker e-mails the invoice.
    deadline = time.monotonic() + 90
    while f'filename="{number}.pdf"' not in demo.mail:
        assert time.monotonic() < deadline, "the worker never e-mailed the invoice"
        time.sleep(0.5)


def pay_in_instalments(visitor, auction):
    trader = visitor("trader").open("/").follow(f"{auction.code}-0001 · Pay invoice")
    invoice = text_of(trader.download("Invoice (PDF)"))
    assert "180,000.00" in invoice
    trader.follow("Lodge a performance guarantee").sees("165,000.00")
    trader.fill({"Cash deposit": True, "Proof": SCAN, "The bank's reference": "DEP-2"})
    trader.page.locator("[name=issuer]").fill("Banco ficticio")
    trader.press("Lodge the guarantee").sees("The guarantee is lodged")

    analyst = visitor("analyst").open("/").follow("Check performance guarantee")
    analyst.fill({"Yes": True}).press("Save the answer")
    today = analyst.open("/payments/new/").main.get_by_label("Value date").input_value()
    number = re.search(r"FAC-\d+", invoice)[0]
    rows = f"Documento,Fecha,Concepto,Monto\n990001,{today},Cuota 1 {number},15000.00\n"
    statement = {"name": "banco.csv", "mimeType": "text/csv", "buffer": rows.encode()}
    analyst.open("/payments/import/").fill({"File": statement}).press("Import").sees("Payments matched: 1.")
    trader.open("/my-account/")
    expect(trader.row(f"{auction.code}-0001").first).to_contain_text("Paying in instalments")


def default_and_settle(visitor, auction):
    analyst = visitor("analyst").open(auction.page("settlement/"))
    analyst.move_clock(f"past the end of {auction.code} · Payment")
    analyst.open("/collections/").follow(f"{auction.code}-0002")
    analyst.press("Confirm the default", confirm=True).sees("The right is annulled")
    analyst.open(auction.page("settlement/")).follow("Check funds and settle")
    held = analyst.main.locator(".figures dd").first.inner_text()
    analyst.fill({"Balance of the collection account": held}).press("Settle").sees("the settlement is made")
    analyst.open(auction.page("settlement/")).move_clock(f"to the last day of {auction.code} · Certificates")


def address_in_certificate(visitor, auction):
    trader = visitor("trader").open("/my-account/").follow(f"{auction.code}-0001")
    return re.search(r"http\S+/certificates/CT-\d+/", text_of(trader.download("Certificate (PDF)")))[0]


def next_dter(visitor):
    """The page of the next DTER, and the rows of its workbook's first sheet."""
    public = visitor("public").open("/dter/").move_clock("to the last day of DTER-DT")
    public.open(public.main.get_by_role("rowheader").get_by_role("link").first.get_attribute("href"))
    assert "DTER-DT" in text_of(public.download("PDF"))
    return public, list(load_workbook(BytesIO(public.download("Excel"))).worksheets[0].values)
