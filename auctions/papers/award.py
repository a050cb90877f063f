from decimal import Decimal
from typing import Any

from django.utils import translation

from auctions import limits
from auctions.models import Auction, Challenge, Run
from auctions.papers.heading import auction_facts
from auctions.results import cuts_of, outcomes, result_of
from market import clock, pdf
from market.calendar import month_from_key
from market.models import Document
from market.money import written
from market.wording import translated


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
    blocks += _complementary_verification(run)
    blocks.append(
        pdf.text(
            "Asignación definitiva conforme al numeral 3.3.7. No se permite la reventa de estos derechos "
            "(3.10.1)."
        )
    )
    title = "Asignación definitiva de Derechos de Transmisión"
    return pdf.issue(
        name=f"asignacion-{auction.code}.pdf", title=title, reference=auction.code, blocks=blocks
    )


@translation.override("es")
def _complementary_verification(run: Run) -> list[Any]:
    facts = [("Resultado", run.get_ac_verdict_display())]
    if run.waiver:
        facts.append(("Motivo de la publicación", run.waiver))
    for tightening in run.tightenings.all():
        change = translated(limits.change_from_json(tightening.change).label)
        facts.append(("Límite reducido (D6.4)", f"{change}. {tightening.reason}"))
    if run.cut_from:
        cleared = run.lineage[0]
        facts.append(("Ejecución reducida", f"Número {cleared.number}, iniciada por {cleared.started_by}"))
        facts.append(("Motivo de la reducción (D6.3)", run.cut_reason))
    blocks = [pdf.heading("Verificación complementaria (D6)"), pdf.facts(facts)]
    rows = [
        [c.bid, c.month, written(c.percent), written(c.uncut_mw, 3), written(c.uncut_payment_usd)]
        for c in cuts_of(run).values()
    ]
    if rows:
        header = ["Derecho", "Mes", "Reducción (%)", "MW sin reducir", "Pago sin reducir (US$)"]
        blocks.append(pdf.text("Los derechos asignados ya incluyen estas reducciones."))
        blocks.append(pdf.table(header, rows, widths=[7, 5, 6, 6, 8], numeric={2, 3, 4}))
    return blocks
