"""The tables of a conciliation and of a DTER. They are stored once, and shown as a page, a PDF or a workbook.

What is stored maps a key of `LAYOUTS` to its rows. A row is its texts and then its amounts, all as strings;
a text that is translated for the reader is a stored message instead.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext, gettext_noop

from market.money import ZERO
from market.wording import translated
from tables.messages import Message

Stored = dict[str, list[list[Any]]]


@dataclass(frozen=True)
class Layout:
    title: str
    texts: Sequence[str]
    amounts: Sequence[str]
    has_total: bool = True


AGENT = (gettext_noop("Agent"), gettext_noop("Name"))
CHARGES = (gettext_noop("Charges"), gettext_noop("Credits"), gettext_noop("Net charge"))
LAYOUTS = {
    "agents": Layout(gettext_noop("Charges and credits by agent"), AGENT, CHARGES),
    "months": Layout(gettext_noop("IVDT by month of validity"), [gettext_noop("Month")], ["IVDT"]),
    "annulments": Layout(
        gettext_noop("Annulled rights"),
        [gettext_noop("Right"), gettext_noop("Agent"), gettext_noop("Reason")],
        [gettext_noop("Annulled charge")],
    ),
    "auctions": Layout(
        gettext_noop("Conciliations of the month"), [gettext_noop("Auction"), *AGENT], CHARGES
    ),
    "income": Layout(
        gettext_noop("IVDT of the rights valid in the month"),
        [gettext_noop("Auction"), gettext_noop("Concept")],
        ["IVDT"],
    ),
    "funds": Layout(
        gettext_noop("Collection account"),
        [gettext_noop("Concept")],
        [gettext_noop("Amount")],
        has_total=False,
    ),
    "operation": Layout(
        gettext_noop("Credits from the operating month"),
        AGENT,
        [gettext_noop("Congestion rent"), gettext_noop("Net CVT"), "IVDT"],
    ),
}


@dataclass(frozen=True)
class Section:
    """A stored table in the current language."""

    key: str
    title: str
    text_headers: list[str]
    amount_headers: list[str]
    rows: list[tuple[list[str], list[Decimal]]]
    totals: list[Decimal]


def stored(tables: Mapping[str, Sequence[Sequence[object]]]) -> Stored:
    return {
        key: [[cell.to_json() if isinstance(cell, Message) else _text(cell) for cell in row] for row in rows]
        for key, rows in tables.items()
    }


def shown(tables: Stored) -> list[Section]:
    return [_section(key, layout, tables[key]) for key, layout in LAYOUTS.items() if key in tables]


def _text(cell: object) -> str:
    return f"{cell:z.2f}" if isinstance(cell, Decimal) else str(cell)


def _section(key: str, layout: Layout, rows: list[list[Any]]) -> Section:
    split = len(layout.texts)
    read = [
        (
            [cell if isinstance(cell, str) else translated(cell) for cell in row[:split]],
            [Decimal(cell) for cell in row[split:]],
        )
        for row in rows
    ]
    totals = [sum(column, ZERO) for column in zip(*(amounts for _, amounts in read), strict=True)]
    return Section(
        key,
        gettext(layout.title),
        [gettext(header) for header in layout.texts],
        [f"{gettext(header)}, US$" for header in layout.amounts],
        read,
        totals if layout.has_total else [],
    )
