from collections.abc import Sequence

from auctions import call_terms
from auctions.models import Receipt
from auctions.papers.heading import auction_facts
from market import pdf
from market.models import Document
from market.money import written

ACTS: dict[str, str] = {
    Receipt.Act.FILING: "Presentación",
    Receipt.Act.REPLACEMENT: "Sustitución",
    Receipt.Act.WITHDRAWAL: "Retiro",
}


def receipt_wording(receipt: Receipt) -> dict[str, list[list[str]]]:
    """What the PDF will say, in the names and figures of this moment."""
    purchase = receipt.request
    labels = call_terms.node_labels(call_terms.data_in_force(purchase.auction))
    arrival = [
        ("Acto", f"{ACTS[receipt.act]} de la solicitud {purchase.code}"),
        ("Fecha y hora de recibo", pdf.written_moment(receipt.received_at)),
        ("Plazo", "FUERA DE PLAZO: sin validez (3.2.4)" if receipt.is_late else "Dentro del plazo"),
        *auction_facts(purchase.auction),
        ("Agente", purchase.agent),
        ("Enviado por", f"{receipt.sent_by.name} <{receipt.sent_by.email}>"),
    ]
    offer = [
        ("Referencia del agente", purchase.reference or "—"),
        ("Tipo de derecho", purchase.kind),
        ("Nodo de inyección", labels.get(purchase.injection_node, purchase.injection_node)),
        ("Nodo de retiro", labels.get(purchase.withdrawal_node, purchase.withdrawal_node)),
        ("Potencia", f"{written(purchase.mw, 3)} MW"),
        ("Monto ofertado", f"US$ {written(purchase.amount_usd)}"),
        ("Garantía", purchase.guarantee or "—"),
    ]
    for label, certificate in (
        ("Parte vendedora", purchase.seller_certificate),
        ("Parte compradora", purchase.buyer_certificate),
    ):
        if certificate:
            offer.append((label, f"{certificate.holder}; certificado {certificate.code}"))
    parts: dict[str, Sequence[tuple[str, object]]] = {"arrival": arrival, "offer": offer}
    return {part: [[label, str(value)] for label, value in rows] for part, rows in parts.items()}


def issue_receipt(receipt: Receipt) -> Document:
    blocks = [
        pdf.facts(receipt.wording["arrival"]),
        pdf.heading("Contenido de la solicitud"),
        pdf.facts(receipt.wording["offer"]),
        pdf.heading("Huella digital"),
        pdf.facts([("SHA-256 del contenido", receipt.sha256)]),
        pdf.text(
            "Este comprobante acredita la recepción (numeral 3.2.5), no la aceptación de la solicitud. "
            "El contenido exacto al que corresponde la huella se descarga desde la página de la solicitud."
        ),
    ]
    return pdf.issue(
        name=f"comprobante-{receipt.code}.pdf",
        title="Comprobante de recepción",
        reference=receipt.code,
        blocks=blocks,
    )
