from dataclasses import replace
from decimal import Decimal

import pytest

from solver.proof import Certificate, Cut, CutError, apply_cuts, certify, check
from solver.proof.certificate import result_sha256
from tests.solver.proof.cleared import changed, cleared

REASON = "The AC load flow overloads L1."


def cut(name, *cuts, reason=REASON):
    case, result = cleared(name)
    cuts = [Cut("2027-01", bid, Decimal(percent)) for bid, percent in cuts]
    return case, *apply_cuts(case, result, certify(case, result), cuts=cuts, reason=reason)


def test_mw_losses_payment_and_ivdt_follow_a_cut():
    """B1 had 62 MW, 2.604 MW of losses and US$ 5,541.02; B2 pays US$ 925.34."""
    case, result, certificate = cut("losses", ("B1", 10))
    award = result.months[0].awards[0]
    assert (award.mw, award.loss_mw, award.payment_usd) == (
        Decimal("55.8"),
        Decimal("2.344"),
        Decimal("4986.92"),
    )
    assert result.ivdt_usd == Decimal("5912.26")
    assert (certificate.cuts[0].uncut_mw, certificate.cut_reason) == (62, REASON)
    assert check(case, result, Certificate.from_json(certificate.to_json())).passed


def test_cuts_replace_earlier_ones_and_never_add_up():
    case, result, certificate = cut("losses", ("B1", 10))
    again, _ = apply_cuts(case, result, certificate, cuts=[Cut("2027-01", "B1", Decimal(5))], reason=REASON)
    assert again.months[0].awards[0].mw == Decimal("58.9")
    _, uncut = cleared("losses")
    assert apply_cuts(case, result, certificate, cuts=[], reason="") == (uncut, certify(case, uncut))


@pytest.mark.parametrize(
    ("cuts", "reason", "cause"),
    [
        ([("B1", "10.01")], REASON, "at most 10%"),
        ([("B1", "-1")], REASON, "above 0%"),
        ([("B1", "NaN")], REASON, "above 0%"),
        ([("B1", 6), ("B1", 6)], REASON, "more than once"),
        ([("B4", 5)], REASON, "no award to cut"),
        ([("B9", 5)], REASON, "no award to cut"),
        ([("B1", 5)], " ", "Give the reason"),
    ],
)
def test_refusals(cuts, reason, cause):
    with pytest.raises(CutError, match=cause):
        cut("ties-and-zero", *cuts, reason=reason)


def test_a_counterflow_is_cut_only_with_what_relies_on_it():
    """Two thirds of the 6 MW cut from B2 would return to L12, which is full."""
    with pytest.raises(CutError, match=r"line L12, forward is exceeded by 4 MW"):
        cut("financial-counterflow", ("B2", 10))
    _, result, _ = cut("financial-counterflow", ("B2", 10), ("B1", 3))
    assert [award.mw for award in result.months[0].awards] == [Decimal("203.7"), 54]


def test_a_cut_does_not_launder_a_forged_result():
    case, result = cleared("losses")
    forged = changed(result, "months.0.method", "whole")
    with pytest.raises(CutError, match="not the one that was certified"):
        apply_cuts(case, forged, certify(case, result), cuts=[], reason="")


@pytest.mark.parametrize(
    ("target", "path", "value"),
    [
        ("result", "months.0.awards.0.mw", Decimal(50)),
        ("result", "months.0.awards.0.payment_usd", Decimal("5541.02")),
        ("result", "months.0.ivdt_usd", Decimal("6466.36")),
        ("certificate", "cuts", ()),
        ("certificate", "cut_reason", ""),
        ("certificate", "cuts.0.percent", Decimal(5)),
        ("certificate", "cuts.0.uncut_payment_usd", Decimal("5541.03")),
    ],
)
def test_a_forged_cut_is_rejected(target, path, value):
    case, result, certificate = cut("losses", ("B1", 10))
    if target == "result":
        result = changed(result, path, value)
    else:
        certificate = changed(certificate, path, value)
    assert not check(case, result, replace(certificate, result_sha256=result_sha256(result))).passed
