"""What must hold for any auction, tried on seeded random networks."""

from dataclasses import replace
from functools import cache

import pytest

from solver import clear, clearing
from solver.proof import certify, check
from solver.result import CENT
from tests.solver.plain_lp import PlainMonth
from tests.solver.random_cases import random_case, rewritten

SEEDS = range(60)


@cache
def cleared(seed):
    case = random_case(seed)
    return case, clear(case)


def assert_proven(case, result):
    assert [str(failure) for failure in check(case, result, certify(case, result)).failures] == []


@pytest.mark.parametrize("seed", SEEDS)
def test_the_plain_lp_agrees(seed):
    case, result = cleared(seed)
    (month,) = result.months
    plain = PlainMonth(case, month.month).solve()
    assert month.method == "reduced"
    assert float(month.objective_usd) == pytest.approx(plain.objective, abs=0.006)
    if seed % 3 == 0:  # round figures leave several optimal allocations
        return
    for award in month.awards:
        why = award.explanation
        if why.offered_usd_per_mw and not why.tied_bids:
            assert float(award.mw) == pytest.approx(plain.mw.get(award.bid, 0), abs=0.005)
            if award.mw and why.price_is_unique:
                usd = float(why.uncapped_payment_usd or award.payment_usd)
                assert usd == pytest.approx(plain.payments[award.bid], abs=0.011)


@pytest.mark.parametrize("seed", SEEDS)
def test_published_awards_break_no_limit_and_pass_the_checker(seed):
    case, result = cleared(seed)
    assert PlainMonth(case, "2027-01").published_excess(result.months[0]) < 1e-6
    assert_proven(case, result)


@pytest.mark.parametrize("seed", SEEDS)
def test_explanations_add_up_and_predict_the_award(seed):
    for award in cleared(seed)[1].months[0].awards:
        why = award.explanation
        if why.outcome != "split":
            rest = why.other_constraints_usd_per_mw + why.losses_usd_per_mw + why.loss_credit_usd_per_mw
            total = sum(part.usd_per_mw for part in why.parts) + rest
            assert total == pytest.approx(why.price_to_beat_usd_per_mw, abs=1e-6)
            assert why.outcome == "full" or why.offered_usd_per_mw <= total + 1e-4
            assert why.outcome == "none" or why.offered_usd_per_mw >= total - 1e-4


@pytest.mark.parametrize("seed", SEEDS[:25])
def test_row_order_and_line_orientation_change_nothing(seed):
    case, result = cleared(seed)
    other_case, turned = rewritten(case, seed)
    month, other = result.months[0], clear(other_case).months[0]
    for field in ("objective_usd", "losses_mw", "awards", "sales", "node_prices"):
        assert getattr(other, field) == getattr(month, field)
    assert other.proof.bids == month.proof.bids
    assert list(other.flows) == [
        replace(f, flow_mw=-f.flow_mw) if f.line in turned else f for f in month.flows
    ]


@pytest.mark.parametrize("seed", SEEDS[:20])
def test_the_fallback_agrees(seed, monkeypatch):
    case, result = cleared(seed)
    monkeypatch.setattr(clearing, "solve_reduced", lambda model: None)
    whole = clear(case)
    assert whole.months[0].method == "whole"
    assert abs(whole.months[0].objective_usd - result.months[0].objective_usd) <= CENT
    assert_proven(case, whole)


@pytest.mark.parametrize("seed", SEEDS[:15])
def test_a_shortlist_of_two_bids_reaches_the_same_optimum(seed, monkeypatch):
    case, result = cleared(seed)
    monkeypatch.setattr("solver.shortlist.SHORTLIST_SIZE", 2)
    monkeypatch.setattr("solver.shortlist.BUNDLES", 2)
    (month,) = clear(case).months
    assert month.method == "reduced"
    assert abs(month.objective_usd - result.months[0].objective_usd) <= CENT


@pytest.mark.parametrize("seed", [1003, 1035, 1102, 1110, 1296, 1387, 1408, 1446, 1582, 1588])
def test_zero_bids_beside_bids_of_hundreds_of_millions(seed):
    case = random_case(seed)
    bids = (
        replace(bid, amount_usd=bid.amount_usd * 10_000 * (n % 4 != 3)) for n, bid in enumerate(case.bids)
    )
    case = replace(case, bids=tuple(bids))
    assert_proven(case, clear(case))


def test_the_seeds_reach_the_hard_cases():
    cases, months = zip(*((case, result.months[0]) for case, result in map(cleared, SEEDS)), strict=True)
    assert len({warning.code for month in months for warning in month.warnings}) == 8
    priced = [dual.constraint for month in months if month.losses_mw for dual in month.proof.row_duals]
    assert {(row.equation, row.contingency is None) for row in priced} == {
        ("4", True),
        ("4", False),
        ("4.1", True),
        ("8", True),
        ("8", False),
    }
    assert any(bid.trim_mw for month in months for bid in month.proof.bids.values())
    assert any(sale.mw for month in months for sale in month.sales)
    assert {-1, 0, 1} == {(line.x_pu > 0) - (line.x_pu < 0) for case in cases for line in case.lines}
