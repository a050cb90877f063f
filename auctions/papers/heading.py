from auctions.models import Auction, Term
from market import pdf


def auction_facts(auction: Auction) -> list[tuple[str, object]]:
    term = "anual" if auction.term == Term.ANNUAL else "mensual"
    return [
        ("Asignación", f"{auction.code}, de validez {term}"),
        (
            "Período de validez",
            f"Del {pdf.written_day(auction.first_month)} al {pdf.written_day(auction.last_day)}",
        ),
    ]
