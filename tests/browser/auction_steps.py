"""An annual auction, step by step, as its people take it through the demo.

Nicaragua may export 50 MW. The trader bids US$ 480,000 for 40 MW and its rival US$ 240,000 for 40 MW, so the
rival is marginal and the price is 500 US$/MW a month. An upheld challenge then puts the trader's MW at 30.
"""

import re
from datetime import UTC, datetime, timedelta
from io import BytesIO

from playwright.sync_api import expect
from pypdf import PdfReader

from market.calendar import add_months
from tests.browser.visitor import SCAN

YESTERDAY = datetime.now(UTC).date() - timedelta(days=1)


class Annual:
    def __init__(self):
        months = (add_months(YESTERDAY, ahead) for ahead in range(4, 10))
        self.first_month = next(month for month in months if month.month in (1, 7))

    @property
    def code(self):
        return f"A{self.first_month:%y%m}"

    def page(self, part=""):
        return f"/auctions/{self.code}/{part}"


def call(visitor, auction):
    analyst = visitor("analyst").open("/capacities/add/")
    analyst.page.locator("[name=area]").select_option("NIC")
    analyst.page.locator("[name=kind]").select_option("export")
    analyst.page.locator("[name=direction]").select_option("total")
    for scenario, mw in (("maximum", "70"), ("medium", "50"), ("minimum", "60")):
        analyst.page.locator(f"[name={scenario}_mw]").fill(mw)
    analyst.press("Save")
    analyst.open("/auctions/").follow("Prepare a call")
    analyst.fill({"Annual": True, "First month": f"{auction.first_month:%Y-%m}", "Maximum loss": "0"})
    analyst.press("Prepare the draft").sees("An approver publishes it")
    visitor("approver").open("/").follow(f"{auction.code} · Call").press("Publish", confirm=True).sees(
        "Open for requests"
    )


def lodge_guarantee(agent, value):
    agent.fill({"Cash deposit": True, "Proof": SCAN, "The bank's reference": "DEP-1", "Value": value})
    agent.page.locator("[name=issuer]").fill("Banco ficticio")
    agent.press("Lodge the guarantee").sees("The guarantee is lodged")


def register_certificate(agent, auction, holder, **more):
    period = {"Valid from": str(auction.first_month), "Valid to": str(add_months(auction.first_month, 12))}
    issue = {
        "reference": f"CERT-{holder}",
        "Issued on": str(YESTERDAY),
        "Place of issue": "Ciudad",
        "Signed and sealed": SCAN,
    }
    agent.fill({"Agent that it names": holder, "Greatest firm energy": "40", **period, **issue, **more})
    agent.press("Register the certificate").sees("The certificate is registered")


def file_by_hand(visitor, auction):
    trader = visitor("trader").open(auction.page()).follow("File a request")
    trader.fill(
        {"Injection node": "leon i", "Withdrawal node": "3310", "Power": "40", "Amount offered": "480,000.00"}
    )
    expect(trader.page.locator("#guarantee-needed")).to_have_text("US$ 48,000.00")
    expect(trader.page.locator("#minimum-price")).to_contain_text("US$ 0.00")
    trader.press("File the request").sees("The request needs a guarantee of US$ 48,000.00")

    lodge_guarantee(trader.press("Lodge a new guarantee"), "48000")
    register_certificate(trader.press("Register a new certificate to sell"), auction, "1CDEMO1")
    register_certificate(trader.press("Register a new certificate to buy"), auction, "1DDEMO1")
    with trader.page.expect_navigation():
        trader.main.get_by_role("button", name="File the request").dblclick()
    trader.sees(f"Request {auction.code}-0001", "US$ 480,000.00")
    assert "Comprobante de recepción" in PdfReader(BytesIO(trader.download("(PDF)"))).pages[0].extract_text()


def file_by_spreadsheet(visitor, auction):
    rival, codes = visitor("rival"), []
    lodge_guarantee(rival.open(auction.page("guarantees/new/")), "30000")
    codes.append(re.search(r"G-\d+", rival.page.url)[0])
    for side, holder in (("To sell", "1CDEMO2"), ("To buy", "1DDEMO1")):
        path = {side: True, "Injection node": "4403", "Withdrawal node": "3310"}
        register_certificate(rival.open("/firm-energy/new/"), auction, holder, **path)
        codes.append(re.search(r"EF-\d+", rival.page.url)[0])
    header = "referencia;tipo;nodo inyección;nodo retiro;MW;monto USD;"
    header += "garantía;certificado vendedor;certificado comprador"
    rows = [
        f"{name};DF;4403;3310;{bid};{';'.join(codes)}"
        for name, bid in (("a", "40;240.000,00"), ("b", "1;100,00"))
    ]
    sheet = {
        "name": "solicitudes.csv",
        "mimeType": "text/csv",
        "buffer": "\r\n".join([header, *rows]).encode("cp1252"),
    }
    rival.open(auction.page()).follow("File from a spreadsheet").fill({"Completed form": sheet}).press(
        "File the requests"
    )
    rival.sees(f"{auction.code}-0002", f"{auction.code}-0003")


def verify(visitor, auction):
    analyst = visitor("analyst").open(auction.page("requests/"))
    expect(analyst.row("Sealed")).to_have_count(3)
    for _ in range(4):
        authority = visitor("authority").open("/firm-energy/").follow("EF-").follow("Confirm or deny")
        authority.fill({"Yes": True}).press("Save the answer")

    analyst.move_clock(f"past the end of {auction.code} · Requests").follow("Verification")
    for box in analyst.main.get_by_role("checkbox").all():
        box.check()
    analyst.press("Mark the ticked ones").press("Accept all that pass (3)")
    analyst.follow(f"{auction.code}-0003").follow("Reject").fill(
        {"Numeral": "3.2.8", "Reason": "Excede-el-certificado"}
    )
    analyst.press("Reject the request")
    visitor("approver").open(auction.page("verification/")).press("Publish the lists", confirm=True)
    visitor("rival").open("/messages/").sees("Numeral 3.2.8. Reason: Excede-el-certificado")


def clear_and_publish(visitor, auction, number):
    analyst = visitor("analyst").open(auction.page("runs/")).press("Start a run")
    expect(analyst.main).to_contain_text("Not published", timeout=180_000)
    assert visitor("public").page.goto(auction.page(f"runs/{number}/")).status == 404
    visitor("approver").open(auction.page(f"runs/{number}/")).press("Publish the results", confirm=True)
    visitor("approver").sees("The preliminary results are published")


def challenge_and_correct(visitor, auction):
    trader = visitor("trader").open(auction.page("challenges/")).follow("Challenge the results")
    trader.page.locator("[name=purchase]").select_option(f"{auction.code}-0001")
    trader.fill({"A request was loaded wrongly": True, "What is wrong": "Pedimos 30 MW."}).press(
        "File the challenge"
    )
    approver = (
        visitor("approver")
        .open("/")
        .follow(f"{auction.code} · Rulings")
        .follow(f"I-{auction.code}-01")
        .follow("Rule on it")
    )
    approver.fill({"Uphold": True, "Reasons": "Así consta."}).press("Issue the ruling")
    analyst = visitor("analyst").open(f"/challenges/I-{auction.code}-01/").follow("Correct the request")
    analyst.fill({"Power": "30", "What the error was": "Se cargaron 40 MW."}).press("Save the correction")


def award(visitor, auction):
    approver = visitor("approver").open(auction.page())
    approver.move_clock(f"past the end of {auction.code} · Challenges").press(
        "Publish the final award", confirm=True
    )
    approver.sees("The final award is published")
