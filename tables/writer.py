"""Writing CSV files and workbooks. No cell ever becomes a formula, and the same data gives the same bytes."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from tables.matching import LONGEST_SHEET_NAME
from tables.numbers import plain_number

# What a spreadsheet would run, and what the reader would take for a guard that it should remove.
NEEDS_GUARD = re.compile(r"'*[-=+@]|'+[0-9]+\Z")
FORBIDDEN_IN_SHEET_NAME = re.compile(r"[\[\]:*?/\\]")
EXCEL_ROWS = 1_048_576
EXCEL_CELL_LENGTH = 32_767
FIXED_CREATION_TIME = datetime(2000, 1, 1, tzinfo=UTC)
NARROWEST, WIDEST = 10, 60
TEXT_FORMAT = "@"


@dataclass(frozen=True)
class Sheet:
    """A table under an optional title block. `formats`, `choices` and `hints` are keyed by header."""

    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]] = ()
    _: KW_ONLY
    title: Sequence[str] = ()
    formats: Mapping[str, str] = field(default_factory=dict)
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    hints: Mapping[str, str] = field(default_factory=dict)


def write_csv(header: Sequence[str], rows: Iterable[Sequence[Any]], *, bom: bool = False) -> bytes:
    r"""Comma-separated UTF-8. Excel needs the `bom` to show accents.

    >>> write_csv(["name", "mw"], [["=1+1", Decimal("-1.50")]])
    b"name,mw\r\n'=1+1,-1.50\r\n"
    """
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig" if bom else "utf-8")


def write_workbook(sheets: Iterable[Sheet]) -> bytes:
    import xlsxwriter

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "remove_timezone": True}) as workbook:
        workbook.set_properties({"created": FIXED_CREATION_TIME})
        writer = _WorkbookWriter(workbook)
        for sheet in sheets:
            writer.add(sheet)
    return output.getvalue()


def _csv_cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return plain_number(Decimal(str(value)))
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, int | date):
        return str(value)
    # A spreadsheet skips leading blanks before it looks for a formula.
    text = str(value).strip()
    return f"'{text}" if NEEDS_GUARD.match(text) else text


class _WorkbookWriter:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self.names: set[str] = set()
        self.number_formats: dict[str, Any] = {}
        self.title = workbook.add_format({"bold": True, "font_size": 13})
        self.header = workbook.add_format({"bold": True, "bg_color": "#DCE6F1", "bottom": 1})

    def add(self, sheet: Sheet) -> None:
        page = self.workbook.add_worksheet(self._unique_name(sheet.name))
        for row, line in enumerate(sheet.title):
            page.write_string(row, 0, str(line), self.title if row == 0 else None)
        top = len(sheet.title) + 1 if sheet.title else 0
        labels = [str(label) for label in sheet.header]
        formats = [sheet.formats.get(label) for label in sheet.header]
        widths = [len(label) for label in labels]
        for row, values in enumerate(sheet.rows, start=top + 1):
            if row >= EXCEL_ROWS:
                raise ValueError(f"Sheet {sheet.name} has more rows than a workbook holds; write it as CSV.")
            for column, value in enumerate(values):
                if value is not None and value != "":
                    self._write(page, row, column, value, formats[column])
                    widths[column] = max(widths[column], len(str(value)))
        for column, label in enumerate(sheet.header):
            page.write_string(top, column, labels[column], self.header)
            width = min(max(widths[column] + 3, NARROWEST), WIDEST)
            page.set_column(column, column, width, self._format(formats[column]))
            if rule := _validation(labels[column], sheet.choices.get(label), sheet.hints.get(label)):
                page.data_validation(top + 1, column, EXCEL_ROWS - 1, column, rule)
        page.freeze_panes(top + 1, 0)

    def _write(self, page: Any, row: int, column: int, value: Any, number_format: str | None) -> None:
        if isinstance(value, bool):
            page.write_boolean(row, column, value)
        elif isinstance(value, int | float | Decimal):
            page.write_number(row, column, float(value), self._format(number_format))
        elif isinstance(value, date):
            default = "yyyy-mm-dd hh:mm:ss" if isinstance(value, datetime) else "yyyy-mm-dd"
            page.write_datetime(row, column, value, self._format(number_format or default))
        else:
            # In a cell formatted as text, "=1+1" stays text even after someone edits it.
            text = str(value)[:EXCEL_CELL_LENGTH]
            if text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter takes such a string for markup of its own, and would write it unescaped.
                page.write_rich_string(row, column, text[:1], text[1:2], text[2:], self._format(TEXT_FORMAT))
            else:
                page.write_string(row, column, text, self._format(TEXT_FORMAT))

    def _format(self, number_format: str | None) -> Any:
        if number_format and number_format not in self.number_formats:
            self.number_formats[number_format] = self.workbook.add_format({"num_format": number_format})
        return self.number_formats.get(number_format or "")

    def _unique_name(self, wanted: str) -> str:
        base = FORBIDDEN_IN_SHEET_NAME.sub("-", str(wanted))[:LONGEST_SHEET_NAME].strip("'") or "-"
        name, copies = base, 1
        while name.casefold() in self.names:
            copies += 1
            name = f"{base[: LONGEST_SHEET_NAME - 6]} ({copies})"
        self.names.add(name.casefold())
        return name


def _validation(label: str, choices: Sequence[str] | None, hint: str | None) -> dict[str, Any]:
    """Excel allows 32 characters in a hint's title, and 255 in its text or in a list."""
    rule: dict[str, Any] = {}
    if hint:
        rule = {"validate": "any", "input_title": label[:32], "input_message": str(hint)[:255]}
    if choices and len(",".join(choices)) <= 255:
        rule |= {"validate": "list", "source": list(choices)}
    return rule
