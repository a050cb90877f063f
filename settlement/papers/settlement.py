from collections.abc import Sequence

from market import pdf
from market.models import Document
from market.money import written
from settlement.models import Settlement, Voucher
from settlement.standing import Standing


def issue_settlement(
    settlement: Settlement, debts: Sequence[Standing], orders: Sequence[Voucher]
) -> Document:
    facts = [
        ("Fecha", pdf.written_moment(settlement.settled_at)),
        ("Responsable", settlement.settled_by),
        ("Saldo según el banco", f"US$ {written(settlement.bank_usd)}"),
        ("Saldo según el libro contable", f"US$ {written(settlement.ledger_usd)}"),
        ("Excedente en el banco", f"US$ {written(settlement.bank_usd - settlement.ledger_usd)}"),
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
        pdf.text("Verificación de fondos y liquidación conforme al numeral 3.7.1."),
        pdf.signature("Por el Ente Operador Regional"),
    ]
    title = "Verificación de fondos y liquidación"
    return pdf.issue(name=f"{settlement.code}.pdf", title=title, reference=settlement.code, blocks=blocks)
