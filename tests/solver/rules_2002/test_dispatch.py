import random
from decimal import Decimal
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from solver import ClearingError
from solver.rules_2002.dispatch import dispatch
from solver.rules_2002.prices import OUTSIDE, Arc, Optimum
from solver.rules_2002.system import LINKS, NODES, SUBSTATIONS
from tests.solver.rules_2002.hours import NATIONAL, NORTH, SOUTH, buy, carry, curve, hour, sell

TOLLS = [0.35, 0.11, 0, 0.59, 0.30, 0.16, 0.21, 0, 0.34, 0.28, 0, 0.13, 0.08]


def prices(result, *nodes):
    return [result.prices[node].price for node in nodes]


def decimals(text):
    return [Decimal(figure) for figure in text.split()]


def test_from_guatemala_to_panama_the_price_rises_by_every_toll_and_cvt():
    result = dispatch(hour(sell("GES", 100, 40), buy("PRO", 60, 90)))
    assert prices(result, "GES", "FESGU", "AHU", "15S", "PRO") == decimals("40 40.35 40.46 42.46 48.55")
    assert all(price.is_unique for price in result.prices.values())
    assert (result.accepted, result.is_tied) == ({"sell GES": 60, "buy PRO": 60}, False)
    assert result.benefit_usd == 60 * (90 - Decimal("48.55"))


def test_a_curve_is_used_by_direction_and_step_and_a_negative_value_is_zero():
    curves = {("AHU-15S", SOUTH): curve((20, -3), (50, 4)), ("AHU-15S", NORTH): curve((50, 9))}
    for mw, price in ((10, 40), (30, 44), (70, 90)):  # the last is past the curve's end
        result = dispatch(hour(sell("AHU", 100, 40), buy("15S", mw, 90), curves=curves))
        assert (result.accepted["buy 15S"], *prices(result, "15S")) == (min(mw, 50), price)
    assert prices(dispatch(hour(sell("15S", 100, 40), buy("AHU", 10, 90), curves=curves)), "AHU") == [49]


def test_an_interconnector_adds_its_marginal_losses_to_its_toll_and_stops_at_300_mw():
    curves = {("GES-FESGU", SOUTH): curve((500, "1.2"))}
    assert prices(dispatch(hour(sell("GES", 99, 40), buy("AHU", 9, 90), curves=curves)), "AHU") == [
        Decimal("41.66")
    ]
    assert dispatch(hour(sell("GES", 400, 40), buy("AHU", 400, 90), curves=curves)).accepted["buy AHU"] == 300


@pytest.mark.parametrize(("bid", "carried"), [(51, 30), (49, 0)])
def test_a_contract_competes_for_a_full_link_with_opportunity_trades(bid, carried):
    offers = sell("GES", 100, 40), buy("AHU", 100, 90), carry("GES", "AHU", 30, bid)
    result = dispatch(hour(*offers, limits={("GES-FESGU", SOUTH): Decimal(50)}))
    assert (result.accepted["carry GES AHU"], result.accepted["buy AHU"]) == (carried, 50 - carried)
    assert prices(result, "GES", "AHU") == [40, 90]


def test_equal_offers_share_by_their_mw_and_other_ties_are_told():
    shared = dispatch(hour(sell("GES", 30, 40, "a"), sell("GES", 10, 40, "b"), buy("GES", 20, 90)))
    assert (shared.accepted["a"], shared.accepted["b"], shared.is_tied) == (15, 5, False)
    offers = sell("GES", 30, 40), sell("AHU", 30, "40.46"), buy("AHU", 20, 90)
    assert dispatch(hour(*offers)).is_tied
    assert dispatch(hour(*offers)) == dispatch(hour(*reversed(offers)))


def test_a_price_that_is_not_unique_says_so_and_is_the_cost_of_more_demand():
    price = dispatch(hour(sell("GES", 50, 40, "a"), sell("GES", 50, 70, "b"), buy("GES", 50, 90))).prices[
        "GES"
    ]
    assert (price.price, price.lowest, price.highest, price.is_unique) == (70, 40, 70, False)


def test_with_nothing_to_sell_the_price_is_the_best_unserved_bid():
    result = dispatch(hour(buy("AHU", 10, 90)))
    assert prices(result, "GES", "AHU") == decimals("89.54 90")
    assert result.prices["AHU"].highest is None


def test_contracts_alone_set_differences_and_no_price():
    found = dispatch(hour(carry("GES", "AHU", 10, 5))).prices
    assert {price.price for price in found.values()} == {None}
    assert found["AHU"].value - found["GES"].value == Decimal("0.46")


@pytest.mark.parametrize(("carried", "dual"), [((5, 5), 30), ((0, 0), 40), ((5, 4), 40), ((6, 6), 40)])
def test_a_wrong_answer_from_the_solver_is_refused(carried, dual):
    arcs = [Arc(OUTSIDE, 0, Decimal(40), Decimal(9)), Arc(0, OUTSIDE, Decimal(-90), Decimal(5))]
    Optimum(arcs, [Decimal(5)] * 2, [Decimal(40)] * 14)
    with pytest.raises(ClearingError):
        Optimum(arcs, list(map(Decimal, carried)), [Decimal(dual)] * 14)


def least_cost(case, demand):
    """Anexo H as it is written, with angles, and each link's cost as the greatest of its straight lines."""
    count = len(case.offers)
    angle, cost, size = count, count + 14, count + 14 + 13
    objective, balance, rows, limits = np.zeros(size), np.zeros((14, size)), [], []
    for column, offer in enumerate(case.offers):
        objective[column] = float(-offer.price if offer.withdrawal_node else offer.price)
        for node, sign in ((offer.injection_node, 1), (offer.withdrawal_node, -1)):
            if node:
                balance[NODES.index(node), column] = sign
    objective[cost:] = 1
    for k, link in enumerate(LINKS):
        flow = np.zeros(size)
        flow[angle + k], flow[angle + k + 1] = k + 1, -(k + 1)
        balance[k] -= flow
        balance[k + 1] += flow
        for direction, sign in ((SOUTH, 1), (NORTH, -1)):
            start = so_far = 0
            for step in case.curves.get((link, direction), curve((300, 0))):
                slope = max(float(step.cvt), 0) + TOLLS[k]
                rows.append(slope * sign * flow - np.eye(size)[cost + k])
                limits.append(slope * start - so_far)
                start, so_far = float(step.up_to_mw), so_far + slope * (float(step.up_to_mw) - start)
            rows.append(sign * flow)
            limits.append(min(start, float(case.limits.get((link, direction), start))))
    bounds = [(0, float(offer.mw)) for offer in case.offers] + [(None, None)] * 27
    return linprog(objective, rows, limits, balance, demand, bounds).fun


def random_hour(seed):
    """Round figures, so that many prices are not unique."""
    chance, nodes, offers = random.Random(seed), list(SUBSTATIONS), []
    for node in chance.sample(nodes, chance.randint(0, 6)):
        offers.append(sell(node, 10 * chance.randint(1, 8), chance.randint(30, 70)))
    offers += [
        buy(node, 10 * chance.randint(1, 8), chance.randint(45, 95)) for node in chance.sample(nodes, 4)
    ]
    offers.append(carry(*chance.sample(nodes, 2), 20, chance.randint(0, 30)))
    curves = {
        way: curve((20, chance.randint(-2, 2)), (10 * chance.randint(3, 7), chance.randint(2, 6)))
        for way in product(NATIONAL, (SOUTH, NORTH))
    }
    closed = chance.choice(list(LINKS))
    limits = {(closed, direction): Decimal(10 * chance.randint(0, 2)) for direction in (SOUTH, NORTH)}
    return hour(*offers, curves=curves, limits=limits)


@pytest.mark.parametrize("seed", range(12))
def test_each_price_is_the_cost_of_one_more_mw_and_its_lowest_the_saving_of_one_less(seed):
    case = random_hour(seed)
    result, base = dispatch(case), least_cost(case, np.zeros(14))
    assert float(result.benefit_usd) == pytest.approx(-base, abs=1e-6)
    for node, one_mw in zip(NODES, np.eye(14), strict=True):
        price, more, less = result.prices[node], least_cost(case, one_mw), least_cost(case, -one_mw)
        assert (price.highest is None, price.lowest is None) == (more is None, less is None)
        if more is not None:
            assert float(price.price) == float(price.highest) == pytest.approx(more - base, abs=1e-6)
        if less is not None:
            assert float(price.lowest) == pytest.approx(base - less, abs=1e-6)
