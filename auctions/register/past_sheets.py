"""The workbook of past auctions: its tables, and how its codes are read."""

import re
from collections.abc import Iterable
from datetime import date

from django.utils.translation import gettext_noop

from auctions.filing import MAX_AMOUNT_USD, MAX_MW
from auctions.models import Term
from market.area_column import area_keyword
from market.models import Area
from solver.case_schema import RIGHT_KIND
from tables import Column, Date, Identifier, Keyword, Month, Number, Table

MAX_BYTES = 20_000_000
AUCTION_CODE = re.compile(r"[MA][0-9]{2}(0[1-9]|1[0-2])")
STATE = Keyword(
    {
        "accepted": ("aceptada", "aceptado"),
        "rejected": ("rechazada", "rechazado"),
        "late": ("extemporánea", "fuera de plazo"),
    }
)
AMOUNT = Number(minimum=0, maximum=MAX_AMOUNT_USD, places=2)
POWER = Number(minimum=0, maximum=MAX_MW, places=3)
AUCTION = Column(
    "auction",
    "subasta",
    Identifier(max_length=5),
    help=gettext_noop("M for monthly or A for annual, then the year and month in which rights start: M2403."),
)
REQUEST = Column(
    "request",
    "solicitud",
    Identifier(max_length=30),
    help=gettext_noop("The request's number within its auction."),
)

AUCTIONS = Table(
    "auctions",
    "subastas",
    (AUCTION, Column("awarded_on", "fecha_adjudicación", Date())),
    key=("auction",),
    max_rows=1_000,
)
AWARDS = Table(
    "awards",
    "adjudicaciones",
    (
        AUCTION,
        REQUEST,
        Column(
            "month",
            "mes",
            Month(),
            required=False,
            help=gettext_noop("Leave it empty for the same MW in every month, and give the whole payment."),
        ),
        Column("awarded_mw", "mw_adjudicados", POWER),
        Column("loss_mw", "mw_pérdidas", POWER, required=False),
        Column("payment_usd", "pago_usd", AMOUNT),
    ),
    max_rows=200_000,
)


def tables(areas: Iterable[Area]) -> list[Table]:
    country = area_keyword(areas)
    country_help = gettext_noop("Needed only for a node that is in none of the portal's networks.")
    columns = (
        AUCTION,
        REQUEST,
        Column("agent", "agente", Identifier(max_length=30)),
        Column("kind", "tipo", RIGHT_KIND),
        Column("injection_node", "nodo_inyección", Identifier(max_length=100)),
        Column("withdrawal_node", "nodo_retiro", Identifier(max_length=100)),
        Column("mw", "mw", Number(above=0, maximum=MAX_MW, places=3)),
        Column("amount_usd", "monto_usd", AMOUNT),
        Column("state", "estado", STATE),
        Column("numeral", "numeral", Identifier(max_length=10), required=False),
        Column("annulled_on", "fecha_anulación", Date(), required=False),
        Column("from_country", "país_inyección", country, required=False, help=country_help),
        Column("to_country", "país_retiro", country, required=False, help=country_help),
    )
    return [AUCTIONS, Table("requests", "solicitudes", columns, max_rows=60_000), AWARDS]


def term_and_month(code: str) -> tuple[Term, date] | None:
    """
    >>> term_and_month("A2407")[1], term_and_month("M2413")
    (datetime.date(2024, 7, 1), None)
    """
    if not AUCTION_CODE.fullmatch(code):
        return None
    return Term.ANNUAL if code[0] == "A" else Term.MONTHLY, date(2000 + int(code[1:3]), int(code[3:]), 1)


def request_code(auction: str, request: str) -> str:
    """Like the portal's own codes, it starts with the auction's, so the two can never clash.

    >>> request_code("M2403", "7"), request_code("m2403", "M2403-0007"), request_code("M2403", "sdt-7")
    ('M2403-0007', 'M2403-0007', 'M2403-SDT-7')
    """
    auction = auction.upper()
    number = request.upper().removeprefix(f"{auction}-")
    # A spreadsheet drops the leading zeros of a number.
    return f"{auction}-{int(number):04}" if number.isdecimal() else f"{auction}-{number}"
