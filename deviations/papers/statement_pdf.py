from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from deviations import differences
from deviations.arithmetic import NUMERALS
from deviations.labels import LABELS, period_runs
from deviations.papers.content import SIGNS, TITLE, Content
from deviations.periods import SUMMED, Record
from market import pdf
from market.models import Document
from market.money import written

FIGURES = ["Desviación (MWh)", "Valorización (US$)", "Asignación del neto (US$)", "Total (US$)"]
MOST_ROWS = 120


def issue(content: Content) -> Document:
    statement, conciliation = content.statement, content.conciliation
    facts = [
        ("Mes" if conciliation.is_monthly else "Día", content.span),
        ("Área de control", content.area or "Todas"),
        ("Versión", statement.version),
        ("Publicación", pdf.written_moment(statement.published_at)),
        (
            "Períodos conciliados",
            f"{conciliation.period_count - conciliation.held_count} de {conciliation.period_count}",
        ),
        ("Huella SHA-256 del cálculo", conciliation.sha256),
    ]
    blocks = [
        pdf.facts(facts),
        pdf.text(f"Según los numerales 6 y 7 del Anexo 1 de la Resolución CRIE-68-2016. {SIGNS}"),
        *_totals(content),
        *_changes(content),
        *_faults(content),
        *_held(content),
        *_origins(content),
        *_breakdown(content),
    ]
    return pdf.issue(name=f"{content.reference}.pdf", title=TITLE, reference=content.reference, blocks=blocks)


def _figures(row: Record) -> list[str]:
    return [written(row[name], 3 if name == "deviation_mwh" else 2) for name in SUMMED]


def _totals(content: Content) -> Iterator[pdf.Block]:
    totals = content.totals()
    sums = {name: sum((Decimal(row[name]) for _, row in totals), Decimal(0)) for name in SUMMED}
    yield pdf.heading("Resultado por área de control")
    yield pdf.table(
        ["Área", *FIGURES],
        [[name, *_figures(row)] for name, row in totals],
        widths=[3, 3, 3, 4, 3],
        numeric=range(1, 5),
        total=None if content.area else ["Total", *_figures(sums)],
    )


def _changes(content: Content) -> Iterator[pdf.Block]:
    if previous := content.previous:
        changed = differences.by_area(previous.conciliation, content.conciliation, areas=content.areas)
        yield pdf.heading(f"Diferencia con la versión {previous.version}, a la que sustituye")
        yield pdf.text(f"Motivo: {content.statement.reason}")
        yield pdf.table(
            ["Área", "Antes (US$)", "Ahora (US$)", "Diferencia (US$)"],
            [
                [
                    content.areas[row.area],
                    *(written(usd or 0) for usd in (row.before_usd, row.after_usd, row.change_usd)),
                ]
                for row in changed
            ],
            widths=[1, 1, 1, 1],
            numeric=range(1, 4),
        )


def _faults(content: Content) -> Iterator[pdf.Block]:
    rows = [
        [
            f"{day:%d/%m/%Y}",
            record["period"],
            ", ".join(record["faults"]),
            area["area"],
            f"{LABELS[area['role']]} ({NUMERALS[area['role']]})",
            area["factor"],
            written(area["total_usd"]),
        ]
        for day, record, area in content.settled()
        if record["faults"] and (content.area or area["role"] != "normal")
    ]
    if rows:
        yield pdf.heading("Períodos con desviaciones graves")
        header = ["Fecha", "Período", "Perturbación", "Área", "Regla", "Factor", "Total (US$)"]
        yield from shortened(header, rows, widths=[4, 3.2, 5, 2.4, 10, 3, 4.4], numeric=[1, 5, 6])


def _held(content: Content) -> Iterator[pdf.Block]:
    periods: dict[tuple[date, str], list[int]] = defaultdict(list)
    for day, period, cause in content.held():
        periods[day, cause].append(period)
    if periods:
        yield pdf.heading("Períodos retenidos")
        yield pdf.text("No están en los totales. Una versión posterior los conciliará cuando se subsanen.")
        rows: list[list[object]] = [
            [f"{day:%d/%m/%Y}", period_runs(found), cause] for (day, cause), found in periods.items()
        ]
        yield from shortened(["Fecha", "Períodos", "Causa"], rows, widths=[1, 1, 5], numeric=[])


def _origins(content: Content) -> Iterator[pdf.Block]:
    nodes = [node for _, _, area in content.settled() for node in area["nodes"]]
    counts = Counter(line["origin"] for node in nodes for line in node["lines"])
    counts.update(node["origin"] for node in nodes if node["origin"])
    yield pdf.heading("Origen de las mediciones y de los precios")
    rows = [[label, f"{counts[code]:,}"] for code, label in LABELS.items() if code in counts]
    yield pdf.table(["Origen", "Valores horarios"], rows, widths=[3, 1], numeric=[1])


def _breakdown(content: Content) -> Iterator[pdf.Block]:
    """By day for a month and by period for a day. The whole market's shows totals only."""
    if content.conciliation.is_monthly:
        step, rows = "Fecha", [(f"{day.day:%d/%m/%Y}", day.totals) for day in content.days]
    else:
        step = "Período"
        rows = [
            (record["period"], {area["area"]: area for area in record["areas"]})
            for _, record in content.records
        ]
    if area := content.area:
        yield pdf.heading("Detalle")
        body = [[label, *(_figures(row[area.code]) if area.code in row else "————")] for label, row in rows]
        yield pdf.table([step, *FIGURES], body, widths=[3, 3, 3, 4, 3], numeric=range(1, 5))
    else:
        codes = list(content.areas)
        yield pdf.heading("Detalle de los totales (US$)")
        body = [
            [label, *(written(row[code]["total_usd"]) if code in row else "—" for code in codes)]
            for label, row in rows
        ]
        yield pdf.table([step, *codes], body, widths=[1] * (len(codes) + 1), numeric=range(1, len(codes) + 1))


def shortened(
    header: list[str], rows: list[list[object]], *, widths: list[float], numeric: list[int]
) -> Iterator[pdf.Block]:
    yield pdf.table(header, rows[:MOST_ROWS], widths=widths, numeric=numeric)
    if len(rows) > MOST_ROWS:
        yield pdf.text(
            f"Se muestran {MOST_ROWS} de {len(rows):,} filas. El libro de Excel las contiene todas."
        )
