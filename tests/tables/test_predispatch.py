from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tables import TableError, template
from tables.body import read_body
from tables.headers import find_header
from tables.hourly import MISSING, Hourly, from_millionths
from tables.predispatch import PRICES, TABLES, read_predispatch, reader
from tables.predispatch.plain import plain_block
from tables.sources import open_files
from tests.tables.eor_zip import eor_zip, workbook

DAY = date(2027, 2, 1)
PRICE_HEADER = "date,period,node,price\n"
FLOW_HEADER = "date,period,line,flow_mw,national_flow_mw,loss_mw,national_loss_mw,in_service\n"


def figures(table, key, period):
    return [from_millionths(value) for value in table.values[:, period, table.index[key]]]


def problems(*files):
    with pytest.raises(TableError) as refusal:
        read_predispatch([(name, text.encode() if isinstance(text, str) else text) for name, text in files])
    return [str(problem) for problem in refusal.value.problems]


def test_files_are_known_by_their_columns_and_joined_by_day():
    days = read_predispatch(
        [
            (
                "a.csv",
                f"{PRICE_HEADER}2027-02-01,0,0101,50.25\n2027-02-02,23,101,-3\n2027-02-01,1,0101,".encode(),
            ),
            ("b.csv", "Fecha;Hora;Nodo;Precio\n01/02/2027;5;7;1.234,5".encode("utf-16")),
            ("c.csv", f"{FLOW_HEADER}2027-02-01,0,L1,-100.5,40,2,0.5,".encode()),
        ]
    )
    assert days[DAY].prices.keys == ("0101", "7")
    assert [figures(days[DAY].prices, "0101", period) for period in (0, 1)] == [[Decimal("50.25")], [None]]
    assert figures(days[DAY].prices, "7", 5) == [Decimal("1234.5")]
    assert figures(days[DAY].flows, "L1", 0)[:4] == [Decimal("-100.5"), 40, 2, Decimal("0.5")]
    assert days[DAY].flows["in_service"][0].tolist() == [1]
    assert figures(days[date(2027, 2, 2)].prices, "101", 23) == [-3]


@pytest.mark.parametrize("language", ["es", "en"])
def test_the_template_reads_back(language):
    when = {"date": DAY, "period": 3}
    energies = dict.fromkeys(("declared_mwh", "required_mwh", "flexibility_mwh"), Decimal("12.5"))
    rows = {
        "prices": [{**when, "node": "1", "price": 80}],
        "contracts": [{**when, "contract": "CF1", **energies}],
    }
    day = read_predispatch(("form.xlsx", template(TABLES, language, rows=rows)))[DAY]
    assert figures(day.prices, "1", 3) == [80]
    assert figures(day.contracts, "CF1", 3) == [Decimal("12.5")] * 3
    assert day.flows.keys == ()


def test_the_eors_zip_gives_prices_and_firm_contracts_and_no_flows():
    shared = [0, "CF1", "CF", 20, 20]
    countries = [
        ([[0, 1101, 80.123456789]], [shared, [0, "X9", "CNFFF", 7, ""]]),
        ([[0, 28161, 90]], [shared]),
    ]
    days = read_predispatch(eor_zip("20270201", countries))
    assert list(days) == [DAY]
    assert days[DAY].prices.keys == ("1101", "28161")
    assert figures(days[DAY].prices, "1101", 0) == [Decimal("80.123457")]
    assert (days[DAY].contracts.keys, figures(days[DAY].contracts, "CF1", 0)) == (("CF1",), [20, 20, None])
    assert days[DAY].flows.keys == ()


def test_an_eor_workbook_with_our_columns_of_flows_gives_them():
    header = ["Periodo", "Línea", "Flujo total", "Flujo nacional", "Pérdidas", "Pérdidas nacionales"]
    sheets = {"PEXANTE": [["Periodo", "Nodo", "Precio"], [0, 1, 5]], "RED": [header, [0, "L1", 9, 4, 1, 0]]}
    flows = read_predispatch(("pre-2027-02-01.xlsx", workbook(sheets)))[DAY].flows
    assert figures(flows, "L1", 0)[:4] == [9, 4, 1, 0]


def test_two_countries_that_disagree_are_refused():
    (found,) = problems(eor_zip("20270201", [([[0, 1101, 80]], []), ([[0, 1101, 81]], [])]))
    assert "OSO002.xlsx, sheet PEXANTE, row 9, column Nodo: 1101 is given twice for period 0" in found


def test_an_eor_file_with_no_day_in_its_name_is_refused():
    assert "The day is not known" in problems(eor_zip("final", [([[0, 1101, 80]], [])]))[0]


def test_every_fault_comes_at_once_with_its_row():
    rows = "2027-02-01,0,1,50\n2027-02-01,24,1,50\n2027-02-01,0,1,50\n2027-02-01,1,1,100000.01"
    assert problems(
        ("flows.csv", f"{FLOW_HEADER}2027-02-01,0,L1,5,0,0,0,no\n2027-02-01,0,L2,5,0,-1,0,yes"),
        ("more.csv", f"{PRICE_HEADER}2027-02-01,0,1,50"),
        ("notes.csv", "a,b\n1,2"),
        ("prices.csv", PRICE_HEADER + rows),
    ) == [
        "flows.csv, row 2, column line: A line that is out of service has no flow and no losses.",
        "flows.csv, row 3, column loss_mw: -1 is below the minimum of 0.",
        "notes.csv: This file holds none of the tables prices (precios), flows (flujos), "
        "contracts (contratos). Start from the template.",
        "prices.csv, row 2, column node: 1 is given twice for period 0 of 01/02/2027.",
        "prices.csv, row 3, column period: 24 is above the maximum of 23.",
        "prices.csv, row 4, column node: 1 is given twice for period 0 of 01/02/2027.",
        "prices.csv, row 5, column price: 100000.01 is above the maximum of 100000.",
    ]


def test_a_missing_column_and_an_empty_file_are_named():
    (found,) = problems(("x.csv", "date,period,line,flow_mw,loss_mw,national_loss_mw\n2027-02-01,0,L1,1,0,0"))
    assert "national_flow_mw (flujo_nacional_mw) is missing" in found
    assert problems(("prices.csv", PRICE_HEADER)) == [
        "prices.csv: There are no prices, flows or contracts here."
    ]


def test_limits(monkeypatch):
    rows = "".join(f"{DAY + timedelta(days=n)},0,1,5\n" for n in range(32))
    assert problems(("p.csv", PRICE_HEADER + rows)) == ["p.csv: One import takes at most 31 days."]
    monkeypatch.setattr(reader, "MAX_CODES_PER_DAY", 2)
    rows = "".join(f"{DAY},0,{node},5\n" for node in range(3))
    assert "A day has at most 2 nodes" in problems(("p.csv", PRICE_HEADER + rows))[0]


def both_readings(text):
    ((grid,),) = open_files(("prices.csv", text.encode()), [])
    header, found = find_header(grid, PRICES), []
    return plain_block(header), read_body(header, found, max_rows=100), found


seeded = settings(derandomize=True, deadline=None, max_examples=200, database=None)
decimals = st.builds(
    lambda n, places: f"{Decimal(n).scaleb(-places):f}", st.integers(-99_999, 99_999), st.integers(0, 6)
)
oddities = st.sampled_from(
    ["", " 5", "1 234", "1.234", "1,234", "1e3", "100001", "0.0000005", "'7", "5.", "٣", "nan"]
)


@seeded
@given(st.lists(st.integers(-(10**11), 10**11), min_size=1, max_size=5), st.sampled_from([",.", ";,", "\t."]))
def test_the_short_cut_takes_plain_files_exactly(millionths, style):
    delimiter, mark = style
    rows = [f"{DAY}|0|N{n}|{Decimal(m).scaleb(-6):f}".replace(".", mark) for n, m in enumerate(millionths)]
    quick, _, _ = both_readings("\n".join(["date|period|node|price", *rows]).replace("|", delimiter))
    assert quick.values["price"] == millionths


@seeded
@given(st.lists(st.tuples(st.just("1") | oddities, decimals | oddities), max_size=3), st.sampled_from(",;"))
def test_the_short_cut_gives_up_or_agrees_with_the_general_reader(cells, delimiter):
    rows = [f'{DAY}|0|"{node}"|"{price}"' for node, price in cells]
    quick, general, found = both_readings(
        "\n".join(["date|period|node|price", *rows]).replace("|", delimiter)
    )
    assert quick is None or (quick, found) == (general, [])


def test_an_empty_table_is_stored_and_read_back():
    table = Hourly.from_bytes(Hourly.blank(["price"]).to_bytes())
    assert (table.keys, table.of(["1"]).tolist()) == ((), [[[MISSING]] * 24])
