from dataclasses import replace
from decimal import Decimal

from solver.rules_2002.system import AREAS
from solver.rules_2002.tolls import LINES, toll_of


def test_every_row_of_anexo_f_follows_from_its_costs_annuity_and_capacity():
    assert round(LINES["GES-FESGU"].exact_toll, 6) == Decimal("0.352740")  # 927,000 / 2,628,000
    tolls = " ".join(str(line.toll) for line in LINES.values())
    assert tolls == "0.35 0.11 0.59 0.30 0.16 0.21 0.34 0.28 0.13 0.08"
    values = [line.value_kusd for line in LINES.values()]
    assert values == [6141, 1980, 12442, 6452, 1294, 1659, 5229, 4747, 2204, 1334]
    assert all(line.reproduces for line in LINES.values())


def test_the_countries_and_the_total_are_added_before_they_are_rounded():
    by_area = [toll_of(line for line in LINES.values() if line.area == area) for area in AREAS]
    assert " ".join(map(str, by_area)) == "0.35 0.70 0.47 0.54 0.41 0.08"
    assert toll_of(LINES.values()) == Decimal("2.55")


def test_a_row_with_another_capacity_or_length_does_not_reproduce():
    line = LINES["GES-FESGU"]
    assert replace(line, capacity_mw=Decimal(150)).toll == Decimal("0.71")
    assert not replace(line, capacity_mw=Decimal(150)).reproduces
    assert not replace(line, km=Decimal(98)).reproduces
