import json

import pytest
from django.core.management import CommandError, call_command


@pytest.fixture
def prices(tmp_path):
    path = tmp_path / "precios.csv"
    path.write_text("nodo;mes;precio\n0101;nov-26;1.070,50\n")
    return path


def test_json(prices, capsys):
    call_command("project_prices", prices, "--json")
    printed = json.loads(capsys.readouterr().out)["prices"]
    assert len(printed) == 12
    assert printed[-1] == {
        "node": "0101",
        "month": "2027-11",
        "price": 1070.5,
        "filled_months": ["2024-11", "2025-11"],
    }


def test_table(prices, capsys):
    call_command("project_prices", prices)
    assert "0101  2027-11  1,070.50  2024-11, 2025-11" in capsys.readouterr().out


def test_bad_input(prices):
    prices.write_text("node,month,price\nA,never,1\nB,2026-01,free\n")
    with pytest.raises(CommandError, match=r"(?s)precios\.csv, row 2, column month.*row 3, column price"):
        call_command("project_prices", prices)
