"""Each formula of Anexo G, worked by hand. A credit is positive."""

from dataclasses import replace
from decimal import Decimal

import pytest

from solver.rules_2002.borders import metered_at_border, settle_border
from solver.rules_2002.conciliation import settle_hour
from solver.rules_2002.system import BORDERS, LINKS
from solver.rules_2002.tolls import LINES
from tests.solver.rules_2002.hours import SOUTH, buy, carry, hour, sell
from tests.solver.rules_2002.test_dispatch import random_hour

IDLE = dict.fromkeys(LINES, Decimal(0))


def amounts(settled, *concepts):
    return {(i.area, i.subject): str(i.amount_usd) for i in settled.items if i.concept in concepts}


def assigned(settled):
    return {award.offer.code: award.assigned_mwh for award in settled.awards}


def test_1_the_border_is_metered_by_distance():
    figures = {"at_i": 100, "at_j": 96, "km_a": 30, "km_b": 10}
    assert metered_at_border(**{name: Decimal(value) for name, value in figures.items()}) == 97


def test_1_the_exporter_that_falls_short_pays_the_importer_at_the_borders_price():
    # 48 − 1.116 × 97 / 111.6 = 47.03, which is 2.97 short, at 40.35.
    readings = IDLE | {"GES-FESGU": Decimal(48), "AHU-FESGU": Decimal("-46.884")}
    settled = settle_hour(hour(sell("GES", 100, 40), buy("AHU", 50, 90), readings=readings))
    assert amounts(settled, "control_deviation") == {("GUA", "FESGU"): "-119.84", ("ELS", "FESGU"): "119.84"}


def test_1_a_flow_to_the_north_is_metered_by_the_same_distances():
    # From Progreso: 20 − 0.397 × 9.7 / 39.7 = 19.903, which is 0.097 short, at 40.08.
    readings = IDLE | {"PRO-FPACR": Decimal(20), "RCL-FPACR": Decimal("-19.603")}
    settled = settle_hour(hour(sell("PRO", 100, 40), buy("RCL", 20, 90), readings=readings))
    assert amounts(settled, "control_deviation") == {("PAN", "FPACR"): "-3.89", ("CRI", "FPACR"): "3.89"}


# The border's price is 60. The substitution price is 100 in the exporter and 130 in the importer.
@pytest.mark.parametrize("to_south", [1, -1])
@pytest.mark.parametrize(
    ("faulted", "scheduled", "metered", "rule", "exporters_credit", "exporters_mwh"),
    [
        ("exporter", 50, 30, "2.i", -2600, 0),  # 130 × (50 − 30)
        ("exporter", 50, -10, "2.i", -7800, 0),  # 130 × (50 + 10)
        ("exporter", 50, 58, "2.ii", 0, -8),
        ("importer", 50, 58, "2.iii", 800, 8),  # 100 × (58 − 50)
        ("importer", 50, 30, "2.iv", -1200, 0),  # 60 × (30 − 50)
        ("importer", 0, 8, "2.iii", 800, 8),
        ("exporter", 0, 8, "2.ii", 0, -8),
        ("exporter importer", 50, 30, "1", -1200, 0),
        ("elsewhere", 50, 58, "1", 480, 0),
    ],
)
def test_2_severe_faults(to_south, faulted, scheduled, metered, rule, exporters_credit, exporters_mwh):
    exporter, importer = ("GUA", "ELS")[::to_south]
    areas = {"exporter": exporter, "importer": importer, "elsewhere": "HON"}
    facts = hour(
        readings={"GES-FESGU": Decimal(to_south * metered), "AHU-FESGU": Decimal(-to_south * metered)},
        faulted_areas=frozenset(areas[name] for name in faulted.split()),
        substitution_prices={exporter: Decimal(100), importer: Decimal(130)},
    )
    found = settle_border(BORDERS["FESGU"], facts, scheduled=Decimal(to_south * scheduled), price=Decimal(60))
    assert found.rule == rule
    assert (to_south * found.amount_usd, to_south * found.compensation_mwh) == (
        exporters_credit,
        exporters_mwh,
    )


def test_a_deviation_at_a_border_with_no_price_is_not_valued():
    readings = IDLE | {"GES-FESGU": Decimal(12), "AHU-FESGU": Decimal(-12)}
    settled = settle_hour(hour(carry("GES", "AHU", 10, 5), readings=readings))
    assert [border.amount_usd for border in settled.borders] == [None, 0, 0, 0, 0]
    assert amounts(settled, "service") == {("ELS", "carry GES AHU"): "-4.60"}


@pytest.fixture(scope="module")
def to_honduras():
    """GES 40, FESGU 40.35, AHU 40.46, 15S 42.46, FHOES 43.05 and PAV 43.35, with 60 MWh on every link."""
    offers = sell("GES", 100, 40), buy("PAV", 50, 90), carry("GES", "PAV", 10, 9, payer="GUA")
    return settle_hour(hour(*offers, fee=Decimal("0.25")))


def test_3_opportunity_trades_are_valued_at_their_nodes(to_honduras):
    assert amounts(to_honduras, "sale", "purchase") == {
        ("GUA", "sell GES"): "2000.00",
        ("HON", "buy PAV"): "-2167.50",
    }


def test_5_each_country_gets_the_toll_of_its_side_of_the_border(to_honduras):
    assert amounts(to_honduras, "toll") == {
        ("GUA", "GES-FESGU"): "21.00",
        ("ELS", "AHU-FESGU"): "6.60",
        ("ELS", "15S-FHOES"): "35.40",
        ("HON", "PAV-FHOES"): "18.00",
    }


def test_5_congestion_goes_to_the_country_whose_section_is_full():
    limits = {("AHU-FESGU", SOUTH): Decimal(20)}
    settled = settle_hour(hour(sell("GES", 100, 40), buy("AHU", 50, 90), limits=limits))
    assert amounts(settled, "toll") == {("GUA", "GES-FESGU"): "7.00", ("ELS", "AHU-FESGU"): "993.00"}


def test_6_the_country_crossed_gets_the_cvt_and_a_contract_pays_the_difference_of_prices(to_honduras):
    assert amounts(to_honduras, "cvt") == {("ELS", "AHU-15S"): "120.00"}
    assert amounts(to_honduras, "service") == {("GUA", "carry GES PAV"): "-33.50"}


def test_7_the_fee_is_charged_on_each_injection_and_each_withdrawal(to_honduras):
    assert amounts(to_honduras, "fee") == {
        ("GUA", "sell GES"): "-12.50",
        ("HON", "buy PAV"): "-12.50",
        ("GUA", "carry GES PAV"): "-2.50",
        ("HON", "carry GES PAV"): "-2.50",
    }


def test_4_trades_in_the_dominant_direction_share_a_faulted_link():
    # 60 of opportunity and 20 of a contract go south, and 10 north. With 30 left, 40 of the 80 still go.
    offers = sell("GES", 100, 40), buy("AHU", 60, 90), carry("GES", "AHU", 20, 9), carry("AHU", "GES", 10, 9)
    readings = IDLE | {"GES-FESGU": Decimal(30), "AHU-FESGU": Decimal(-30)}
    settled = settle_hour(
        hour(*offers, link_faults={"GES-FESGU": Decimal(30)}, readings=readings, fee=Decimal(1))
    )
    assert assigned(settled) == {"sell GES": 30, "buy AHU": 30, "carry GES AHU": 10, "carry AHU GES": 10}
    assert amounts(settled, "assigned_sale", "assigned_purchase", "control_deviation", "toll") == {
        ("GUA", "sell GES"): "1200.00",
        ("ELS", "buy AHU"): "-1213.80",
        ("GUA", "GES-FESGU"): "10.50",
        ("ELS", "AHU-FESGU"): "3.30",
    }
    assert amounts(settled, "fee")["GUA", "sell GES"] == "-60.00"


def test_4_only_the_energy_that_crosses_the_faulted_link_is_cut():
    # AHU mixes 60 from GES with its own 20, keeps half and sends half on. So PAV loses 30 of GES's and 10.
    offers = sell("GES", 100, 40), sell("AHU", 20, 30), buy("AHU", 40, 90), buy("PAV", 40, 90)
    settled = settle_hour(hour(*offers, link_faults={"PAV-FHOES": Decimal(0)}))
    assert assigned(settled) == {"sell GES": 30, "sell AHU": 10, "buy AHU": 40, "buy PAV": 0}
    untouched = settle_hour(hour(*offers, link_faults={"PAV-FHOES": Decimal(40), "LIB-RCL": Decimal(0)}))
    assert all(award.assigned_mwh == award.scheduled_mwh for award in untouched.awards)


@pytest.mark.parametrize("seed", range(26))
def test_a_faulted_link_carries_no_more_than_it_can_and_the_charges_pay_the_credits(seed):
    link = list(LINKS)[seed % 13]
    settled = settle_hour(replace(random_hour(seed), link_faults={link: Decimal(7)}))
    (flow,) = (flow for flow in settled.flows if flow.link == link)
    assert flow.assigned_mwh == max(-7, min(7, flow.scheduled_mwh))
    assert abs(sum(item.amount_usd for item in settled.items)) <= Decimal("0.005") * len(settled.items)
