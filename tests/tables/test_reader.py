import pickle
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
import xlwt

from tables import Column, Identifier, Number, Problem, Table, TableError, read_table, read_tables
from tables.messages import Message
from tests.tables.files import (
    OFFERS,
    as_csv,
    as_ods,
    as_xls,
    as_xlsx,
    as_zip,
    places,
    problems_of,
    read,
    saved,
    unzipped,
)

AREAS = Table("areas", "áreas", (Column("area", "área", Identifier()),), required=False)
EXPECTED = {
    "node": "1101",
    "amount_usd": Decimal("1234.5"),
    "mw": None,
    "kind": "export",
    "month": date(2027, 1, 1),
    "owner": "Peña",
}
TITLED = [
    [],
    [None, "Ente Operador Regional"],
    [None, "Nodo:", "todos"],
    [],
    [None, None, "NODO", "Monto (US$)", "Notas", "Tipo", "Mes", "Dueño"],
    [],
    [None, None, 1101, 1234.5, "ignored", "Exportacion", date(2027, 1, 1), " Peña "],
]


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_a_workbook_is_known_by_its_content_and_rows_keep_their_place(save):
    (row,) = read(save({"Notas": [["Léame"]], "Hoja2": TITLED}), name="misnamed.csv")
    assert dict(row) == EXPECTED
    assert (
        str(row.problem("amount_usd", Message("Low.")))
        == "misnamed.csv, sheet Hoja2, row 7, column Monto (US$): Low."
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_text_files(encoding, delimiter):
    (row,) = read(as_csv(TITLED, delimiter=delimiter, encoding=encoding), name="misnamed.xlsx")
    assert (dict(row), row.number) == (EXPECTED, 7)


def test_windows_text_pasted_into_utf8_spoils_neither():
    data = "node,amount_usd,owner\nA,1,Peña\n".encode() + "B,1,Cañas\n".encode("cp1252")
    assert read(data).column("owner") == ["Peña", "Cañas"]


def test_blank_rows_and_repeated_headers_are_skipped():
    rows = read("sep=;\nnode;amount_usd\nA;1\n ; \n;\nnode;amount_usd\nB;2;;\n")
    assert [(row.number, row["node"]) for row in rows] == [(3, "A"), (7, "B")]


def test_a_zero_is_not_a_blank_row():
    assert read(as_xlsx({"offers": [["node", "amount_usd"], [0, 0]]})).column("node") == ["0"]


def test_every_problem_comes_at_once():
    text = "Nodo,Monto,mw,tipo\nA,abc,-1,export\n,5,1,other\nC,1,1,import\nC,1,1,import\nD,1,234.5,1,export"
    problems = problems_of(text, replace(OFFERS, key=("node",)))
    assert places(problems) == [
        (2, "Monto"),
        (2, "mw"),
        (3, "Nodo"),
        (3, "tipo"),
        (5, "Nodo"),
        (6, "tipo"),
        (6, None),
    ]
    assert str(problems[4]) == "offers.csv, row 5, column Nodo: “C” is already in row 4."
    assert "more cells than the header" in str(problems[-1])


def test_a_caller_can_add_its_own_problems():
    problems = []
    rows = read_table(("offers.csv", b"node,amount_usd\nA,x\nB,2"), OFFERS, problems=problems)
    assert places(problems) == [(2, "amount_usd")]
    assert [row["node"] for row in rows.valid()] == ["B"]
    assert rows.column("amount_usd") == [None, 2]


def test_problems_survive_storage():
    problems = problems_of("node,amount_usd\nA,x")
    assert [Problem.from_json(problem.to_json()) for problem in problems] == problems
    assert pickle.loads(pickle.dumps(TableError(problems))).problems == problems


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "There is nothing here"),
        (b"a,b\n1,2", "row 1 reads “a, b”. One of the first rows must name node (nodo), amount_usd"),
        (b"node,amount_usd,mw\n,US$,kW\nA,1,2", "row 2, column mw: The unit “kW” is not that of mw"),
        (b"node,amount_usd,mw\n,US$,MWh\nA,1,2", "The unit “MWh” is not that of mw"),
        (b"node,amount_usd\n,US$/MW\nA,1", "The unit “US$/MW” is not that of amount_usd"),
        (b"node,amount_usd\n,miles de US$\nA,1", "The unit “miles de US$” is not that of amount_usd"),
        (b"node,amount_usd\nA,US$\nB,1", "row 2, column amount_usd: “US$” is not a number"),
        (b"node,mw\nA,1", "The column amount_usd (monto_usd) is missing"),
        (b"node,amount_usd,nodo\nA,1,B", "in the header twice"),
        (b"node,amount_usd,mnth\nA,1,2027-01", "If it is month (mes), rename it"),
        (b'node,amount_usd,owner\nA,1,"open\nB,2,x\n', "Row 2 has a quotation mark that is never closed"),
        (b"%PDF-1.7 node,amount_usd", "not a table that can be read"),
        (as_xlsx({"offers": TITLED})[:900], "damaged"),
        (as_xls({"offers": TITLED})[:900], "damaged"),
        (as_zip({"[Content_Types].xml": "<a/>", "word/document.xml": "<a/>"}), "not a spreadsheet"),
        (as_zip({"notes.pdf": "x"}), "no CSV file or workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_says_why(data, cause):
    (problem,) = problems_of(data)
    assert problem.file == "offers.csv"
    assert cause in str(problem)


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1"])
def test_an_error_or_an_uncalculated_formula_is_not_an_empty_cell(cell):
    problems = problems_of(as_xlsx({"offers": [["node", "amount_usd", "mw"], ["A", 1, cell]]}))
    assert places(problems) == [(2, "mw")]


def test_an_error_in_an_xls_file_is_not_an_empty_cell():
    book = xlwt.Workbook()
    sheet = book.add_sheet("offers")
    for column, (label, value) in enumerate([("node", "A"), ("amount_usd", 1), ("mw", None)]):
        sheet.write(0, column, label)
        if value:
            sheet.write(1, column, value)
    sheet.row(1).set_cell_error(2, "#DIV/0!")
    assert places(problems_of(saved(book))) == [(2, "mw")]


def test_an_error_in_an_ods_file_is_not_an_empty_cell():
    parts = unzipped(as_ods({"offers": [["node", "amount_usd", "mw"], ["A", 1, 77]]}))
    number = b'office:value-type="float" office:value="77"'
    assert number in parts["content.xml"]
    error = b'office:value-type="string" office:string-value="" calcext:value-type="error"'
    parts["content.xml"] = parts["content.xml"].replace(number, error)
    assert places(problems_of(as_zip(parts))) == [(2, "mw")]


def test_a_cell_shown_as_a_percentage_is_not_read_as_its_fraction():
    table = Table("rates", "tasas", (Column("rate", "tasa", Number(unit="%")),))

    def as_percentages(sheet):
        sheet["A2"].number_format, sheet["A3"].number_format, sheet["A4"].number_format = (
            "0%",
            "0.000%",
            '0.0"%"',
        )

    data = as_xlsx({"rates": [["rate"], [0.07], [0.01234], [0.5], [0.5]]}, as_percentages)
    assert read(data, table).column("rate") == [7, Decimal("1.234"), Decimal("0.5"), Decimal("0.5")]
    parts = unzipped(as_ods({"rates": [["rate"], [0.07]]}))
    parts["content.xml"] = parts["content.xml"].replace(b'"float"', b'"percentage"')
    assert read(as_zip(parts), table).column("rate") == [7]


def test_a_cell_merged_downwards_holds_for_each_row():
    rows = [["node", "amount_usd", "month"], ["A", 1, "2027-01"], ["B", 1], ["C", 1]]
    data = as_xlsx({"offers": rows}, lambda sheet: sheet.merge_cells("C2:C3"))
    assert read(data).column("month") == [date(2027, 1, 1), date(2027, 1, 1), None]


def test_one_table_may_span_files():
    files = {"a.csv": b"node,amount_usd\nA,1", "b.csv": b"monto;nodo\n2;B\n3;A"}
    assert read_table(list(files.items()), OFFERS).frame()[["node", "amount_usd"]].values.tolist() == [
        ["A", 1],
        ["B", 2],
        ["A", 3],
    ]
    (problem,) = problems_of(as_zip(files), replace(OFFERS, key=("node",)), name="all.zip")
    assert str(problem) == "all.zip/b.csv, row 3, column nodo: “A” is already in row 2 of all.zip/a.csv."


def test_a_set_is_a_folder_a_zip_several_files_or_a_workbook(tmp_path):
    sheets = {"Ofertas": TITLED, "AREAS": [["Área"], ["GUA"]]}
    files = {f"{name}.csv": as_csv(rows) for name, rows in sheets.items()}
    clutter = {
        "._Ofertas.csv": b"\x00\x05",
        "~$Ofertas.xlsx": b"\x01",
        "expected.json": b"{}",
        "notes.txt": b"Hola",
    }
    for name, data in (files | clutter).items():
        (tmp_path / name).write_bytes(data)
    for source in (
        tmp_path,
        ("set.zip", as_zip({f"case/{name}": data for name, data in (files | clutter).items()})),
        [
            ("ofertas (1).csv", files["Ofertas.csv"]),
            ("areas.xlsx", as_xlsx({"Hoja1": sheets["AREAS"], "Hoja2": []})),
        ],
        ("set.xlsx", as_xlsx(sheets)),
    ):
        tables = read_tables(source, [OFFERS, AREAS])
        assert [dict(row) for row in tables["offers"]] == [EXPECTED]
        assert tables["areas"].column("area") == ["GUA"]


def test_an_optional_table_may_be_absent():
    areas = read_tables([("offers.csv", as_csv(TITLED))], [OFFERS, AREAS])["areas"]
    assert (areas.found, len(areas)) == (False, 0)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"areas.csv": b"area\nGUA"}, r"The table offers \(ofertas\) is missing"),
        ({"offers.csv": as_csv(TITLED), "ofertas.csv": as_csv(TITLED)}, "also in offers.csv"),
        ({"offers.csv": as_csv(TITLED), "areas.csv": b""}, "areas.csv: There is nothing here"),
    ],
)
def test_a_set_with_a_table_missing_repeated_or_empty(files, cause):
    with pytest.raises(TableError, match=cause):
        read_tables(list(files.items()), [OFFERS, AREAS])


def test_a_path_that_does_not_exist(tmp_path):
    with pytest.raises(TableError, match=r"^nowhere: There is no such file or folder\.$"):
        read_tables(tmp_path / "nowhere", [OFFERS])


@pytest.mark.parametrize("save", [as_csv, lambda rows: as_xlsx({"offers": rows})])
@pytest.mark.parametrize("units", [["", "US$", "MW"], ["-", "[USD]", "(MW)"], ["---", "---", "---"]])
def test_a_row_of_units_under_the_header_is_not_data(save, units):
    rows = read_table(("offers", save([["Nodo", "Monto", "Potencia"], units, ["A", 5, 2]])), OFFERS)
    assert [(row.number, row["node"], row["amount_usd"], row["mw"]) for row in rows] == [(3, "A", 5, 2)]


def test_a_misnamed_file_that_lacks_one_column_is_told_which():
    files = [("offers (1).csv", b"node,mw,kind\nA,1,export"), ("areas.csv", b"area\nGUA")]
    with pytest.raises(TableError, match=r"offers \(1\).csv, row 1, column amount_usd: The column"):
        read_tables(files, [OFFERS, AREAS])
