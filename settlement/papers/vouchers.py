"""Invoices, notes, payment documents and demands. Each one supports an entry of the ledger."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.utils import translation

from auctions.models import Guarantee, Right, Term
from market import clock, pdf
from market.models import Document
from market.money import ZERO, written
from settlement import parameters
from settlement.models import Account, Debt, Entry, Instalment, Payment, Voucher
from settlement.papers.phrases import signed, source_of_numerals, usd, usd_in_words
from settlement.parameters import Period, Rates

TITLES: dict[str, str] = {
    Voucher.Kind.INVOICE: "Factura por Derechos de Transmisión",
    Voucher.Kind.DEBIT_NOTE: "Nota de débito",
    Voucher.Kind.CREDIT_NOTE: "Nota de crédito",
    Voucher.Kind.PAYMENT_ORDER: "Documento de pago",
    Voucher.Kind.DEMAND: "Ejecución de garantía",
}
MOVE_MONEY = (Voucher.Kind.PAYMENT_ORDER, Voucher.Kind.DEMAND)
CITE_NO_NUMERAL = (Entry.Kind.REFUND, Entry.Kind.RECEIPT)
CONCEPTS: dict[str, str] = {
    Account.IVDT_OWED: "Ingresos por Venta de Derechos de Transmisión (D9.4)",
    Account.INTEREST_OWED: "Intereses por mora recolectados (3.6.2)",
    Account.YIELD_OWED: "Rendimiento de garantía en efectivo (3.8.2)",
}


def issue_voucher(voucher: Voucher, body: Sequence[pdf.Block]) -> Document:
    facts: list[tuple[str, object]] = [
        ("Número", voucher.code),
        ("Fecha de emisión", pdf.written_day(clock.day_of(voucher.issued_at))),
        ("Agente", f"{voucher.agent.name} ({voucher.agent.code}), {voucher.agent.area}"),
    ]
    if right := voucher.right:
        path = f"del nodo {right.injection_node} al nodo {right.withdrawal_node}"
        facts.append(("Derecho", f"{right.code}: {right.kind} {path}, de la asignación {right.auction}"))
    facts += [
        ("Monto", usd(voucher.amount_usd)),
        ("Monto en letras", usd_in_words(voucher.amount_usd)),
        ("Asiento contable", voucher.entry.number),
    ]
    blocks = [pdf.facts(facts), *body]
    if voucher.entry.kind not in CITE_NO_NUMERAL:
        blocks.append(source_of_numerals())
    if voucher.kind in MOVE_MONEY:
        blocks.append(signed(blocks.pop()))
    return pdf.issue(
        name=f"{voucher.code}.pdf", title=TITLES[voucher.kind], reference=voucher.code, blocks=blocks
    )


def invoice_body(
    voucher: Voucher, *, right: Right, instalments: Sequence[Instalment], amounts: Mapping[date, Decimal]
) -> list[pdf.Block]:
    mw, first = dict(right.months.values_list("month", "mw")), instalments[0]
    rows = [
        [
            i.number,
            _month(i.month),
            f"{i.due_on:%d/%m/%Y}",
            written(mw[i.month], 3),
            written(amounts[i.month]),
        ]
        for i in instalments
    ]
    last_day, total = pdf.written_day(first.due_on), voucher.amount_usd
    if right.auction.term == Term.ANNUAL:
        terms = (
            f"A más tardar el {last_day}, pague el total de {usd(total)}, o bien pague la primera cuota de "
            f"{usd(amounts[first.month])} y presente una garantía de debido cumplimiento por "
            f"{usd(total - amounts[first.month])}, vigente hasta el "
            f"{pdf.written_day(right.auction.last_day)} (3.3.9 y 3.3.10). Las cuotas siguientes pagadas con "
            "atraso generan intereses por mora (3.6.2)."
        )
    else:
        terms = f"Pague {usd(total)} a más tardar el {last_day} (3.3.8)."
    return [
        pdf.heading("Detalle"),
        pdf.table(
            ["Cuota", "Mes de validez", "Vencimiento", "MW", "Monto (US$)"],
            rows,
            widths=[2, 6, 4, 3, 5],
            numeric={3, 4},
            total=["Total", "", "", "", written(total)],
        ),
        pdf.heading("Condiciones de pago"),
        pdf.text(
            f"{terms} Si no se cumple el primer plazo, se anula el derecho y se ejecuta la garantía de la "
            "solicitud (3.3.11)."
        ),
        _where_to_pay(voucher),
    ]


def interest_body(
    voucher: Voucher, *, month: date, periods: Sequence[Period], rates: Rates
) -> list[pdf.Block]:
    blocks = [pdf.heading(f"Intereses por mora de la cuota de {pdf.written_month(month)} (3.6.2)")]
    if periods:
        rows = [
            [f"{due:%d/%m/%Y}", f"{paid:%d/%m/%Y}", (paid - due).days, written(usd)]
            for usd, due, paid in periods
        ]
        header = ["Vencimiento", "Fecha valor del pago", "Días de mora", "Pagado con atraso (US$)"]
        applied = rates.between(min(due for _, due, _ in periods), max(paid for *_, paid in periods))
        described = "; ".join(
            f"{written(r.percent, 4)} % anual sobre {r.days_in_year} días desde el "
            f"{r.in_force_from:%d/%m/%Y} ({r.source})"
            for r in applied
        )
        blocks += [
            pdf.table(header, rows, widths=[1, 1, 1, 1.2], numeric={2, 3}),
            pdf.text(f"Interés simple diario. Tasa: {described}."),
        ]
    earned = rates.interest(list(periods)) or ZERO
    if voucher.kind == Voucher.Kind.CREDIT_NOTE or earned != voucher.amount_usd:
        blocks.append(
            pdf.text(
                f"Los intereses de esta cuota suman {usd(earned)}. Este documento ajusta lo "
                "cobrado anteriormente."
            )
        )
    return [*blocks, *_how_to_pay(voucher)] if voucher.kind == Voucher.Kind.DEBIT_NOTE else blocks


def annulment_body(voucher: Voucher, *, debt: Debt, amounts: Mapping[date, Decimal]) -> list[pdf.Block]:
    rows = [[_month(month), written(amount)] for month, amount in amounts.items()]
    with translation.override("es"):
        reason = str(debt.right.get_annulment_reason_display())
    return [
        pdf.heading(f"Anulación de la factura {debt}"),
        pdf.text(f"El derecho fue anulado. Motivo: {reason}."),
        pdf.table(
            ["Mes de validez", "Cargo anulado (US$)"],
            rows,
            widths=[3, 1],
            numeric={1},
            total=["Total", written(voucher.amount_usd)],
        ),
    ]


def forfeit_body(voucher: Voucher) -> list[pdf.Block]:
    text = (
        "El derecho fue anulado (3.3.11). Se cobra la parte de la garantía de la solicitud que no "
        "pudo ejecutarse."
    )
    return [pdf.text(text), *_how_to_pay(voucher)]


def demand_body(voucher: Voucher, *, guarantee: Guarantee, debt: Debt) -> list[pdf.Block]:
    with translation.override("es"):
        facts: list[tuple[str, object]] = [
            ("Garantía", f"{guarantee.code}: {guarantee.get_purpose_display()}"),
            ("Instrumento", str(guarantee.get_kind_display())),
            ("Banco", guarantee.issuer),
            ("Referencia del banco", guarantee.reference),
            ("Valor", usd(guarantee.value_usd)),
        ]
    if guarantee.expires_on:
        facts.append(("Vencimiento", pdf.written_day(guarantee.expires_on)))
    if guarantee.purpose == Guarantee.Purpose.BID:
        ground = (
            f"no cumplió las condiciones de pago de la factura {debt}, que venció el "
            f"{pdf.written_day(debt.due_on)} (3.3.11)"
        )
    else:
        ground = f"no pagó en su fecha las cuotas de la factura {debt} (3.3.9, 3.3.10 y 3.6.2)"
    amount = usd(voucher.amount_usd)
    statement = f"El Ente Operador Regional hace constar que el agente {ground}."
    blocks = [pdf.heading("Garantía que se ejecuta"), pdf.facts(facts)]
    if guarantee.kind == Guarantee.Kind.CASH:
        return [
            *blocks,
            pdf.text(f"{statement} Por ello traslada {amount} del depósito a su cuenta de cobro."),
        ]
    demand = (
        f"{statement} Por ello requiere a {guarantee.issuer} el pago de {amount} con cargo a esta garantía."
    )
    return [*blocks, pdf.text(demand), *_how_to_pay(voucher)]


def payout_body(voucher: Voucher, *, accounts: Collection[str]) -> list[pdf.Block]:
    rows = [
        [CONCEPTS[p.account], _month(p.month) if p.month else p.guarantee, written(p.amount_usd)]
        for p in voucher.entry.postings.filter(account__in=accounts).select_related("guarantee")
    ]
    return [
        pdf.heading(f"Liquidación {voucher.entry.reference}"),
        pdf.table(
            ["Concepto", "Mes o garantía", "Monto (US$)"],
            rows,
            widths=[5, 2.2, 2],
            numeric={2},
            total=["Total", "", written(voucher.amount_usd)],
        ),
        pdf.text(
            "El Ente Operador Regional paga este monto al agente, en función de los fondos recolectados "
            "(3.7.1)."
        ),
    ]


def refund_body(voucher: Voucher, *, payment: Payment) -> list[pdf.Block]:
    text = (
        f"El Ente Operador Regional devuelve al agente {usd(voucher.amount_usd)}, que no se "
        "aplicaron a ningún cobro."
    )
    return [pdf.heading("Devolución de un pago"), _payment(payment), pdf.text(text)]


def reversal_body(voucher: Voucher, *, payment: Payment) -> list[pdf.Block]:
    text = (
        "Este pago queda sin efecto, y lo que había pagado vuelve a adeudarse. Motivo: "
        f"{payment.reversal_reason}"
    )
    blocks = [pdf.heading("Reversión de un pago"), _payment(payment), pdf.text(text)]
    if invoices := ", ".join(str(debt) for debt in payment.debts.select_related("invoice")):
        blocks.append(pdf.text(f"Facturas a las que se refería el pago: {invoices}."))
    return blocks


def _payment(payment: Payment) -> pdf.Block:
    return pdf.facts(
        [
            ("Pago", payment.code),
            ("Transacción bancaria", payment.bank_id),
            ("Fecha valor", pdf.written_day(payment.value_date)),
            ("Monto recibido", usd(payment.amount_usd)),
        ]
    )


def _how_to_pay(voucher: Voucher) -> list[pdf.Block]:
    return [pdf.heading("Instrucciones de pago"), _where_to_pay(voucher)]


def _where_to_pay(voucher: Voucher) -> pdf.Block:
    rows: list[tuple[str, object]] = [("Cuenta", "La cuenta de cobro que el EOR ha comunicado a los agentes")]
    if account := parameters.instructions():
        bank = f"{account.bank} (SWIFT {account.swift})" if account.swift else account.bank
        rows = [("Beneficiario", account.beneficiary), ("Banco", bank), ("Cuenta", account.account)]
    return pdf.facts([*rows, ("Referencia obligatoria", voucher.code)])


def _month(month: date) -> str:
    return pdf.written_month(month).capitalize()
