from datetime import date, datetime
from decimal import Decimal

import pytest

from tables import Date, Identifier, Integer, Month, Number, Text, YesNo
from tables.problems import UnreadableError
from tests.tables.files import as_xlsx, places, problems_of, read


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *(
            (cell, "1234.5")
            for cell in ("1,234.50", "1.234,50", "1 234,5", "1\u00a0234.5", "1'234.5", 1234.5)
        ),
        *((cell, "1234.5") for cell in ("US$ 1,234.50", "$1234,5", "1234.5 USD", "+1234.5", "1.2345E+03")),
        *((cell, "-12.5") for cell in ("−12.5", "(12.50)", "-US$ 12.5", "US$ -12,5", "12.5-")),
        ("1,234,567", "1234567"),
        ("1.234.567", "1234567"),
        ("0,125", "0.125"),
        ("1234,567", "1234.567"),
        (".5", "0.5"),
        (0.1 + 0.2, "0.3"),
    ],
)
def test_numbers(cell, expected):
    assert Number().parse(cell) == Decimal(expected)


@pytest.mark.parametrize(
    "cell", ["NaN", "inf", "1,23,4", "1.2.3", "12 34", "1_000", "Q 100", "--1", "-", "1e999", "5%", date.max]
)
def test_what_is_not_a_number_is_refused(cell):
    with pytest.raises(UnreadableError):
        Number().parse(cell)


@pytest.mark.parametrize(
    ("kind", "cell", "cause"),
    [
        (Number(minimum=0), "-0.01", "below the minimum of 0"),
        (Number(above=0), "0", "greater than 0"),
        (Number(maximum=10), "10.5", "above the maximum of 10"),
        (Number(places=2), "0.125", "more than 2 decimal places"),
        (Integer(), "2.5", "not a whole number"),
        (Text(max_length=3), "four", "longer than 3"),
        (Text(), "a\x00b", "control character"),
        (Identifier(), date(2001, 2, 1), "Format the column as text"),
        (YesNo(), "maybe", r"yes \(sí\), no"),
        (Date(), "01/31/2027", "day first"),
        (Date(), "30/02/2027", "not a date"),
        (Month(), "2027-13", "not a month"),
        (Month(), "27-01", "not a month"),
        (Month(), "2/1/2027", "ambiguous"),
        (Month(), date(2026, 1, 27), "ambiguous"),
    ],
)
def test_a_refusal_names_the_cause(kind, cell, cause):
    with pytest.raises(UnreadableError, match=cause):
        kind.parse(cell)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("node,amount_usd\nA,38.600", "38.6"),
        ("node;amount_usd\nA;1,234\nB;2,5", "1.234"),
        ("node;amount_usd\nA;1,234\nB;2,500.75", "1234"),
        ("node;amount_usd\nA;1.234\nB;2.500.000", "1234"),
        ("node;amount_usd;mw\nA;1.234;0,5", "1234"),
        ('node,amount_usd,mw\nA,"1,234",0.5', "1234"),
        ('node,amount_usd,mw\nA,1.234,"0,5"', "1234"),
        ("node;amount_usd;mw\nA;1.234;0,5\nB;7.25;1", "1.234"),
    ],
)
def test_the_file_says_which_mark_is_decimal(text, expected):
    assert read(text)[0]["amount_usd"] == Decimal(expected)


@pytest.mark.parametrize(
    "data",
    [
        'node,amount_usd\nA,"1,234"\nB,7',
        "node;amount_usd\nA;1,234",
        "node\tamount_usd\nA\t1.234",
        "node;amount_usd\nA;1,234\nB;0,5\nC;0.5",
        "node;amount_usd\n1101.0;1,234",
        pytest.param(as_xlsx({"offers": [["node", "amount_usd"], ["A", "1,234"], ["B", 0.5]]}), id="xlsx"),
    ],
)
def test_a_number_that_nothing_settles_is_not_guessed(data):
    problems = problems_of(data)
    assert places(problems) == [(2, "amount_usd")]
    assert "ambiguous" in str(problems[0])
    assert "Write 1234 or 1" in str(problems[0])


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2027-02-03",
            "03/02/2027",
            "3-2-27",
            "3.2.2027",
            "03-feb-27",
            "3 de febrero de 2027",
            "Feb 3rd, 2027",
        ),
        *(
            "20270203",
            "46421",
            46421.25,
            "2027-02-03T00:00:00Z",
            "3/2/2027 12:00 a. m.",
            datetime.fromisoformat("2027-02-03"),
        ),
    ],
)
def test_dates(cell):
    assert Date().parse(cell) == date(2027, 2, 3)


@pytest.mark.parametrize(
    "cell",
    [
        "2027-09",
        "2027/9",
        "09/2027",
        "sep-27",
        "Sept. 2027",
        "SETIEMBRE 2027",
        "202709",
        "1/9/2027",
        "30/09/2027",
        46631.0,
    ],
)
def test_months(cell):
    assert Month().parse(cell) == date(2027, 9, 1)


def test_identifiers_are_text():
    cells = ["0101", "1101.0", 1101.0, "1101,0", "1,101", "1101.5", "1.101", "1E5", "NA"]
    assert [Identifier().parse(cell) for cell in cells] == ["0101", *["1101"] * 4, *cells[5:]]


def test_yes_and_no():
    assert [YesNo().parse(cell) for cell in ("Sí", "SI", "TRUE", 1.0, "No", "FALSO", "0.0")] == [True] * 4 + [
        False
    ] * 3
