from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.conf import settings

from deviations.arithmetic import NUMERALS
from deviations.labels import LABELS
from deviations.papers.content import SIGNS, TITLE, Content
from deviations.periods import SUMMED
from market import documents
from market.models import Document
from tables import Sheet, write_workbook

FIGURES = ["Desviación (MWh)", "Valorización (US$)", "Asignación del neto (US$)", "Total (US$)"]
WHEN = ["Fecha", "Período"]
DEMO_NOTICE = "Demostración con datos inventados. Este documento no tiene validez."
FORMATS = {"(MWh)": "#,##0.000", "(US$)": "#,##0.00", "(US$/MWh)": "#,##0.0000"}


def issue(content: Content) -> Document:
    title = [f"{TITLE}, {content.span}", content.reference, SIGNS]
    if settings.DEMO_MODE:
        title.append(DEMO_NOTICE)
    totals = [[name, *(Decimal(row[figure]) for figure in SUMMED)] for name, row in content.totals()]
    period_header = [
        *WHEN,
        "Área",
        "Regla",
        "Numeral",
        "Precio (US$/MWh)",
        "Factor",
        *FIGURES,
        "Numeral del neto",
        "Perturbación",
    ]
    line_header = [
        *WHEN, "Área", "Nodo", "Línea", "Programado (MWh)", "Medido (MWh)", "Origen de la medición",
        "Medidor o días promediados", "Precio del nodo (US$/MWh)", "Origen del precio",
    ]  # fmt: skip
    sheets = [
        sheet("Resumen", ["Área", *FIGURES], totals, title=title),
        sheet("Períodos", period_header, _periods(content)),
        sheet("Enlaces", line_header, _lines(content)),
        sheet("Retenidos", [*WHEN, "Causa"], content.held()),
    ]
    if content.previous:
        changes = [
            [row.day, row.period, row.area, row.before_usd, row.after_usd, row.change_usd]
            for row in content.changes()
        ]
        header = [*WHEN, "Área", "Antes (US$)", "Ahora (US$)", "Diferencia (US$)"]
        title = [f"Diferencia con la versión {content.previous.version}", content.statement.reason]
        sheets.append(sheet("Diferencias", header, changes, title=title))
    return documents.store(
        name=f"{content.reference}.xlsx", content=write_workbook(sheets), content_type=documents.XLSX
    )


def sheet(
    name: str, header: Sequence[str], rows: Iterable[Sequence[Any]], *, title: Sequence[str] = ()
) -> Sheet:
    formats = {
        label: pattern for label in header for unit, pattern in FORMATS.items() if label.endswith(unit)
    }
    return Sheet(name, header, rows, title=title, formats=formats)


def _periods(content: Content) -> Iterator[list[Any]]:
    words = _words()
    for day, record, area in content.settled():
        yield [
            day,
            record["period"],
            area["area"],
            words[area["role"]],
            NUMERALS[area["role"]],
            _number(area["price"]),
            area["factor"],
            *(Decimal(area[figure]) for figure in SUMMED),
            record["net_rule"],
            ", ".join(record["faults"]),
        ]


def _lines(content: Content) -> Iterator[list[Any]]:
    words = _words()
    for day, record, area in content.settled():
        for node in area["nodes"]:
            for line in node["lines"]:
                yield [
                    day,
                    record["period"],
                    area["area"],
                    node["node"],
                    line["line"],
                    Decimal(line["scheduled_mwh"]),
                    Decimal(line["metered_mwh"]),
                    words[line["origin"]],
                    line["basis"],
                    _number(node["price"]),
                    words.get(node["origin"]),
                ]


def _words() -> dict[str, str]:
    return {code: str(label) for code, label in LABELS.items()}


def _number(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)
