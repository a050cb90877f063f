from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.utils import translation

from auctions import call_terms, deadlines
from auctions.guarantees import PERCENT_BY_TERM
from auctions.models import Call, Term
from auctions.papers.heading import auction_facts
from market import pdf
from market.calendar import Calendar, month_key
from market.models import Document
from market.money import written
from market.wording import message, translated

MONTHS_PER_TABLE = 6


@translation.override("es")
def issue_call(call: Call, *, previous: Call | None, closes_on: date, calendar: Calendar) -> Document:
    blocks = _summary(call)
    if previous:
        blocks += [pdf.heading("Motivo de la enmienda"), pdf.text(call.reason)]
        if changes := call_terms.changes(previous.data, call.data):
            blocks.append(pdf.table(["Cambios"], [[translated(change)] for change in changes], widths=[1]))
    blocks += [*_calendar(closes_on, calendar), *_requirements(call), *_data(call)]
    code = call.auction.code
    if previous:
        title, name = f"Enmienda {call.number} a la convocatoria", f"enmienda-{call.number}-{code}.pdf"
    else:
        title, name = "Convocatoria", f"convocatoria-{code}.pdf"
    return pdf.issue(
        name=name,
        title=f"{title} para la asignación de Derechos de Transmisión",
        reference=code,
        blocks=blocks,
    )


def _summary(call: Call) -> list[pdf.Block]:
    rules, network = call_terms.terms_of(call.data).rules, call.data.network
    rows = [
        *auction_facts(call.auction),
        ("Publicación", pdf.written_moment(call.published_at)),
        ("Derechos ofrecidos", "DF" if call.auction.term == Term.ANNUAL else "DF y DFPP"),
        ("Red", f"Versión {network.number}, {network.name}; nodo de referencia {network.reference_node}"),
        (
            "Máximo porcentaje de pérdidas",
            f"{rules.max_loss_percent:g} %, en tramos de {rules.loss_segment_mw:g} MW",
        ),
        ("Regla de valorización", translated(message(call_terms.PRICING_RULES[rules.pricing]))),
        ("Pago limitado a la oferta", "Sí" if rules.cap_at_offer else "No"),
        ("SHA-256 de los datos", call.data.sha256),
    ]
    return [pdf.facts(rows)]


def _calendar(closes_on: date, calendar: Calendar) -> list[pdf.Block]:
    results = deadlines.lists_and_results_due(closes_on, calendar)
    challenges = deadlines.challenges_close(results, calendar)
    steps = [
        ("Cierre de la recepción de solicitudes", "3.2.4", closes_on),
        ("Verificación de requisitos", "3.2.9", deadlines.verification_due(closes_on, calendar)),
        ("Listados y resultados preliminares", "3.2.10 y 3.3.4", results),
        ("Cierre de impugnaciones", "3.3.5", challenges),
        ("Asignación definitiva", "3.3.7", deadlines.ruling_due(challenges, calendar)),
    ]
    return [
        pdf.heading("Calendario"),
        pdf.table(
            ["Etapa", "Numeral", "Último día"],
            [[*step[:2], pdf.written_day(step[2])] for step in steps],
            widths=[3, 1.5, 2],
        ),
        pdf.text(
            "Cada plazo vence al terminar su día, hora de El Salvador. Los plazos de los agentes se "
            "cuentan desde la publicación efectiva."
        ),
    ]


def _requirements(call: Call) -> list[pdf.Block]:
    return [
        pdf.heading("Requisitos"),
        pdf.text(
            "Las solicitudes se presentan en el portal, una a una o con el formato publicado. La oferta debe "
            "alcanzar el precio mínimo (3.4.2) y estar respaldada por una garantía de al menos el "
            f"{PERCENT_BY_TERM[call.auction.term]} % de su valor, o del 100 % si el agente ha incumplido "
            "un pago "
            "(3.2.7 y 3.3.12). Un DF requiere además los certificados de Energía Firme de los países de "
            "la parte "
            "vendedora y de la parte compradora (3.2.8)."
        ),
    ]


def _data(call: Call) -> list[pdf.Block]:
    terms, labels = call_terms.terms_of(call.data), call_terms.node_labels(call.data)
    months = [month_key(month) for month in call.auction.months]
    limits = {_sentence(translated(place)): row for place, row in call_terms.limits_by_month(terms)}
    blocks = [
        pdf.heading("Capacidad Operativa de Transmisión (MW)"),
        *_by_month("Restricción", limits, months, 1),
    ]
    if terms.outages:
        rows = [[outage.line, outage.month] for outage in terms.outages]
        blocks += [
            pdf.heading("Líneas fuera de servicio (D5)"),
            pdf.table(["Línea", "Mes"], rows, widths=[1, 1]),
        ]

    prices = {
        labels[node] + (" *" if terms.filled_history[node] else ""): terms.prices[node]
        for node in call_terms.enabled_nodes(call.data)
    }
    blocks += [
        pdf.heading("Nodos habilitados y precios proyectados (US$/MWh, Anexo 2)"),
        *_by_month("Nodo", prices, months, 2),
    ]
    if any(terms.filled_history.values()):
        blocks.append(
            pdf.text("* Al historial de este nodo le faltan meses, que se completaron para la proyección.")
        )
    indicative = {labels.get(node, node): row for node, row in sorted(terms.indicative_prices.items())}
    return [
        *blocks,
        pdf.heading("Precios indicativos del planeamiento operativo (US$/MWh)"),
        *_by_month("Nodo", indicative, months, 2),
    ]


def _by_month(
    subject: str,
    table: Mapping[str, Mapping[str, Decimal | float | None]],
    months: Sequence[str],
    places: int,
) -> list[pdf.Block]:
    if not table:
        return [pdf.text("No se publican valores.")]
    blocks = []
    for start in range(0, len(months), MONTHS_PER_TABLE):
        shown = months[start : start + MONTHS_PER_TABLE]
        rows = [
            [name, *("—" if (value := row.get(month)) is None else written(value, places) for month in shown)]
            for name, row in table.items()
        ]
        blocks.append(
            pdf.table(
                [subject, *shown], rows, widths=[4, *[1] * len(shown)], numeric=range(1, len(shown) + 1)
            )
        )
    return blocks


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
