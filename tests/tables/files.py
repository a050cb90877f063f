"""One small table, saved in the ways that people save it."""

import csv
import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt
from odf import opendocument
from odf import table as odf_table
from odf import text as odf_text

from tables import Column, Identifier, Keyword, Month, Number, Table, TableError, Text, read_table

OFFERS = Table(
    "offers",
    "ofertas",
    (
        Column("node", "nodo", Identifier()),
        Column("amount_usd", "monto_usd", Number()),
        Column("mw", "potencia_mw", Number(minimum=0, places=3), required=False),
        Column(
            "kind", "tipo", Keyword({"export": ("exportación",), "import": ("importación",)}), required=False
        ),
        Column("month", "mes", Month(), required=False),
        Column("owner", "dueño", Text(), required=False),
    ),
)


def as_csv(rows, *, delimiter=",", encoding="utf-8", newline="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(sheets, change=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if change:
            change(sheet)
    return saved(book)


def as_xls(sheets):
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="dd/mm/yyyy")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if cell is not None:
                    sheet.write(row, column, cell, *([as_date] if isinstance(cell, date) else []))
    return saved(book)


def as_ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = odf_table.Table(name=name)
        for cells in rows:
            row = odf_table.TableRow()
            for cell in cells or [None]:
                row.addElement(ods_cell(cell))
            sheet.addElement(row)
        book.spreadsheet.addElement(sheet)
    return saved(book)


def ods_cell(value):
    if value is None:
        return odf_table.TableCell()
    if isinstance(value, date):
        return odf_table.TableCell(valuetype="date", datevalue=value.isoformat())
    if not isinstance(value, str):
        return odf_table.TableCell(valuetype="float", value=value)
    cell = odf_table.TableCell(valuetype="string")
    cell.addElement(odf_text.P(text=value))
    return cell


def saved(book):
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def as_zip(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return output.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def read(data, table=OFFERS, name="offers.csv"):
    return read_table((name, data.encode() if isinstance(data, str) else data), table)


def problems_of(data, table=OFFERS, name="offers.csv"):
    with pytest.raises(TableError) as refused:
        read(data, table, name)
    return refused.value.problems


def places(problems):
    return [(problem.row, problem.column) for problem in problems]
