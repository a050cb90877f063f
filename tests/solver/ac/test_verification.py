import json
import math
from dataclasses import replace
from decimal import Decimal
from types import SimpleNamespace

import pytest

from solver.ac import AcData, Verification, verify_awards, verify_rights
from solver.case import Bid, Case, Contingency, Group, GroupLine, Line, Node, Outage, Right, Sale, Settings
from solver.case_tables import read_case
from solver.network_import import import_network
from tables.networks.model import Generator, Load, Shunt
from tests.shared import SHARED, needs_shared

MONTH = "2027-01"
SOURCE = Generator(node="1", mw=500, mvar=0, min_mvar=-999, max_mvar=999, voltage_pu=1.0)
# The file's own load and the capacitors that serve it must play no part.
AC_DATA = AcData(
    generators=(SOURCE,),
    loads=(Load(node="2", mw=500, mvar=90),),
    shunts=(Shunt(node="2", mw=0, mvar=60, least_mvar=0),),
)


def case(*, r=0.02, x=0.1, limit=None, losses=10, lines=None, **tables):
    lines = lines or (Line("L", "1", "2", r, x, limit),)
    nodes = tuple(
        Node(name, "A") for name in sorted({n for line in lines for n in (line.from_node, line.to_node)})
    )
    return Case(Settings(MONTH, "1", months=2, max_loss_percent=losses), ("A",), nodes, lines, **tables)


def right(mw, loss_mw=0, *, name="R", kind="DF", path="12"):
    return Right(name, "agent", kind, *path, Decimal(str(mw)), Decimal(str(loss_mw)))


def verify(case, *awarded, existing=(), ac_data=AC_DATA, month=MONTH):
    return verify_rights(case=case, month=month, awarded=awarded, existing=existing, ac_data=ac_data)


def two_buses(mw, r=0.02, x=0.1):
    """V⁴ + (2rP − 1)V² + |z|²P² = 0 at a load of unity power factor fed from 1.0 p.u. Losses are rP²/V²."""
    p = mw / 100
    half = (1 - 2 * r * p) / 2
    squared = half + math.sqrt(half**2 - (r**2 + x**2) * p**2)
    return math.sqrt(squared), 100 * r * p**2 / squared


def words(messages):
    return " ".join(map(str, messages))


def test_two_buses_by_hand():
    voltage, losses = two_buses(100)  # 0.9741 p.u., 2.108 MW
    found = verify(case(limit=110), right(100, 3))
    (line,), (delivery,), (loss,) = found.lines, found.deliveries, found.losses

    assert (found.verdict, found.converged, found.cut_percent, found.violations) == ("passed", True, None, ())
    assert (line.ac_mw, line.limit_mw, line.overload_mw) == (round(100 + losses, 3), 110, 0)
    # F = 100 + L/2, and on the segment from 100 to 105 MW L = 0.0002 (205 F − 10,500).
    assert line.dc_mw == round(98.95 / 0.9795, 3)
    assert (delivery.delivered, delivery.withdrawal_voltage_pu) == (True, round(voltage, 4))
    assert (loss.injected_mw, loss.ac_mw, loss.shortfall_mw) == (3, round(losses, 3), 0)
    assert all(f"D6.2 {letter}" in words(found.checked) for letter in "abc")
    assert Verification.from_json(json.loads(json.dumps(found.to_json()))) == found


def least_cut(holds):
    return next(Decimal(step) / 100 for step in range(1001) if holds(1 - step / 10_000))


def test_an_overload_gets_the_least_cut():
    found = verify(case(limit=100), right(100, 3))
    assert (found.verdict, found.lines[0].overload_mw) == ("cut", round(two_buses(100)[1], 3))
    assert found.cut_percent == least_cut(lambda kept: 100 * kept + two_buses(100 * kept)[1] <= 100.01)
    assert f"by {found.cut_percent}% clears" in str(found.conclusion)


def test_a_loss_shortfall_gets_the_least_cut():
    found = verify(case(), right(100, 2))
    assert found.losses[0].shortfall_mw == round(two_buses(100)[1] - 2, 3)
    # Loss injections are published to the kilowatt, rounded down.
    expected = least_cut(
        lambda kept: two_buses(100 * kept)[1] <= math.floor(2000 * kept + 1e-9) / 1000 + 0.01
    )
    assert abs(found.cut_percent - expected) <= Decimal("0.05")


def test_more_than_ten_percent_needs_tighter_limits():
    assert verify(case(r=0, limit=90), right(100)).cut_percent == Decimal("9.99")
    found = verify(case(r=0, limit=89.9), right(100))
    assert (found.verdict, found.cut_percent) == ("tighten", None)


@pytest.mark.parametrize(("limit", "percent"), [(91, Decimal("4.20")), (88, None)])
def test_an_earlier_cut_counts_towards_the_ten_percent(limit, percent):
    """100 MW, already cut to 95, can go down to 90. 95 × (1 − 4.20%) is 91.01."""
    found = verify_rights(
        case=case(r=0, limit=limit), month=MONTH, awarded=[right(95)], uncut_mw={"R": Decimal(100)}
    )
    assert (found.verdict, found.cut_percent) == ("cut" if percent else "tighten", percent)


def test_a_low_voltage_fails_delivery():
    found = verify(case(r=0, x=0.4), right(100), right(0, name="lost"))
    assert (found.deliveries[0].delivered, found.deliveries[0].withdrawal_voltage_pu) == (False, 0.8944)
    assert found.cut_percent == least_cut(lambda kept: two_buses(100 * kept, 0, 0.4)[0] >= 0.8999)
    assert verify(case(r=0, x=0.4), right(100, kind="DFPP")).verdict == "passed"


def test_awards_past_the_point_of_collapse():
    found = verify(case(r=0, x=0.4), right(200))  # at most 1 / 2x, or 125 MW
    assert (found.converged, found.verdict, found.checked) == (False, "tighten", ())
    assert (found.lines[0].dc_mw, found.lines[0].ac_mw, found.deliveries[0].delivered) == (200, None, None)
    assert "did not converge" in words(found.not_checked)
    assert Verification.from_json(found.to_json()) == found


def test_a_network_that_never_converges_is_unverified():
    found = verify(case(r=0, x=0.4), right(1), existing=[right(200, name="old")])
    assert (found.verdict, found.converged, found.violations) == ("unverified", False, ())


def test_reverse_limits_and_groups():
    lines = (Line("a", "1", "2", 0, 0.1, 500), Line("b", "2", "1", 0, 0.3, 500, reverse_limit_mw=24))
    members = (GroupLine("g", "a"), GroupLine("g", "b", -1), GroupLine("back", "a", -1))
    groups = (Group("g", 500), Group("g", 95, MONTH), Group("back", 1))
    found = verify(case(lines=lines, groups=groups, group_lines=members), right(100))
    assert [
        (row.name, row.ac_mw, row.limit_mw, row.overload_mw) for row in (*found.lines, *found.groups)
    ] == [
        ("a", 75, 500, 0),
        ("b", -25, 24, 1),
        ("back", -75, None, 0),
        ("g", 100, 95, 5),
    ]
    assert found.cut_percent == Decimal("4.99")


def test_existing_rights_are_never_cut_or_blamed_on_the_awards():
    old = [right(100, name="old")]
    relieved = verify(case(limit=90), right(1, kind="DFPP", path="21"), existing=old)
    assert relieved.verdict == "passed"
    assert "without the new awards" in words(relieved.remarks)
    assert "Existing rights alone cause 2.11 MW" in words(relieved.remarks)
    assert verify(case(r=0, limit=149), right(50), existing=old).cut_percent == Decimal("1.98")


def test_outages_and_islands():
    lines = (Line("a", "1", "2", 0, 0.1), Line("b", "2", "3", 0, 0.1), Line("c", "3", "4", 0, 0.1, 19))
    split = case(lines=lines, outages=(Outage("b", MONTH),), contingencies=(Contingency("n-1", "a"),))
    old = [right(10, name="old", path="14")]
    found = verify(split, right(20, path="34"), existing=old)
    assert [(row.name, row.ac_mw) for row in found.lines] == [("c", 20)]
    assert [(row.right, row.delivered) for row in found.deliveries] == [("R", True), ("old", False)]
    assert found.cut_percent == Decimal("4.95")
    assert "node 3 has no generator" in words(found.assumptions)
    assert all(text in words(found.not_checked) for text in ("islands: old", "flows: 1", "Contingencies"))
    whole = verify(split, right(20, path="34"), existing=old, month="2027-02")
    assert [row.ac_mw for row in whole.lines] == [10, 10, 30]


def test_with_no_ac_data_both_ends_are_held_at_one():
    # Received power is (x sin δ − r (1 − cos δ)) / |z|², and losses are 2r (1 − cos δ) / |z|².
    r, x, squared = 0.02, 0.1, 0.0104
    angle = math.asin((squared + r) / math.sqrt(squared)) - math.atan2(r, x)
    losses = 200 * r * (1 - math.cos(angle)) / squared
    found = verify(case(), right(100, 2), ac_data=None)
    assert (found.verdict, found.losses[0].ac_mw) == ("passed", round(losses, 3))
    assert "no AC data" in words(found.not_checked)
    assert "held at 1.0 p.u." in words(found.assumptions)
    assert "not a violation" in words(found.remarks)
    assert verify(case(), right(100, 1), ac_data=None).losses[0].shortfall_mw == round(
        losses / 1.05**2 - 1, 3
    )


def test_a_lossless_auction_shows_losses_without_judging_them():
    found = verify(case(losses=0), right(100))
    assert (found.verdict, found.losses[0].ac_mw) == ("passed", round(two_buses(100)[1], 3))
    assert "D6.2 c" in words(found.not_checked)
    assert "D6.2 c" not in words(found.checked)


def test_nothing_awarded():
    found = verify(case())
    assert (found.verdict, found.lines) == ("passed", ())


def test_a_cleared_month_counts_what_was_sold():
    auction = case(
        r=0,
        bids=(Bid("B", "agent", "DF", "1", "2", Decimal(50), Decimal(1)),),
        rights=(right(80, 4, name="old"), replace(right(7, name="later"), month="2027-02")),
        sales=(Sale("S", "old", Decimal(40), Decimal(1)),),
    )
    result = SimpleNamespace(
        month=MONTH,
        awards=[SimpleNamespace(bid="B", mw=Decimal(30), loss_mw=Decimal(1))],
        sales=[SimpleNamespace(offer="S", mw=Decimal(20))],
    )
    found = verify_awards(case=auction, result=result)
    assert (found.lines[0].ac_mw, found.losses[0].injected_mw) == (90, 4)


@needs_shared
def test_the_dc_side_has_the_losses_of_the_independent_solver():
    folder = SHARED / "cases/mer-backbone"
    auction, expected = read_case(folder), json.loads((folder / "expected.json").read_text())["months"][0]
    paths = {bid.bid: (bid.injection_node, bid.withdrawal_node) for bid in auction.bids}
    awarded = [right(a["mw"], a["loss_mw"], name=a["bid"], path=paths[a["bid"]]) for a in expected["awards"]]
    found = verify(auction, *awarded, ac_data=None)
    assert found.verdict == "passed"
    assert found.losses[0].dc_mw == pytest.approx(expected["losses_mw"], abs=0.002)


@needs_shared
def test_the_guatemalan_model():
    network = import_network(SHARED / "networks/guatemala-2026-09-max.raw")
    auction = Case(
        Settings(MONTH, network.reference_node, max_loss_percent=10), (), network.nodes, network.lines
    )
    found = verify(auction, right(100, 4, path=("3183", "28161")), ac_data=network.ac_data)
    flows = {row.name: row.ac_mw for row in found.lines}
    assert (found.verdict, found.deliveries[0].delivered) == ("passed", True)
    assert (flows["1125-28161-1"], flows["1124-28161-1"]) == pytest.approx((58.89, 41.11), abs=1)
