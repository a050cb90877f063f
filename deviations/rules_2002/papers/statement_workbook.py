from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.conf import settings

from deviations.labels import LABELS
from deviations.papers.content import SIGNS
from deviations.papers.statement_workbook import DEMO_NOTICE, WHEN, sheet
from deviations.rules_2002 import rule_set
from deviations.rules_2002.labels import CONCEPTS, RULES
from deviations.rules_2002.papers.statement_pdf import COMPARISON, TITLE
from deviations.rules_2002.records import COMPARED
from deviations.rules_2002.summary import Summary
from market import documents
from market.models import Document
from tables import Sheet, write_workbook

# Each sheet's part of a period's record, and its columns by field. A header with a unit holds numbers.
DETAIL = {
    ("Detalle", "items"): {
        "area": "Área",
        "concept": "Rubro",
        "subject": "Oferta, enlace o frontera",
        "mwh": "Energía (MWh)",
        "price": "Precio (US$/MWh)",
        "amount_usd": "Monto (US$)",
        "compensation_mwh": "Energía de compensación (MWh)",
    },
    ("Fronteras", "borders"): {
        "border": "Frontera",
        "north_area": "Área al norte",
        "south_area": "Área al sur",
        "north_mwh": "Medido al norte, hacia el sur (MWh)",
        "south_mwh": "Medido al sur, hacia el sur (MWh)",
        "metered_mwh": "Calculado en la frontera (MWh)",
        "scheduled_mwh": "Programado (MWh)",
        "deviation_mwh": "Desvío (MWh)",
        "rule": "Regla",
        "price": "Precio (US$/MWh)",
        "amount_usd": "Abono al área del norte (US$)",
    },
    ("Comparación", "compared"): {
        "area": "Área",
        **dict(zip(COMPARED, COMPARISON, strict=True)),
        "role": "Regla de la CRIE-68-2016",
        "price": "Precio (US$/MWh)",
        "factor": "Factor",
        "valued_usd": "Valorización (US$)",
        "share_usd": "Asignación del neto (US$)",
    },
    ("Precios nodales", "prices"): {
        "node": "Nodo",
        "price": "Precio (US$/MWh)",
        "is_unique": "Es único",
        "lowest": "Mínimo posible (US$/MWh)",
        "highest": "Máximo posible (US$/MWh)",
    },
    ("Flujos", "flows"): {
        "link": "Enlace",
        "scheduled_mwh": "Programado hacia el sur (MWh)",
        "available_mwh": "Disponible tras la falla (MWh)",
        "assigned_mwh": "Asignado hacia el sur (MWh)",
    },
    ("Ofertas", "awards"): {
        "area": "Área",
        "code": "Oferta",
        "injection_node": "Nodo de inyección",
        "withdrawal_node": "Nodo de retiro",
        "mw": "Ofertado (MWh)",
        "price": "Precio ofertado (US$/MWh)",
        "scheduled_mwh": "Programado (MWh)",
        "assigned_mwh": "Asignado (MWh)",
    },
}


def issue(summary: Summary, reference: str) -> Document:
    week = summary.week
    title = [f"{TITLE}, del {week.starts_on:%d/%m/%Y} al {week.ends_on:%d/%m/%Y}", reference]
    title += [DEMO_NOTICE] if settings.DEMO_MODE else []
    sheets = [_totals(summary, title)]
    for (name, part), columns in DETAIL.items():
        sheets.append(sheet(name, [*WHEN, *columns.values()], _rows(summary, part, columns), title=title))
    content = write_workbook(sheets)
    return documents.store(name=f"{reference}.xlsx", content=content, content_type=documents.XLSX)


def _totals(summary: Summary, title: list[str]) -> Sheet:
    rows: list[list[Any]] = [
        [str(row["label"]), *(Decimal(cell["amount_usd"]) for cell in row["cells"])]
        for row in summary.concepts()
    ]
    rows.append(["Saldo", *(Decimal(total["total_usd"]) for total in summary.totals)])
    notes = [rule_set.NOTICE, SIGNS, *(f"{label}: {count}" for label, count in summary.remarks())]
    header = ["Rubro", *(f"{area} (US$)" for area in summary.areas)]
    return sheet("Resumen", header, rows, title=[*title, *notes])


def _rows(summary: Summary, part: str, columns: Mapping[str, str]) -> Iterator[list[Any]]:
    labels: Mapping[str, Mapping[Any, Any]] = {"concept": CONCEPTS, "rule": RULES, "role": LABELS}
    words = {field: {code: str(label) for code, label in known.items()} for field, known in labels.items()}

    def cell(field: str, value: Any) -> Any:
        if field in words:
            return words[field][value]
        return Decimal(value) if value is not None and columns[field].endswith(")") else value

    for record in summary.periods:
        when = [date.fromisoformat(record["day"]), record["period"]]
        yield from ([*when, *(cell(field, row[field]) for field in columns)] for row in record[part])
