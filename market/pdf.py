"""The look of official documents. They are in Spanish whatever the reader's language."""

from collections.abc import Collection, Sequence
from datetime import date, datetime
from io import BytesIO
from typing import Any
from xml.sax.saxutils import escape

from django.conf import settings
from django.utils import timezone, translation
from django.utils.formats import date_format
from reportlab.graphics.barcode.qr import QrCode
from reportlab.lib import colors
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, Paragraph, SimpleDocTemplate, Table

from market import documents
from market.models import Document

NAVY, GREY, RULE = colors.HexColor("#10304b"), colors.HexColor("#55626f"), colors.HexColor("#c9d2da")
MARGIN = 20 * mm
WIDTH = LETTER[0] - 2 * MARGIN - 12  # A frame pads each side by 6 points.

BODY = ParagraphStyle("body", fontName="Helvetica", fontSize=9.5, leading=13, spaceBefore=6, spaceAfter=4)
TITLE = ParagraphStyle(
    "title", fontName="Helvetica-Bold", fontSize=15, leading=19, spaceAfter=8, textColor=NAVY
)
HEADING = ParagraphStyle("heading", TITLE, fontSize=10.5, leading=14, spaceBefore=12, spaceAfter=4)
CELL = ParagraphStyle("cell", fontName="Helvetica", fontSize=8.5, leading=11)
LABEL = ParagraphStyle("label", CELL, textColor=GREY)
BOLD = ParagraphStyle("bold", CELL, fontName="Helvetica-Bold")

Block = list[Flowable]


def text(content: str) -> Block:
    return [_paragraph(content, BODY)]


def heading(content: str) -> Block:
    return [CondPageBreak(28 * mm), _paragraph(content, HEADING)]


def facts(rows: Sequence[tuple[str, object]]) -> Block:
    cells = [[_paragraph(label, LABEL), _paragraph(value, CELL)] for label, value in rows]
    style = [("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE), ("VALIGN", (0, 0), (-1, -1), "TOP")]
    return [KeepTogether(Table(cells, [0.3 * WIDTH, 0.7 * WIDTH], style=style))]


def table(
    header: Sequence[str],
    rows: Sequence[Sequence[object]],
    *,
    widths: Sequence[float],
    numeric: Collection[int] = (),
    total: Sequence[object] | None = None,
) -> Block:
    """`widths` are relative, and `numeric` lists the columns to align right."""

    def cells(row: Sequence[object], style: ParagraphStyle) -> list[Paragraph]:
        right = ParagraphStyle("right", style, alignment=TA_RIGHT)
        return [_paragraph(value, right if column in numeric else style) for column, value in enumerate(row)]

    body = [
        cells(header, BOLD),
        *(cells(row, CELL) for row in rows),
        *([cells(total, BOLD)] if total else []),
    ]
    style = [
        ("BACKGROUND", (0, 0), (-1, 0), colors.HexColor("#eef2f5")),
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, RULE),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ]
    return [Table(body, [WIDTH * width / sum(widths) for width in widths], style=style, repeatRows=1)]


def qr_code(address: str, caption: str) -> Block:
    """A code that leads to `address`, beside a caption and the address in plain text."""
    side = 34 * mm
    drawing = QrCode(address, qrLevel="M", width=side, height=side)
    words = [_paragraph(caption, BODY), _paragraph(address, BOLD)]
    style = [("VALIGN", (0, 0), (-1, -1), "MIDDLE"), ("LEFTPADDING", (0, 0), (0, 0), 0)]
    return [Table([[drawing, words]], [side + 6, WIDTH - side - 6], style=style, spaceBefore=8)]


def signature(caption: str) -> Block:
    """A line to sign on."""
    style = [("LINEABOVE", (0, 0), (0, 0), 0.5, GREY)]
    return [Table([[_paragraph(caption, LABEL)]], [70 * mm], style=style, hAlign="LEFT", spaceBefore=22 * mm)]


def written_day(day: date) -> str:
    return _in_spanish(day, r"j \d\e F \d\e Y")


def written_month(month: date) -> str:
    return _in_spanish(month, r"F \d\e Y")


def written_moment(moment: datetime) -> str:
    official = timezone.localtime(moment)
    return f"{written_day(official.date())}, {official:%H:%M:%S} (hora de El Salvador)"


def issue(*, name: str, title: str, reference: str, blocks: Sequence[Block]) -> Document:
    """Render a document and keep it as issued."""
    output = BytesIO()
    pages = SimpleDocTemplate(
        output,
        pagesize=LETTER,
        leftMargin=MARGIN,
        rightMargin=MARGIN,
        topMargin=30 * mm,
        bottomMargin=22 * mm,
        title=f"{title} {reference}",
        author="Ente Operador Regional",
        lang="es",
        invariant=True,
    )

    def frame(canvas: Any, _: Any) -> None:
        _draw_frame(canvas, reference)

    story = [_paragraph(title, TITLE), *(flowable for block in blocks for flowable in block)]
    pages.build(story, onFirstPage=frame, onLaterPages=frame)
    return documents.store(name=name, content=output.getvalue(), content_type=documents.PDF)


def _paragraph(content: object, style: ParagraphStyle) -> Paragraph:
    return Paragraph(escape(str(content)).replace("\n", "<br/>"), style)


def _in_spanish(day: date, pattern: str) -> str:
    with translation.override("es"):
        return date_format(day, pattern).lower()


def _draw_frame(canvas: Any, reference: str) -> None:
    left, right, top = MARGIN + 6, LETTER[0] - MARGIN - 6, LETTER[1] - 17 * mm
    canvas.saveState()
    canvas.setFillColor(NAVY)
    canvas.setStrokeColor(NAVY)
    canvas.setFont("Helvetica-Bold", 11)
    canvas.drawString(left, top, "Ente Operador Regional")
    canvas.drawRightString(right, top, reference)
    canvas.line(left, top - 7 * mm, right, top - 7 * mm)
    canvas.setFillColor(GREY)
    canvas.setFont("Helvetica", 8)
    canvas.drawString(left, top - 4.5 * mm, "Mercado Eléctrico Regional de América Central")
    canvas.drawRightString(right, 13 * mm, f"Página {canvas.getPageNumber()}")
    if settings.DEMO_MODE:
        canvas.drawString(
            left, 13 * mm, "Demostración con datos inventados. Este documento no tiene validez."
        )
    canvas.restoreState()
