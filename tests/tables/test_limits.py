from dataclasses import replace

import pytest

from tables import TableError, limits, read_table
from tests.tables.files import OFFERS, as_ods, as_xlsx, as_zip, problems_of, read, unzipped

ROWS = [["node", "amount_usd"], ["A", 1]]


def test_a_file_that_is_too_large_is_not_read(tmp_path):
    path = tmp_path / "offers.csv"
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(TableError, match="larger than 200 MB"):
        read_table(path, OFFERS)


def test_rows_are_counted_against_the_tables_limit():
    table = replace(OFFERS, max_rows=3)
    assert len(read("node,amount_usd\n" + "A,1\n" * 3 + ",\n" * 9, table)) == 3
    assert "more than 3 rows" in str(problems_of("node,amount_usd\n" + "A,1\n" * 4, table)[0])


def test_too_many_lines_are_refused_before_they_are_split():
    assert "more than 5,000,000 rows" in str(problems_of(b"\n" * (limits.MAX_ROWS + 2))[0])


@pytest.mark.parametrize("member", ["offers.csv", "content.xml"])
def test_a_zip_bomb(member):
    assert "200 times its size" in str(problems_of(as_zip({member: b" " * 30_000_000}))[0])


def test_nested_zips_share_one_allowance(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    inner = as_zip(
        {"offers.csv": b"node,amount_usd\n" + b" " * 100 + b"\n" * 10, "padding.bin": b"0" * 600_000}
    )
    (problem,) = problems_of(as_zip({"a.zip": inner, "b.zip": inner}), name="all.zip")
    assert str(problem) == "all.zip/b.zip: The content unpacks to more than 1 MB."


def test_zips_nested_too_deep():
    data = b"node,amount_usd\nA,1"
    for name in ("offers.csv", "a.zip", "b.zip"):
        data = as_zip({name: data})
    assert "nested more than 2 deep" in str(problems_of(data)[0])


def test_too_many_files():
    assert "more than 1000 files" in str(problems_of(as_zip({f"{n}.csv": "" for n in range(1001)}))[0])


def test_one_cell_in_the_far_corner():
    data = as_xlsx({"offers": ROWS}, lambda sheet: sheet.cell(1_048_576, 16_384, "x"))
    assert "spans too many cells" in str(problems_of(data)[0])


def test_formatting_in_the_far_corner_is_harmless():
    data = as_xlsx(
        {"offers": ROWS}, lambda sheet: setattr(sheet.cell(1_048_576, 16_384), "number_format", "0.0")
    )
    assert len(read(data)) == 1


def repeated_ods(cell):
    parts = unzipped(as_ods({"offers": ROWS}))
    rows = (
        b'<table:table-row table:number-rows-repeated="1048000">'
        b'<table:table-cell table:number-columns-repeated="16384" %s/></table:table-row></table:table>'
    )
    parts["content.xml"] = parts["content.xml"].replace(b"</table:table>", rows % cell)
    return as_zip(parts)


def test_ods_repeat_counts():
    assert len(read(repeated_ods(b""))) == 1
    assert "spans too many cells" in str(
        problems_of(repeated_ods(b'office:value-type="float" office:value="1"'))[0]
    )


def test_a_flood_of_problems_is_counted():
    problems = problems_of("node,amount_usd\n" + "A,x\n" * 800)
    assert len(problems) == 501
    assert any("not listed: 300" in str(problem) for problem in problems)
