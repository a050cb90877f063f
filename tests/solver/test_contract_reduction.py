import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.case import GroupLine, Line
from solver.contract_reduction import EPSILON_MWH, NOT_REDUCED, reduce_contracts
from solver.operating_grid import Limit, OperatingGrid


def reduced(required, sensitivity, national, limit):
    arrays = {"required": required, "sensitivity": sensitivity, "national": national, "limit": limit}
    return reduce_contracts(**{name: np.array(values, float) for name, values in arrays.items()})


def test_sixty_and_eighty_become_thirty_six_and_forty_eight_less_epsilon():
    assert reduced([60, 80], [[1, 0.5]], [40], [100]).energy.tolist() == [35.999, 47.999]


def test_a_line_just_at_its_limit_reduces_nothing():
    result = reduced([20, 80], [[1, 0.5]], [40], [100])
    assert (result.energy.tolist(), result.cause.tolist()) == ([20, 80], [NOT_REDUCED] * 2)


def test_a_contract_takes_its_least_factor_and_one_with_no_flow_is_spared():
    result = reduced([100, 100, 30], [[1, 1, 0], [0, 1, 0]], [0, 0], [160, 50])
    assert (result.energy.tolist(), result.cause.tolist()) == ([79.999, 49.999, 30], [0, 1, NOT_REDUCED])


def test_national_flow_over_the_limit_takes_contracts_to_zero_but_spares_relief():
    assert reduced([10], [[1]], [120], [100]).energy.tolist() == [0]
    assert reduced([10], [[-1]], [120], [100]).energy.tolist() == [10]


def test_cutting_a_counterflow_makes_a_second_round():
    # The first limit halves the second contract. The other line then carries 100 − 20 against 64.
    assert reduced([100, 40], [[0, 1], [1, -1]], [0, 0], [20, 64]).energy.tolist() == [79.999, 15.999]


def test_epsilon_is_taken_once_however_many_contracts_run_against_the_flow():
    assert reduced([100, 20, 20], [[1, -1, -1]], [0], [30]).energy.tolist() == [49.999, 9.999, 9.999]


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(st.integers(0, 2**32))
def test_nothing_that_contracts_can_relieve_stays_over_and_order_does_not_matter(seed):
    chance = np.random.default_rng(seed)
    sensitivity = chance.uniform(-1, 1, (5, 6)) * (chance.random((5, 6)) < 0.5)
    required, national = chance.uniform(0, 80, 6).round(3), chance.uniform(-50, 110, 5)
    energy = reduced(required, sensitivity, national, [100] * 5).energy
    # Rounding down and ε each take up to a kWh from a counterflow.
    slack = 2 * EPSILON_MWH * np.maximum(-sensitivity, 0).sum(axis=1) + 1e-5
    assert (sensitivity @ energy <= np.maximum(100 - national, 0) + slack).all()
    assert ((energy >= 0) & (energy <= required)).all()
    backwards = reduced(required[::-1], sensitivity[::-1, ::-1], national[::-1], [100] * 5).energy
    assert backwards[::-1].tolist() == energy.tolist()


def triangle(out=(), mw=(90, 0), group_limits=None, **limits):
    """A MW from 1 to 3 puts two thirds on the direct line, which is written from 3 to 1."""
    lines = [
        Line("direct", "3", "1", 0, 0.1, **limits),
        Line("a", "1", "2", 0, 0.1),
        Line("b", "2", "3", 0, 0.1),
        Line("spur", "3", "4", 0, 0.1),
    ]
    members = [GroupLine("out of 1", "direct", -1), GroupLine("out of 1", "a", 1)]
    return OperatingGrid(
        nodes="1234",
        lines=lines,
        out=out,
        paths=[("1", "3"), ("3", "1")],
        mw=np.array(mw, float),
        group_limits=group_limits or {},
        group_lines=members,
    )


@pytest.mark.parametrize(
    ("grid", "energy", "limit"),
    [
        (triangle(limit_mw=500, reverse_limit_mw=50), 59.999, Limit("line", "direct", 50)),
        (triangle(limit_mw=50, out={"a"}), 39.999, Limit("line", "direct", 50)),
        (triangle(group_limits={"out of 1": 45}), 29.999, Limit("group", "out of 1", 45)),
    ],
)
def test_reverse_limits_outages_and_groups(grid, energy, limit):
    result = grid.reduce(required=np.array([90.0, 0]), national_flows=np.array([-10.0, 5, 0, 0]))
    assert (result.energy.tolist(), grid.limits[result.cause[0]]) == ([energy, 0], limit)


@pytest.mark.parametrize(
    ("out", "mw", "carrying"),
    [
        ((), [10, 0], [True, True, True, False]),
        ((), [10, 10], [False] * 4),
        ({"a"}, [10, 0], [True, False, False, False]),
        ({"b", "direct"}, [10, 0], [False] * 4),
    ],
)
def test_the_lines_that_carry_rights(out, mw, carrying):
    assert triangle(out, mw).carrying.tolist() == carrying
