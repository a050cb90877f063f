from collections.abc import Sequence
from decimal import Decimal

from django.utils import translation

from auctions.models import Guarantee
from market import pdf
from market.models import Document
from market.money import written
from settlement.models import Settlement, Voucher
from settlement.papers.phrases import signed, source_of_numerals, usd
from settlement.standing import Standing


def issue_settlement(
    settlement: Settlement,
    *,
    debts: Sequence[Standing],
    orders: Sequence[Voucher],
    returned: Sequence[Guarantee],
    left_usd: Decimal,
) -> Document:
    """`left_usd` is the ledger's balance of the collection account once the orders are paid."""
    from_account = settlement.ledger_usd - left_usd
    facts = [
        ("Fecha", pdf.written_moment(settlement.settled_at)),
        ("Responsable", settlement.settled_by),
        ("Saldo según el banco", usd(settlement.bank_usd)),
        ("Saldo según el libro contable", usd(settlement.ledger_usd)),
        ("Excedente en el banco", usd(settlement.bank_usd - settlement.ledger_usd)),
        ("Pagos desde la cuenta de cobro", usd(from_account)),
        ("Saldo del libro tras los pagos", usd(left_usd)),
        ("Pagos desde los depósitos en garantía", usd(settlement.paid_out_usd - from_account)),
    ]
    settled = [
        [
            s.debt.right,
            s.debt.right.agent.code,
            s.debt.invoice or "—",
            written(s.total_usd - s.unpaid_usd),
            written(s.unpaid_usd),
        ]
        for s in debts
    ]
    paid = [[order, order.agent.code, order.agent.name, written(order.amount_usd)] for order in orders]
    blocks = [
        pdf.facts(facts),
        pdf.heading("Derechos liquidados"),
        pdf.table(
            ["Derecho", "Agente", "Factura", "Pagado (US$)", "Cuotas futuras (US$)"],
            settled,
            widths=[1, 1, 1, 1.1, 1.3],
            numeric={3, 4},
        )
        if settled
        else pdf.text("Ninguno."),
        pdf.heading("Pagos que se ordenan"),
        pdf.table(
            ["Documento", "Agente", "Nombre", "Monto (US$)"],
            paid,
            widths=[1, 1.2, 3, 1.2],
            numeric={3},
            total=["Total", "", "", written(settlement.paid_out_usd)],
        )
        if paid
        else pdf.text(
            "Ninguno. El IVDT de cada mes se retiene hasta que se distribuye ese mes de operación (D9.4)."
        ),
        pdf.heading("Garantías que se devuelven"),
        _returned(returned) if returned else pdf.text("Ninguna."),
        pdf.text("Verificación de fondos y liquidación conforme al numeral 3.7.1."),
        signed(source_of_numerals()),
    ]
    title = "Verificación de fondos y liquidación"
    return pdf.issue(name=f"{settlement.code}.pdf", title=title, reference=settlement.code, blocks=blocks)


@translation.override("es")
def _returned(guarantees: Sequence[Guarantee]) -> pdf.Block:
    rows = [
        [
            g,
            g.agent.code,
            g.get_kind_display(),
            f"{g.issuer}, {g.reference}",
            written(g.value_usd - g.executed_usd),
        ]
        for g in guarantees
    ]
    header = ["Garantía", "Agente", "Instrumento", "Banco y referencia", "Monto (US$)"]
    return pdf.table(header, rows, widths=[1, 1.1, 2.2, 2.9, 1.4], numeric={4})
