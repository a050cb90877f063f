from decimal import Decimal

from auctions.models import Auction, Challenge, Run
from auctions.papers.heading import auction_facts
from auctions.results import outcomes, result_of
from market import clock, pdf
from market.calendar import month_from_key
from market.models import Document
from market.money import written


def issue_award(auction: Auction, run: Run) -> Document:
    bids, result = outcomes(run), result_of(run)
    challenges = Challenge.objects.filter(run__auction=auction)
    upheld = challenges.filter(status=Challenge.Status.UPHELD).count()
    summary = [
        *auction_facts(auction),
        ("Publicación", pdf.written_moment(auction.awarded_at or clock.now())),
        (
            "Ejecución",
            f"Número {run.number}, iniciada por {run.started_by} y publicada por {run.published_by}",
        ),
        ("SHA-256 de los datos", run.snapshot_sha256),
        ("Impugnaciones", f"Presentadas: {challenges.count()}. Declaradas con lugar: {upheld}."),
        ("Ingresos (IVDT)", f"US$ {written(result.ivdt_usd)}"),
    ]
    blocks = [pdf.facts(summary)]
    header = ["Derecho", "Agente", "Tipo", "Inyección", "Retiro", "MW", "Pérdidas (MW)", "Pago (US$)"]
    for month in result.months:
        rows = [
            [
                b.bid,
                b.agent,
                b.kind,
                b.injection_node,
                b.withdrawal_node,
                written(a.mw, 3),
                written(a.loss_mw, 3),
                written(a.payment_usd),
            ]
            for b, a in ((outcome.bid, outcome.awards[month.month]) for outcome in bids)
            if a.mw
        ]
        total = [
            "Total",
            *[""] * 4,
            written(sum((a.mw for a in month.awards), Decimal(0)), 3),
            "",
            written(month.ivdt_usd),
        ]
        blocks.append(
            pdf.heading(f"Derechos asignados para {pdf.written_month(month_from_key(month.month))}")
        )
        widths = [7, 7, 4, 6, 5.5, 6, 6, 8]
        blocks.append(
            pdf.table(header, rows, widths=widths, numeric={5, 6, 7}, total=total)
            if rows
            else pdf.text("Ninguno.")
        )
    if lost := [outcome.bid.bid for outcome in bids if not outcome.most_mw]:
        blocks += [pdf.heading("Solicitudes aceptadas sin asignación"), pdf.text(", ".join(lost) + ".")]
    blocks.append(
        pdf.text(
            "Asignación definitiva conforme al numeral 3.3.7. No se permite la reventa de estos derechos (3.10.1)."
        )
    )
    title = "Asignación definitiva de Derechos de Transmisión"
    return pdf.issue(
        name=f"asignacion-{auction.code}.pdf", title=title, reference=auction.code, blocks=blocks
    )
