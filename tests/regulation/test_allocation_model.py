"""Numerals of Anexo D of the RMER, each in the smallest auction that shows it."""

from decimal import Decimal

import pytest

from solver.case import AreaLimit
from tests.solver.auctions import awarded, bid, cleared, line, paid, right


def test_an_existing_firm_right_takes_room_in_its_own_direction_and_frees_none():
    bids = [bid("with", "AB", 200, 200), bid("against", "BA", 200, 200)]
    month = cleared([line("AB", 100)], bids, rights=[right("R", "AB", 30)])
    assert awarded(month) == {"with": 70, "against": 100}


def test_losses_are_quadratic_and_supplied_beside_a_balanced_right():
    # 98 MW and half of ℓ flow at mid-line. F = 100 gives ℓ = 0.04 × 100² / 100 = 4, which agrees.
    month = cleared([line("AB", r=0.04)], [bid("B", "AB", 98, 980)], settings={"max_loss_percent": 10})
    (award,) = month.awards
    assert (award.mw, award.loss_mw, month.losses_mw) == (98, 4, 4)
    assert month.flows[0].flow_mw == 100


@pytest.mark.parametrize(("pricing", "usd"), [("reduced_cost", (150, 75)), ("nodal", (0, 0))])
def test_an_area_limit_prices_a_firm_right_but_no_node(pricing, usd):
    month = cleared(
        [line("AB")],
        [bid("whole", "AB", 100, 200), bid("marginal", "AB", 100, 150)],
        settings={"pricing": pricing},
        area_limits=[AreaLimit("GUA", "export", "north_south", 150)],
    )
    assert awarded(month) == {"whole": 100, "marginal": 50}
    assert (paid(month)["whole"], paid(month)["marginal"]) == usd
    assert {(price.pn_usd_per_mw, price.pon_usd_per_mw) for price in month.node_prices} == {(0, 0)}


@pytest.mark.parametrize("kind", ["DF", "DFPP"])
def test_a_negative_payment_becomes_zero(kind):
    # The line is worth US$ 10 a MW, so the formulas give −300 for 30 MW of counterflow.
    month = cleared([line("AB", 100)], [bid("out", "AB", 200, 2000, "DFPP"), bid("back", "BA", 30, 30, kind)])
    assert paid(month) == {"out": 1300, "back": 0}
    assert month.ivdt_usd == Decimal(1300)


@pytest.mark.parametrize("kind", ["DF", "DFPP"])
def test_at_nodal_prices_each_buyer_pays_for_its_part_of_the_full_line(kind):
    # AB carries 2/3 of a MW from A to B, and 1/3 of one to C. The marginal US$ 10 a MW makes it worth 15.
    lines = [line("AB", 100), line("AC"), line("CB")]
    bids = [bid("far", "AB", 200, 2000, kind), bid("near", "AC", 60, 6000, kind)]
    month = cleared(lines, bids, settings={"pricing": "nodal"})
    assert awarded(month) == {"far": 120, "near": 60}
    assert paid(month) == {"far": 1200, "near": 300}
