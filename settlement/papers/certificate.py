from django.conf import settings

from auctions.papers.heading import auction_facts
from market import clock, pdf
from market.models import Document
from market.money import written
from settlement.models import Certificate, Debt
from settlement.papers.phrases import source_of_numerals

KINDS = {"DF": "Derecho Firme (DF)", "DFPP": "Derecho Financiero Punto a Punto (DFPP)"}


def issue_certificate(certificate: Certificate, debt: Debt) -> Document:
    right = certificate.right
    facts = [
        ("Titular", f"{right.agent.name} ({right.agent.code}), {right.agent.area}"),
        ("Derecho", f"{right.code}, {KINDS[right.kind]}"),
        ("Nodos", f"Inyección en {right.injection_node}, retiro en {right.withdrawal_node}"),
        *auction_facts(right.auction),
        ("Liquidación", debt.settlement),
        ("Fecha de emisión", pdf.written_day(clock.day_of(certificate.issued_at))),
    ]
    rows = [
        [
            pdf.written_month(m.month).capitalize(),
            written(m.mw, 3),
            written(m.loss_mw, 3),
            written(m.payment_usd),
        ]
        for m in right.months.all()
    ]
    blocks = [
        pdf.text(
            "El Ente Operador Regional certifica, conforme al numeral 3.9.1, que el agente indicado es "
            "titular de este Derecho de Transmisión. No se permite su reventa ni su transferencia (3.10)."
        ),
        pdf.facts(facts),
        pdf.heading("Potencia asignada"),
        pdf.table(
            ["Mes", "MW", "Pérdidas (MW)", "Precio (US$)"], rows, widths=[3, 2, 2, 2], numeric={1, 2, 3}
        ),
        pdf.qr_code(
            f"{settings.SITE_URL}{certificate.get_absolute_url()}",
            "Compruebe en el portal del EOR que el derecho sigue vigente y que este documento es el emitido.",
        ),
        source_of_numerals(),
    ]
    title = "Certificado de Titularidad de Derechos de Transmisión"
    return pdf.issue(name=f"{certificate.code}.pdf", title=title, reference=certificate.code, blocks=blocks)
