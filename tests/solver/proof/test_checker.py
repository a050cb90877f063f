import math
from dataclasses import replace
from decimal import Decimal

import pytest

from solver import clear
from solver.case import AreaLimit, Bid, Contingency, Group, GroupLine, Outage, Right
from solver.proof import Verdict, certify, check
from solver.result import Constraint, MonthWarning, RowValue
from tables.messages import Message
from tests.solver.proof.cleared import CASES, changed, cleared, failed_checks
from tests.solver.random_cases import random_case

CENT, KILOWATT = Decimal("0.01"), Decimal("0.001")


def plus(step):
    return lambda value: value + step


@pytest.mark.parametrize("name", sorted(path.name for path in CASES.iterdir() if path.is_dir()))
def test_a_true_result_passes(name):
    case, result = cleared(name)
    verdict = check(case, result, certify(case, result))
    assert verdict.passed, list(map(str, verdict.failures))
    assert tuple(verdict.gaps) == case.months
    assert Verdict.from_json(verdict.to_json()) == verdict


@pytest.mark.parametrize("seed", range(25))
def test_the_clearing_and_the_checker_agree_on_random_auctions(seed):
    case = random_case(seed)
    assert failed_checks(case, clear(case)) == set()


@pytest.mark.parametrize(
    ("name", "path", "value", "code"),
    [
        ("losses", "awards.1.mw", plus(KILOWATT), "awards"),
        ("losses", "awards.1.mw", plus(-KILOWATT), "awards"),
        ("losses", "awards.1.loss_mw", plus(KILOWATT), "awards"),
        ("sale", "sales.0.mw", plus(KILOWATT), "awards"),
        ("losses", "awards.0.payment_usd", plus(CENT), "payments"),
        ("financial-counterflow", "awards.0.payment_usd", plus(-CENT), "payments"),
        ("area-limit-nodal", "awards.0.payment_usd", plus(CENT), "payments"),
        ("sale", "sales.0.receipt_usd", plus(CENT), "payments"),
        ("losses", "ivdt_usd", plus(CENT), "payments"),
        ("losses", "objective_usd", plus(CENT), "figures"),
        ("losses", "losses_mw", plus(KILOWATT), "figures"),
        ("losses", "excess_losses_mw", plus(KILOWATT), "figures"),
        ("losses", "flows.0.flow_mw", plus(0.002), "figures"),
        ("losses", "node_prices.1.pon_usd_per_mw", plus(0.001), "figures"),
        ("sale", "node_prices.1.pn_usd_per_mw", plus(0.001), "figures"),
        ("sale", "node_prices", (), "figures"),
        ("sale", "binding.0.shadow_price_usd_per_mw", plus(0.001), "figures"),
        ("sale", "binding.0.existing_mw", plus(0.01), "figures"),
        ("sale", "awards.0.explanation.outcome", "partial", "figures"),
        ("sale", "awards.0.explanation.parts.0.usd_per_mw", plus(0.001), "figures"),
        ("losses", "awards.1.explanation.price_to_beat_usd_per_mw", plus(0.001), "figures"),
        ("losses", "awards.1.explanation.uncapped_payment_usd", None, "figures"),
        ("losses", "warnings", (), "figures"),
        ("sale", "warnings", (MonthWarning("limit_raised", Message("Raised.")),), "figures"),
        ("losses", "proof.bids.B1.crcdf_usd", plus(1), "duals"),
        ("losses", "proof.bids.B1.alpha", 1.01, "feasibility"),
        ("losses", "proof.bids.B2.psi", 0.9, "feasibility"),
        ("losses", "proof.line_losses_mw.L1", plus(-0.01), "feasibility"),
        ("losses", "proof.shortfalls_mw.N1", 1.0, "feasibility"),
        ("losses", "proof.loss_duals.N1", plus(1), "optimality"),
        ("losses", "proof.flow_duals.L1", plus(1), "optimality"),
        ("sale", "proof.flow_duals.L1", 1e-9, "optimality"),
        ("sale", "proof.row_duals.0.value", plus(0.01), "optimality"),
        (
            "sale",
            "proof.raised_limits_mw",
            (RowValue(Constraint("8", "line", "L1", "forward"), 200.0),),
            "feasibility",
        ),
        ("ties-and-zero", "proof.bids.B1.alpha", plus(-0.001), "ties"),
    ],
)
def test_a_changed_figure_is_rejected_even_with_matching_hashes(name, path, value, code):
    case, result = cleared(name)
    assert code in failed_checks(case, changed(result, f"months.0.{path}", value))


def test_a_payment_changed_together_with_the_ivdt():
    case, result = cleared("losses")
    for path in ("awards.0.payment_usd", "ivdt_usd"):
        result = changed(result, f"months.0.{path}", plus(-CENT))
    assert failed_checks(case, result) == {"payments"}


def test_a_trim_that_no_limit_calls_for():
    case, result = cleared("sale")
    result = changed(result, "months.0.awards.0.mw", plus(-KILOWATT))
    assert failed_checks(case, changed(result, "months.0.proof.bids.B1.trim_mw", KILOWATT)) == {"awards"}


@pytest.mark.parametrize(
    ("name", "path", "value", "code"),
    [
        ("sale", "lines.0.limit_mw", 99.0, "feasibility"),
        ("sale", "lines.0.limit_mw", 101.0, "optimality"),
        ("sale", "rights.0.mw", Decimal(81), "feasibility"),
        ("losses", "lines.0.r_pu", 0.051, "feasibility"),
        ("losses", "bids.1.amount_usd", Decimal(3100), "optimality"),
        ("losses", "settings.cap_at_offer", False, "payments"),
        ("area-limit-reduced-cost", "settings.pricing", "nodal", "payments"),
        ("financial-counterflow", "bids.0.kind", "DF", "feasibility"),
        ("financial-counterflow", "outages", (Outage("L13"),), "feasibility"),
        ("financial-counterflow", "contingencies", (Contingency("C", "L13"),), "feasibility"),
        ("wheeling", "area_limits.0.limit_mw", plus(-1), "feasibility"),
        ("losses", "area_limits", (AreaLimit("ELS", "import", "total", 80.0),), "feasibility"),
    ],
)
def test_a_changed_input_is_rejected_even_with_matching_hashes(name, path, value, code):
    case, result = cleared(name)
    assert code in failed_checks(changed(case, path, value), result)


def test_a_group_that_the_result_ignores():
    case, result = cleared("losses")
    assert "feasibility" in failed_checks(
        replace(case, groups=(Group("G", 70.0),), group_lines=(GroupLine("G", "L1", 1),)), result
    )


def test_a_change_that_only_the_hashes_show():
    case, result = cleared("sale")
    certificate = certify(case, result)
    renamed = check(changed(case, "bids.0.agent", "OTHER"), result, certificate)
    assert str(renamed.failures[0]) == "The table bids is not the one that was certified."
    marked = changed(result, "months.0.binding.0.price_is_unique", lambda mark: not mark)
    assert list(map(str, check(case, marked, certificate).failures)) == [
        "The result is not the one that was certified."
    ]


def test_a_feasible_result_that_is_not_optimal():
    """Cleared under a limit of 140 MW, where the case has 150: 10 MW at US$ 1 go unsold, of US$ 240."""
    case, _ = cleared("area-limit-reduced-cost")
    result = replace(clear(changed(case, "area_limits.0.limit_mw", 140.0)), case_sha256=case.sha256())
    verdict = check(case, result, certify(case, result))
    outcome = {item.code: item.passed for item in verdict.checks}
    assert outcome["hashes"] and outcome["feasibility"] and outcome["payments"]
    assert not outcome["optimality"]
    assert verdict.gaps["2027-01"] == pytest.approx(10 / 240)


def test_a_zero_bid_denied_free_capacity_beside_bids_of_a_million():
    case, result = cleared("ties-and-zero")
    failed = failed_checks(case, changed(result, "months.0.proof.bids.B3.alpha", 0.0))
    assert "duals" in failed
    assert "optimality" not in failed


def test_a_negative_dual_proves_nothing():
    case, result = cleared("sale")
    extra = RowValue(Constraint("8", "line", "L1", "reverse"), -1e-9)
    assert failed_checks(case, changed(result, "months.0.proof.row_duals", plus((extra,)))) == {"optimality"}


def test_an_award_across_a_split():
    case, _ = cleared("sale")
    case = replace(
        case,
        bids=(Bid("B1", "A", "DFPP", "N1", "N2", Decimal(5), Decimal(5)),),
        rights=(Right("R1", "A", "DF", "N1", "N2", Decimal(80)),),
        outages=(Outage("L1"),),
    )
    result = clear(case)
    assert failed_checks(case, result) == set()
    assert "feasibility" in failed_checks(case, changed(result, "months.0.proof.bids.B1.alpha", 1.0))


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("months", ()),
        ("months.0.month", "2027-02"),
        ("months.0.awards", ()),
        ("months.0.awards", lambda awards: (*awards, awards[0])),
        ("months.0.awards.0.mw", Decimal("NaN")),
        ("months.0.awards.0.payment_usd", Decimal("Infinity")),
        ("months.0.ivdt_usd", Decimal("NaN")),
        ("months.0.flows.0.flow_mw", math.nan),
        ("months.0.awards.0.explanation.price_to_beat_usd_per_mw", math.nan),
        ("months.0.awards.0.explanation.parts.0.binding", -1),
        ("months.0.proof.bids.B1.alpha", math.nan),
        ("months.0.proof.bids.B1.alpha", 1e308),
        ("months.0.proof.sales", {}),
        ("months.0.proof.row_duals.0.value", math.inf),
        ("months.0.proof.row_duals.0.constraint.element", "nowhere"),
        ("months.0.proof.row_duals", lambda rows: rows * 2),
        ("months.0.proof.loss_duals", {"N2": 1.0}),
    ],
)
def test_malformed_content_fails_and_does_not_raise(path, value):
    case, result = cleared("sale")
    assert failed_checks(case, changed(result, path, value)) - {"hashes"}
