import json
import pickle
import subprocess
import sys
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from solver import Case, InvalidCaseError, find_problems
from solver.case import AreaLimit, Contingency, Group, GroupLine, Outage, Sale
from tests.solver.auctions import auction, bid, line, right
from tests.solver.random_cases import random_case

CASE = auction([line("AB", 100), line("BC", x=0, r=-0.01)], [bid("B1", "AB", 10, 100), bid("B2", "BC", 5, 0)])


@pytest.mark.parametrize("seed", range(10))
def test_json_is_exact(seed):
    case = random_case(seed)
    assert Case.from_json(json.loads(json.dumps(case.to_json()))) == case.canonical()


def test_the_hash_ignores_row_order_and_the_spelling_of_numbers():
    same = auction(
        [line("BC", x=-0.0, r=-0.01), line("AB", 100.0)],
        [bid("B2", "BC", "5.0", "0.00"), bid("B1", "AB", 10, "1E+2")],
    )
    assert same.sha256() == CASE.sha256()


@pytest.mark.parametrize(
    ("table", "rows"), [("bids", (bid("B1", "AB", 10, "100.01"), CASE.bids[1])), ("areas", CASE.areas[::-1])]
)
def test_a_change_shows_in_its_tables_hash(table, rows):
    changed = replace(CASE, **{table: rows})
    assert [
        name for name, digest in changed.table_hashes().items() if digest != CASE.table_hashes()[name]
    ] == [table]
    assert changed.sha256() != CASE.sha256()


def test_zero_reactance_negative_resistance_and_isolated_nodes_are_no_problem():
    assert find_problems(CASE) == []


def sale(name, mw):
    return Sale(name, "R", Decimal(mw), Decimal(1))


@pytest.mark.parametrize(
    ("change", "place", "words"),
    [
        ({"bids": [CASE.bids[0], bid("B2", "ZA", 1, 1)]}, ("bids", 1, "injection_node"), "Node Z"),
        ({"bids": [CASE.bids[0], CASE.bids[0]]}, ("bids", 1, "bid"), "B1 appears more than once"),
        ({"bids": [bid("B", "AA", 1, 1)]}, ("bids", 0, "withdrawal_node"), "different nodes"),
        ({"bids": [bid("B", "AB", 0, 1)]}, ("bids", 0, "mw"), "from 0.001 to 1,000,000"),
        ({"bids": [bid("B", "AB", 1, "NaN")]}, ("bids", 0, "amount_usd"), "out of range"),
        ({"bids": [bid("B", "AB", 1, 1, "FTR")]}, ("bids", 0, "kind"), "DF, DFPP"),
        ({"lines": [line("AB", -1)]}, ("lines", 0, "limit_mw"), "out of range"),
        ({"areas": [*CASE.areas, "GUA"]}, ("areas", 4, "area"), "more than once"),
        ({"area_limits": [AreaLimit("PAN", "export", "total", 1)]}, ("area_limits", 0, "area"), "Area PAN"),
        ({"outages": [Outage("AB", "2027-13")]}, ("outages", 0, "month"), "not a month"),
        ({"contingencies": [Contingency("C", "ZZ")]}, ("contingencies", 0, "line"), "Line ZZ"),
        ({"groups": [Group("G", 1)]}, ("groups", 0, "group"), "no lines"),
        ({"group_lines": [GroupLine("G", "AB")]}, ("group_lines", 0, "group"), "Group G"),
        ({"sales": [sale("S", 1)]}, ("sales", 0, "right"), "Right R"),
        (
            {"sales": [sale("S", 6), sale("T", 5)], "rights": [right("R", "AB", 10)]},
            ("sales", 1, "mw"),
            "11 MW",
        ),
        (
            {"settings": replace(CASE.settings, reference_node="Z")},
            ("auction", None, "reference_node"),
            "Node Z",
        ),
        ({"settings": replace(CASE.settings, months=0)}, ("auction", None, "months"), "from 1 to 120"),
    ],
)
def test_a_problem_names_its_place(change, place, words):
    (problem,) = find_problems(replace(CASE, **change))
    assert (problem.table, problem.row, problem.column) == place
    assert words in str(problem.message)


def test_an_error_survives_the_trip_from_a_worker():
    error = InvalidCaseError(find_problems(replace(CASE, lines=(line("AZ"),))))
    assert pickle.loads(pickle.dumps(error)).problems == error.problems


def test_importing_the_package_loads_no_numerical_library():
    script = "import sys, solver; print({'numpy', 'scipy', 'cvxpy'} & set(sys.modules))"
    assert (
        subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[2]).strip()
        == b"set()"
    )
