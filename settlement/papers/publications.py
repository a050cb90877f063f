"""The conciliation and the DTER, as a PDF and as a workbook."""

from collections.abc import Sequence

from django.utils import translation

from auctions.papers.heading import auction_facts
from market import documents, pdf
from market.models import Document
from market.money import written
from settlement import sections
from settlement.models import Conciliation, Dter
from settlement.papers.phrases import source_of_numerals, usd
from tables import Sheet, write_workbook

DTER_TITLE = "Documento de Transacciones Económicas Regionales de DT"
SHEETS = {
    "auctions": "Conciliaciones",
    "income": "IVDT",
    "funds": "Cuenta de cobro",
    "operation": "Operación",
}


def issue_conciliation(conciliation: Conciliation) -> Document:
    auction = conciliation.auction
    facts = [
        *auction_facts(auction),
        ("Publicación", pdf.written_moment(conciliation.published_at)),
        ("Versión", _version(conciliation.version)),
        ("IVDT total", usd(conciliation.ivdt_usd)),
    ]
    basis = "Conciliación conforme al numeral 3.5.1. El IVDT corresponde a los agentes transmisores (D9.4)."
    if "annulments" in conciliation.sections:
        basis += (
            " Esta versión actualiza la publicación de los derechos adjudicados con las anulaciones "
            "indicadas (3.3.11)."
        )
    return pdf.issue(
        name=f"conciliacion-{auction}-v{conciliation.version}.pdf",
        title="Conciliación de Derechos de Transmisión",
        reference=auction.code,
        blocks=[pdf.facts(facts), *_blocks(conciliation.sections), pdf.text(basis), source_of_numerals()],
    )


def issue_dter(dter: Dter) -> Document:
    facts = [
        ("Mes", pdf.written_month(dter.month).capitalize()),
        ("Publicación", pdf.written_moment(dter.published_at)),
        ("Versión", _version(dter.version)),
        ("Libro contable", f"Hasta el asiento {dter.last_entry}"),
    ]
    basis = (
        "Documento conforme al numeral 3.5.2. En el mes de operación, un monto negativo es un cargo. La "
        "renta de congestión y el CVT neto se liquidan con el mercado de energía, y no pasan por la cuenta "
        "de cobro."
    )
    blocks = [pdf.facts(facts), *_blocks(dter.sections), pdf.text(basis), source_of_numerals()]
    return pdf.issue(name=f"{dter}-v{dter.version}.pdf", title=DTER_TITLE, reference=str(dter), blocks=blocks)


@translation.override("es")
def issue_dter_workbook(dter: Dter) -> Document:
    sheets = [
        Sheet(
            SHEETS[section.key],
            [*section.text_headers, *section.amount_headers],
            [[*texts, *amounts] for texts, amounts in section.rows]
            + ([_total(section, section.totals)] if section.totals else []),
            title=(f"{dter}, versión {dter.version}", section.title),
            formats=dict.fromkeys(section.amount_headers, "#,##0.00"),
        )
        for section in sections.shown(dter.sections)
    ]
    return documents.store(
        name=f"{dter}-v{dter.version}.xlsx", content=write_workbook(sheets), content_type=documents.XLSX
    )


def _version(number: int) -> str:
    return "1" if number == 1 else f"{number}, que sustituye a la {number - 1}"


def _total(section: sections.Section, amounts: Sequence[object]) -> list[object]:
    return ["Total", *[""] * (len(section.text_headers) - 1), *amounts]


@translation.override("es")
def _blocks(stored: sections.Stored) -> list[pdf.Block]:
    blocks = []
    for section in sections.shown(stored):
        header, texts = [*section.text_headers, *section.amount_headers], len(section.text_headers)
        table = pdf.table(
            header,
            [[*words, *map(written, amounts)] for words, amounts in section.rows],
            # The last text is the long one: a name, a concept or a reason.
            widths=[
                *[1.1] * (texts - 1),
                9.8 - 1.1 * texts - 1.3 * len(section.amount_headers),
                *[1.3] * len(section.amount_headers),
            ],
            numeric=range(texts, len(header)),
            total=_total(section, [written(total) for total in section.totals]) if section.totals else None,
        )
        blocks += [
            pdf.heading(section.title),
            table if section.rows else pdf.text("Sin movimientos a la fecha de publicación."),
        ]
    return blocks
