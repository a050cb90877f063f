"""Two past auctions as CSV tables, small enough to work out by hand."""

from io import BytesIO
from zipfile import ZipFile

from auctions.register import past_auctions

AUCTIONS = "auction,awarded_on\nA2607,2026-06-12\nM2611,2026-10-09\n"
REQUESTS = """\
auction,request,agent,kind,injection_node,withdrawal_node,mw,amount_usd,state,numeral,annulled_on,from_country
A2607,1,1CUNO,DF,1,3,30,36000.00,accepted,,,
M2611,1,1CDOS,DFPP,2,3,20,5000.00,accepted,,,
M2611,2,2DTRES,DFPP,3,4,9,900.00,accepted,,2026-10-28,
M2611,3,1CDOS,DF,900,1,5,100.50,rejected,3.2.7,,Panamá
"""
AWARDS = """\
auction,request,month,awarded_mw,loss_mw,payment_usd
A2607,1,,30,,12000.01
M2611,1,,10,0.5,2000.00
M2611,2,2026-11,9,,450.00
"""


def archive(**changed):
    content = BytesIO()
    with ZipFile(content, "w") as zipped:
        for name, text in {"auctions": AUCTIONS, "requests": REQUESTS, "awards": AWARDS, **changed}.items():
            zipped.writestr(f"{name}.csv", text)
    return content.getvalue()


def load(market, **changed):
    return past_auctions.load(actor=market.analyst, name="history.zip", content=archive(**changed))
