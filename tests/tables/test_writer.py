import io
from datetime import date
from decimal import Decimal

import openpyxl

from tables import Sheet, template, write_csv, write_workbook
from tests.tables.files import OFFERS, read

FORMULAS = [
    "=1+1",
    "+1",
    "-1+2",
    "@SUM(A1)",
    "{=A1}",
    "'=1",
    "'007",
    '="007"',
    "http://a.example",
    "<r><t>x</t></r>",
]
ROWS = [["0101", Decimal("-1234.50"), text] for text in FORMULAS]
HEADER = ["node", "amount_usd", "owner"]


def test_csv_text_is_guarded_and_reads_back():
    data = write_csv(HEADER, ROWS, bom=True)
    assert not [
        line for line in data.decode().splitlines()[1:] if line.split(",")[2].lstrip('"')[0] in "=+-@"
    ]
    assert read(data).column("owner") == FORMULAS


def test_workbook_text_is_text_and_reads_back():
    data = write_workbook(
        [Sheet("offers", HEADER, ROWS, title=["=Title"], formats={"amount_usd": "#,##0.00"})]
    )
    sheet = openpyxl.load_workbook(io.BytesIO(data)).active
    assert {cell.data_type for row in sheet.iter_rows() for cell in row} == {"s", "n"}
    assert (sheet["A4"].value, sheet["B4"].value, sheet["B4"].number_format) == ("0101", -1234.5, "#,##0.00")
    assert read(data).column("owner") == FORMULAS


def test_sheet_names_are_made_legal_and_unique():
    data = write_workbook([Sheet(name, ["a"]) for name in ("GUA/ELS", "gua-els", "x" * 40)])
    assert openpyxl.load_workbook(io.BytesIO(data)).sheetnames == ["GUA-ELS", "gua-els (2)", "x" * 31]


def test_a_form_is_filled_in_and_read_back():
    earlier = {"node": "0101", "amount_usd": Decimal(5), "kind": "import", "month": date(2027, 2, 1)}
    nodes = Sheet("Nodos", ["nodo", "monto_usd"], [["9", 9]])
    data = template(OFFERS, "es", title=["Subasta M2701"], reference=[nodes], rows={"offers": [earlier]})
    book = openpyxl.load_workbook(io.BytesIO(data))
    form = book["ofertas"]
    assert book.sheetnames == ["ofertas", "Help", "Nodos"]
    assert [cell.value for cell in form[4]] == ["0101", 5, None, "importación", "2027-02", None]
    assert [rule.formula1 for rule in form.data_validations.dataValidation if rule.type == "list"] == [
        '"exportación,importación"'
    ]
    assert form.column_dimensions["A"].number_format == "@"
    form.append(["B", 7.5, None, "exportación", "ene-27"])
    filled = io.BytesIO()
    book.save(filled)
    rows = read(filled.getvalue())
    assert dict(rows[0]) == {**earlier, "mw": None, "owner": None}
    assert rows.column("month") == [date(2027, 2, 1), date(2027, 1, 1)]
