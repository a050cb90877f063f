from collections.abc import Sequence

from auctions.models import Auction, PurchaseRequest
from auctions.papers.heading import auction_facts
from market import clock, pdf
from market.models import Document
from market.money import written

Status = PurchaseRequest.Status


def issue_lists(auction: Auction) -> Document:
    purchases = list(auction.requests.select_related("agent"))
    published = ("Publicación", pdf.written_moment(auction.lists_published_at or clock.now()))
    blocks = [
        pdf.facts([*auction_facts(auction), published]),
        pdf.heading("Solicitudes aceptadas"),
        _table([p for p in purchases if p.status == Status.ACCEPTED], with_numeral=False),
        pdf.heading("Solicitudes rechazadas o presentadas fuera de plazo"),
        _table([p for p in purchases if p.status in (Status.REJECTED, Status.LATE)], with_numeral=True),
        pdf.text("El motivo de cada rechazo se notifica al solicitante (numeral 3.2.10)."),
    ]
    title = "Listado de solicitudes aceptadas y rechazadas"
    return pdf.issue(name=f"listados-{auction.code}.pdf", title=title, reference=auction.code, blocks=blocks)


def _table(purchases: Sequence[PurchaseRequest], *, with_numeral: bool) -> pdf.Block:
    if not purchases:
        return pdf.text("Ninguna.")
    header = ["Solicitud", "Agente", "Tipo", "Inyección", "Retiro", "MW", "Oferta (US$)", "Numeral"]
    rows = [
        [
            p.code,
            p.agent.code,
            p.kind,
            p.injection_node,
            p.withdrawal_node,
            written(p.mw, 3),
            written(p.amount_usd),
            p.rejection_numeral or "3.2.4",
        ]
        for p in purchases
    ]
    columns = len(header) if with_numeral else -1
    widths = [7, 7, 4, 6, 6, 6, 8.5, 5.5][:columns]
    return pdf.table(header[:columns], [row[:columns] for row in rows], widths=widths, numeric={5, 6})
