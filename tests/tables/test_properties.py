"""However a table is saved it reads the same, and whatever a file holds it never crashes the reader."""

import unicodedata
from datetime import date
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from tables import TableError, read_table, write_csv
from tests.tables.files import OFFERS, as_csv, as_ods, as_xls, as_xlsx, read


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


records = st.lists(
    st.fixed_dictionaries(
        {
            "node": st.text("0189", min_size=1, max_size=6)
            | st.text("AEÑ01_-", max_size=8).map("N{}".format),
            "amount_usd": st.integers(-(10**11), 10**11).map(lambda cents: Decimal(cents).scaleb(-2)),
            "mw": st.none() | st.integers(0, 5_000_000).map(lambda kw: Decimal(kw).scaleb(-3)),
            "kind": st.sampled_from(["export", "import"]),
            "month": st.builds(date, st.integers(2000, 2060), st.integers(1, 12), st.just(1)),
            "owner": st.text('aáñ,;" ', max_size=6).map("E{} S.A.".format),
        }
    ),
    min_size=1,
    max_size=6,
)
MONTH_STYLES = [
    lambda month: f"{month:%Y-%m}",
    lambda month: f"{month:%d/%m/%Y}",
    lambda month: f"{'enefebmarabrmayjunjulagosepoctnovdic'[3 * month.month - 3 :][:3]}-{month:%y}",
    lambda month: (month - date(1899, 12, 30)).days,
]


def unaccented(text):
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


@st.composite
def laid_out(draw, rows, *, as_text):
    language = draw(st.sampled_from(["en", "es"]))
    respell = draw(st.sampled_from([str, str.upper, unaccented, lambda word: word.replace("_", " ").title()]))
    marks = draw(st.sampled_from([{}, str.maketrans(",.", ".,")]))
    grouping, currency = draw(st.sampled_from(["", ","])), draw(st.sampled_from(["", "US$ ", "$"]))
    month_style, node_suffix = draw(st.sampled_from(MONTH_STYLES)), draw(st.sampled_from(["", ".0"]))
    columns = draw(st.permutations(OFFERS.columns))

    def cell(column, value):
        if isinstance(value, Decimal):
            prefix = currency if column.name == "amount_usd" else ""
            return prefix + format(value, f"{grouping}f").translate(marks) if as_text else float(value)
        if column.name == "kind":
            return respell(column.type.spell(value, language))
        if column.name == "month":
            return month_style(value) if as_text else value
        return value + node_suffix if column.name == "node" and value.isdigit() else value

    margin = [None] * draw(st.integers(0, 2))
    grid = draw(st.sampled_from([[], [["Ofertas, por nodo; 2027"], [], ["Mes:", "enero"]]])).copy()
    grid.append(margin + [respell(column.label(language)) for column in columns])
    for row in rows:
        grid += [[]] * draw(st.integers(0, 1))
        grid.append(margin + [cell(column, row[column.name]) for column in columns])
    return grid


@seeded(100)
@given(records, st.data())
def test_any_text_file_reads_like_a_clean_one(rows, data):
    saved = as_csv(
        data.draw(laid_out(rows, as_text=True)),
        delimiter=data.draw(st.sampled_from(",;\t")),
        encoding=data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])),
        newline=data.draw(st.sampled_from(["\r\n", "\n", "\r"])),
    )
    assert [dict(row) for row in read(saved)] == rows


@seeded(15)
@given(records, st.sampled_from([as_xlsx, as_xls, as_ods]), st.booleans(), st.data())
def test_any_workbook_reads_like_a_clean_file(rows, save, as_text, data):
    saved = save({"Hoja1": data.draw(laid_out(rows, as_text=as_text))})
    assert [dict(row) for row in read(saved)] == rows


@seeded(150)
@given(st.text("=+-@'\",;\n 07añ", min_size=1).map(str.strip).filter(bool))
def test_text_written_to_csv_reads_back(text):
    assert read(write_csv(["node", "amount_usd", "owner"], [["A", 1, text]])).column("owner") == [text]


@seeded(200)
@given(st.binary(max_size=80) | st.text('0123456789,.;"\n-e/$ ²٣', max_size=80).map(str.encode))
def test_any_bytes_give_rows_or_problems(body):
    try:
        rows = read_table(("offers.csv", b"month,mw,node,amount_usd\n" + body), OFFERS)
    except TableError as error:
        assert all(str(problem).startswith("offers.csv") for problem in error.problems)
    else:
        assert all(row["node"] and row["amount_usd"].is_finite() for row in rows)
