"""None of these tests may touch the database: pytest-django fails any that does."""

import json
from io import StringIO
from pathlib import Path
from shutil import copytree

import pytest
from django.core.management import CommandError, call_command

EXAMPLE = Path(__file__).parent / "example"
TOTALS = [[855.26, -580.17, -275.09], [1644.44, -1359.44, -285.0], [0.0, 190.0, -190.0]]


@pytest.fixture
def tables(tmp_path):
    return copytree(EXAMPLE, tmp_path / "tables")


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def run(tables, *options):
    """What it printed, what it warned of, and why it failed, if it did."""
    out, err, failure = StringIO(), StringIO(), ""
    try:
        call_command("settle_deviations", str(tables), *options, stdout=out, stderr=err)
    except CommandError as error:
        failure = str(error)
    return out.getvalue(), err.getvalue(), failure


def totals(printed):
    return [[area["total_usd"] for area in period["areas"]] for period in json.loads(printed)["periods"]]


def test_the_worked_example_as_json():
    printed, warnings, failure = run(EXAMPLE, "--json")
    assert (totals(printed), warnings, failure) == (TOTALS, "", "")
    first = json.loads(printed)["periods"][0]
    assert (first["date"], first["period"]) == ("2027-01-15", 0)
    expected = {"area": "GUA", "deviation_mwh": 10, "amount_usd": 822.22, "share_usd": 33.04}
    assert expected.items() <= first["areas"][0].items()
    assert first["areas"][0]["price"] == pytest.approx(1480 / 18)


def test_the_readable_table():
    assert "2027-01-15 1 ELS responsible -6.000 100.0000 -1,200.00 -159.44 -1,359.44" in " ".join(
        run(EXAMPLE)[0].split()
    )


def test_spanish_tables_as_excel_saves_them(tmp_path):
    files = {
        "intercambios": "Fecha;Período;Área;Nodo;Programado MWh;Medido MWh\n"
        "15/01/2027;0;GUA;0101;0;1,5\n15/01/2027;0;ELS;101;0;-1,5",
        "precios": "Fecha;Período;Nodo;Ex post;Nacional\n15/01/2027;0;0101;80;\n15/01/2027;0;101;;100",
        "fallas": "Fecha;Período;Área;Rol\n15/01/2027;0;ELS;Responsable",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="cp1252")
    assert totals(run(tmp_path, "--json")[0]) == [[300.0, -300.0]]


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("prices", "2027-01-15,1,28161,100,,\n", "", "row 8, column node: Node 28161 has no ex-post"),
        ("prices", "2027-01-15,1,28161,100,,\n", "2027-01-15,1,28161,100,,\n" * 2, "duplicate of row 8"),
        ("interchanges", "1,ELS,28161,L1,-30,-36", "1,ELS,28161,L1,-30,", "row 8, column metered_mwh"),
        ("interchanges", "1,HON,3183,L2,-40,-43", "1,ELS,28161,L1,-30,-36", "duplicate of row 8"),
    ],
)
def test_trouble_holds_its_own_period_only_and_fails_the_command(tables, file, old, new, said):
    edit(tables / f"{file}.csv", old, new)
    printed, _, failure = run(tables, "--json")
    assert totals(printed) == [TOTALS[0], TOTALS[2]]
    assert [held["period"] for held in json.loads(printed)["held"]] == [1]
    assert said in failure


def test_a_row_that_other_periods_have_is_warned_of(tables):
    edit(tables / "interchanges.csv", "2027-01-15,2,HON,3183,L2,-40,-43\n", "")
    _, warnings, failure = run(tables)
    assert "Node 3183, line L2, has no row in 1 of the periods" in warnings
    assert not failure


def test_bad_input_lists_every_problem_and_settles_nothing(tables):
    edit(tables / "interchanges.csv", "0,GUA,1125,L1,30,44", "24,GUA,1125,L1,30,mucho")
    edit(tables / "interchanges.csv", "2,HON,3183", "2,ELS,3183")
    printed, _, failure = run(tables, "--json")
    assert not printed
    for place in ("row 2, column period", "row 2, column metered_mwh", "row 13, column area"):
        assert f"interchanges.csv, {place}" in failure


def test_a_fault_in_an_unknown_area_is_refused(tables):
    edit(tables / "faults.csv", "1,ELS", "1,SLV")
    assert "faults.csv, row 2, column area: Area SLV is not" in run(tables)[2]
