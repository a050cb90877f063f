"""Auctions whose expected.json comes from an independent solver."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from solver import Result, clear, clear_month
from solver.case_tables import read_case
from tests.shared import SHARED, needs_shared

SMALL_CASES = sorted(path.parent for path in (Path(__file__).parents[1] / "cases").glob("*/expected.json"))
ABSOLUTE = {"mw": 0.0011, "loss_mw": 0.0011, "losses_mw": 0.0011, "excess_losses_mw": 0.0011, "ivdt_usd": 0.1}


def figures(result):
    for month in result["months"]:
        for field in ("objective_usd", "ivdt_usd", "losses_mw", "excess_losses_mw"):
            yield (month["month"], "", field), month[field]
        for row in month["awards"] + month["sales"]:
            for field in row.keys() & {"mw", "loss_mw", "payment_usd", "receipt_usd"}:
                yield (month["month"], row.get("bid") or row["offer"], field), row[field]


def differences(folder):
    result = clear(read_case(folder))
    data = json.loads(json.dumps(result.to_json()))
    assert Result.from_json(data) == result
    got, expected = dict(figures(data)), dict(figures(json.loads((folder / "expected.json").read_text())))
    assert got.keys() == expected.keys()
    return {key for key in got if abs(got[key] - expected[key]) > ABSOLUTE.get(key[2], 0.011)}


@pytest.mark.parametrize("folder", SMALL_CASES, ids=lambda folder: folder.name)
def test_small_cases(folder):
    assert differences(folder) == set()


@needs_shared
@pytest.mark.parametrize("name", ["ieee-118", "ieee-118-scarce-losses", "mer-backbone"])
def test_larger_cases(name):
    assert differences(SHARED / "cases" / name) == set()


@needs_shared
def test_polish_case():
    """Its file prices one full line at zero in January and another in July, which the next test disproves."""
    january = {("2027-01", name, "payment_usd") for name in ("B0147", "B0180", "B0198")}
    totals = {(month, "", "ivdt_usd") for month in ("2027-01", "2027-07")}
    assert differences(SHARED / "cases/polish-2383") == {
        *january,
        ("2027-07", "B0118", "payment_usd"),
        *totals,
    }


@needs_shared
@pytest.mark.parametrize(("month", "name"), [("2027-01", "L1506"), ("2027-07", "L1487")])
def test_the_polish_lines_are_priced_at_what_their_limit_is_worth(month, name):
    case = read_case(SHARED / "cases/polish-2383")

    def with_limit(mw):
        lines = tuple(replace(line, limit_mw=mw) if line.line == name else line for line in case.lines)
        return clear_month(replace(case, lines=lines), month)

    lower, stated, higher = map(with_limit, (89.9, 90, 90.1))
    (price,) = (row.shadow_price_usd_per_mw for row in stated.binding if row.constraint.element == name)
    assert float(stated.objective_usd - lower.objective_usd) / 0.1 == pytest.approx(price, abs=0.1)
    assert float(higher.objective_usd - stated.objective_usd) / 0.1 == pytest.approx(price, abs=0.5)
