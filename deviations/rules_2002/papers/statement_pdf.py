from collections.abc import Iterator
from datetime import date
from itertools import groupby

from deviations.papers.content import SIGNS
from deviations.papers.statement_pdf import shortened
from deviations.rules_2002 import records, rule_set
from deviations.rules_2002.records import COMPARED, Record
from deviations.rules_2002.summary import Summary
from market import pdf
from market.models import Document
from market.money import written
from solver.rules_2002.borders import Rule

TITLE = "Conciliación regional de transacciones según las reglas de 2002"
COMPARISON = [
    "Desvío, 2002 (MWh)",
    "Monto, 2002 (US$)",
    "Desviación, CRIE-68-2016 (MWh)",
    "Monto, CRIE-68-2016 (US$)",
    "Diferencia (US$)",
]


def issue(summary: Summary, reference: str) -> Document:
    week = summary.week
    assert week.finished_at is not None and week.result is not None
    facts = [
        ("Semana", f"Del {pdf.written_day(week.starts_on)} al {pdf.written_day(week.ends_on)}"),
        ("OS/OM", "Todos" if summary.is_whole_market else summary.areas[0]),
        ("Cálculo", f"Versión {week.version}, {pdf.written_moment(week.finished_at)}"),
        ("Períodos calculados", f"{len(summary.periods)} de 168"),
        *summary.remarks(),
        ("Huella SHA-256 del cálculo", week.result.sha256),
    ]
    blocks = [
        pdf.text(rule_set.NOTICE),
        pdf.facts(facts),
        pdf.heading("Cargos y abonos, por numeral del Anexo G"),
        pdf.text(f"{SIGNS} El Anexo G escribe los montos con el signo contrario."),
        *(_market(summary) if summary.is_whole_market else _area(summary)),
        *_days(summary),
        *_prices(summary),
        *_faults(summary),
        *_comparison(summary),
    ]
    return pdf.issue(name=f"{reference}.pdf", title=TITLE, reference=reference, blocks=blocks)


def _area(summary: Summary) -> Iterator[pdf.Block]:
    sums = summary.sums()
    yield pdf.table(
        ["Rubro", "Energía (MWh)", "Monto (US$)"],
        [[row["label"], written(row["mwh"], 3), written(row["amount_usd"])] for row in summary.concepts()],
        widths=[3, 1, 1],
        numeric=[1, 2],
        total=["Saldo", "", written(sums["total_usd"])],
    )
    yield pdf.text(f"Energía de compensación por fallas severas: {written(sums['compensation_mwh'], 3)} MWh.")


def _market(summary: Summary) -> Iterator[pdf.Block]:
    rows = [
        [row["label"], *(written(one["amount_usd"]) for one in row["cells"])] for row in summary.concepts()
    ]
    yield _by_area(summary, "Rubro (US$)", rows)
    compensation = "; ".join(
        f"{one['area'].code} {written(one['compensation_mwh'], 3)}" for one in summary.totals
    )
    yield pdf.text(
        f"Abono al EOR por su servicio: US$ {written(summary.fee_usd())}. "
        f"Diferencia por redondeo: US$ {written(summary.rounding_usd())}.\n"
        f"Energía de compensación por fallas severas (MWh): {compensation}."
    )


def _days(summary: Summary) -> Iterator[pdf.Block]:
    rows = []
    for day, periods in groupby(summary.periods, lambda record: record["day"]):
        totals = records.totals_of(list(periods))
        rows.append([_day(day), *(written(totals[area.code]["total_usd"]) for area in summary.areas)])
    yield pdf.heading("Saldo por día (US$)")
    yield _by_area(summary, "Fecha", rows)


def _prices(summary: Summary) -> Iterator[pdf.Block]:
    prices = summary.mean_prices()
    yield pdf.heading("Precio nodal medio de los períodos calculados (US$/MWh)")
    row = ["—" if price is None else written(price) for price in prices.values()]
    yield pdf.table(list(prices), [row], widths=[1] * len(row), numeric=range(len(row)))


def _by_area(summary: Summary, first: str, rows: list[list[str]]) -> pdf.Block:
    return pdf.table(
        [first, *(area.code for area in summary.areas)],
        rows,
        widths=[1.7, *(1 for _area in summary.areas)],
        numeric=range(1, len(summary.areas) + 1),
        total=["Saldo", *(written(total["total_usd"]) for total in summary.totals)],
    )


def _faults(summary: Summary) -> Iterator[pdf.Block]:
    rows: list[list[object]] = []
    for record in summary.periods:
        rules = {one["border"]: one["rule"] for one in record["borders"] if one["rule"] != Rule.CONTROL}
        rows += [
            [
                *(
                    _day(record["day"]),
                    record["period"],
                    item["area"],
                    item["subject"],
                    rules[item["subject"]],
                ),
                written(item["mwh"], 3),
                *("—" if item[name] is None else written(item[name]) for name in ("price", "amount_usd")),
            ]
            for item in record["items"]
            if item["concept"] == "severe_fault"
        ]
    if rows:
        yield pdf.heading("Fallas severas")
        header = ["Fecha", "Período", "Área", "Frontera", "Caso", "Desvío (MWh)", "US$/MWh", "Monto (US$)"]
        yield from shortened(header, rows, widths=[4, 3, 2.5, 3.3, 2.5, 4.5, 3.5, 4.5], numeric=[1, 5, 6, 7])


def _comparison(summary: Summary) -> Iterator[pdf.Block]:
    def figures(row: Record) -> list[str]:
        return [written(row[name], 3 if name.endswith("mwh") else 2) for name in COMPARED]

    if summary.is_compared:
        yield pdf.heading("Las desviaciones según las reglas de 2002 y según la Resolución CRIE-68-2016")
        yield pdf.text(
            "Ambas parten del mismo programa, mediciones y precios nodales. Las reglas de 2002 miden y "
            "valoran en la frontera; la CRIE-68-2016, en la subestación de cada área, y reparte el neto. La "
            "diferencia es el segundo monto menos el primero. El programa de 2002 no incluye pérdidas, así "
            "que con la CRIE-68-2016 las de los interconectores cuentan como desviaciones. El libro de Excel "
            "detalla cada período."
        )
        yield pdf.table(
            ["Área", *COMPARISON],
            [[total["area"], *figures(total)] for total in summary.totals],
            widths=[1] * 6,
            numeric=range(1, 6),
            total=["Total", *figures(summary.sums())] if summary.is_whole_market else None,
        )


def _day(day: str) -> str:
    return f"{date.fromisoformat(day):%d/%m/%Y}"
