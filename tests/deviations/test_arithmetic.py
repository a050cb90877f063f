from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deviations.arithmetic import FaultRole, Interchange, MissingPriceError, NodePrices, settle_period

RESPONSIBLE, AFFECTED = FaultRole.RESPONSIBLE, FaultRole.AFFECTED
EXAMPLE = [("GUA", "1", 14), ("GUA", "2", -4), ("ELS", "3", -6), ("HON", "4", -3)]
PRICES = {"1": 80, "2": 90, "3": 100, "4": 95}


def settle(deviations=EXAMPLE, prices=PRICES, scheduled=100, **roles):
    flows = [
        Interchange(area, node, Decimal(scheduled), scheduled + Decimal(mwh))
        for area, node, mwh in deviations
    ]
    priced = {
        node: price if isinstance(price, NodePrices) else NodePrices(Decimal(price))
        for node, price in prices.items()
    }
    return {area.area: area for area in settle_period(flows, prices=priced, roles=roles).areas}


def totals(settled):
    return [str(area.total_usd) for area in settled.values()]


@pytest.mark.parametrize("scheduled", [100, -100], ids=["export", "import"])
@pytest.mark.parametrize(
    ("roles", "expected"),
    [
        ({}, ["855.26", "-580.17", "-275.09"]),
        ({"ELS": RESPONSIBLE, "GUA": AFFECTED}, ["1644.44", "-1359.44", "-285.00"]),
        ({"GUA": RESPONSIBLE, "ELS": AFFECTED}, ["0.00", "190.00", "-190.00"]),
        ({"GUA": AFFECTED}, ["855.26", "-580.17", "-275.09"]),
    ],
    ids=["normal", "deficit", "surplus", "not attributed"],
)
def test_the_worked_example(roles, expected, scheduled):
    assert totals(settle(scheduled=scheduled, **roles)) == expected


def test_the_price_is_weighted_by_each_nodes_net_and_not_by_each_line():
    # Node 1 nets to +2, so the price is (2 × 80 + 6 × 90) / 8.
    settled = settle([("GUA", "1", 12), ("GUA", "1", -10), ("GUA", "2", 6)])
    assert (settled["GUA"].price, settled["GUA"].amount_usd) == (Decimal("87.5"), 700)


def test_an_amount_is_rounded_once_and_half_up():
    # The mean price is 100.015 / 3, and 3 MWh of it is exactly 100.015.
    settled = settle([("GUA", "1", 1), ("GUA", "2", 2)], {"1": "33.335", "2": "33.34"})
    assert settled["GUA"].amount_usd == Decimal("100.02")


@pytest.mark.parametrize(
    ("prices", "expected"),
    [((0, 70, 60), (0, "ex_post")), ((None, 70, 60), (70, "ex_ante")), ((None, None, 60), (60, "national"))],
)
def test_a_price_falls_back_in_order_and_zero_is_a_price(prices, expected):
    (node,) = settle([("GUA", "1", 1)], {"1": NodePrices(*prices)})["GUA"].nodes
    assert (node.price, node.price_source) == expected


def test_only_a_node_that_deviated_needs_a_price():
    with pytest.raises(MissingPriceError) as caught:
        settle([*EXAMPLE, ("HON", "5", 0)], {"1": 80, "2": 90, "4": 95})
    assert caught.value.nodes == ("3",)


def test_several_responsible_areas_share_a_deficit_by_their_deviations():
    # 10 × 200 × 2 less 6 × 100 × 2 and 3 × 95 × 2 leaves 2,230 to share 6 to 3.
    settled = settle(
        [("GUA", "1", 10), *EXAMPLE[2:]], {**PRICES, "1": 200}, GUA=AFFECTED, ELS=RESPONSIBLE, HON=RESPONSIBLE
    )
    assert [str(area.share_usd) for area in settled.values()] == ["0.00", "-1486.67", "-743.33"]


def test_areas_that_did_not_deviate_share_equally():
    settled = settle([("GUA", "1", -5), ("ELS", "3", 0), ("HON", "4", 0)], GUA=RESPONSIBLE)
    assert totals(settled) == ["-800.00", "400.00", "400.00"]
    assert settled["ELS"].price is None


def test_a_responsible_area_with_no_interchange_still_bears_the_deficit():
    assert totals(settle([("GUA", "1", 5)], GUA=AFFECTED, NIC=RESPONSIBLE)) == ["800.00", "-800.00"]


AREAS = st.sampled_from(["GUA", "ELS", "HON", "NIC", "CRI", "PAN"])
ENERGY = st.decimals(-500, 500, places=3) | st.just(Decimal(0))


@settings(deadline=None, max_examples=200)
@given(
    rows=st.lists(
        st.tuples(AREAS, st.integers(1, 3), ENERGY, st.decimals(-50, 900, places=4)), min_size=1, max_size=14
    ),
    roles=st.dictionaries(AREAS, st.sampled_from([RESPONSIBLE, AFFECTED])),
)
def test_every_period_sums_to_zero_in_whole_cents_whatever_the_order_of_its_rows(rows, roles):
    deviations = [(area, f"{area}{node}", mwh) for area, node, mwh, _ in rows]
    prices = {f"{area}{node}": price for area, node, _, price in rows}
    settled = settle(deviations, prices, **roles)
    assert sum(area.total_usd for area in settled.values()) == 0
    assert all(area.total_usd.as_tuple().exponent == -2 for area in settled.values())
    backwards = settle(deviations[::-1], prices, **roles)
    assert all(backwards[code].total_usd == area.total_usd for code, area in settled.items())
