from decimal import Decimal, localcontext
from fractions import Fraction
from string import ascii_lowercase

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from market.money import share_out, to_cents
from solver import congestion_rent as d9
from tables.hourly import UNIT
from tables.predispatch.schema import MAX_MW, MAX_PRICE

seeded = settings(derandomize=True, deadline=None, max_examples=150, database=None)
prices = st.integers(-MAX_PRICE * UNIT, MAX_PRICE * UNIT)
megawatts = st.integers(-2 * MAX_MW * UNIT, 2 * MAX_MW * UNIT)


def hour(*figures):
    return np.array([[int(Decimal(str(figure)) * UNIT) for figure in figures]])


def weights(cvt, carrying):
    cvt = np.array([cvt])
    return d9.sharing_weights(cvt=cvt, carries_rights=np.array([carrying]), is_listed=np.ones_like(cvt, bool))


def test_two_lines_and_one_firm_right():
    rent = d9.rent(mw=hour(50), injection_price=hour(50), withdrawal_price=hour(60))
    cvt = d9.cvt(flow=hour(100, 40), loss=hour(2, 1), from_price=hour(50, 60), to_price=hour(60, 63))
    shares = d9.line_shares(weights=weights(cvt[0], [True, False]), rents=rent, ivdt=np.array([12_345]))
    assert rent.tolist() == [[500_00]]
    assert cvt.tolist() == [[890_00, 58_50]]
    assert (cvt - shares.rent).tolist() == [[390_00, 58_50]]
    assert shares.ivdt.tolist() == [[12_345, 0]]


@pytest.mark.parametrize(
    ("mw", "low", "high", "cents"),
    [(1, 0, "1.005", 101), (1, "1.005", 0, -101), ("0.5", "80.1", "80.11", 1), (1, 0, "0.004999", 0)],
)
def test_half_a_cent_goes_away_from_zero(mw, low, high, cents):
    assert d9.rent(mw=hour(mw), injection_price=hour(low), withdrawal_price=hour(high)).item() == cents


@seeded
@given(megawatts, megawatts, prices, prices)
def test_rent_and_cvt_equal_decimal_arithmetic_over_the_whole_range(flow, loss, start, end):
    with localcontext(prec=60):
        f, pl, p_from, p_to = (Decimal(figure) / UNIT for figure in (flow, loss, start, end))
        rent, cvt = to_cents(f * (p_to - p_from)), to_cents(f * (p_to - p_from) - pl / 2 * (p_from + p_to))
    flow, loss, start, end = np.array([[flow], [loss], [start], [end]])
    assert d9.rent(mw=flow, injection_price=start, withdrawal_price=end).item() == rent * 100
    assert d9.cvt(flow=flow, loss=loss, from_price=start, to_price=end).item() == cvt * 100


@seeded
@given(
    st.integers(-(10**13), 10**13),
    st.lists(st.integers(0, 3) | st.integers(0, 10**13), min_size=1, max_size=12).filter(any),
)
def test_shares_add_up_and_agree_with_the_ledgers_own_sharing(total, by):
    parts = d9.share(np.array([total]), np.array([by]))[0].tolist()
    assert sum(parts) == total
    assert all(abs(part - Fraction(total * w, sum(by))) < 1 for part, w in zip(parts, by, strict=True))
    expected = share_out(Decimal(total) / 100, dict(zip(ascii_lowercase, by, strict=False)))
    assert parts == [part * 100 for part in expected.values()]


@seeded
@given(st.integers(0, 2**32), st.integers(0, 10**10), st.sampled_from([0, 0.05, 0.5, 1]))
def test_a_months_rent_and_ivdt_add_up_to_the_cent(seed, monthly, density):
    chance = np.random.default_rng(seed)
    cvt = chance.integers(-(10**7), 10**7, (48, 6)) * (chance.random((48, 6)) < density)
    rents, carrying = chance.integers(-(10**6), 10**6, (48, 3)), chance.random((48, 6)) < 0.3
    by = d9.sharing_weights(cvt=cvt, carries_rights=carrying, is_listed=np.ones_like(carrying))
    has_cvt = cvt.any(axis=1)
    shares = d9.line_shares(
        weights=by, rents=rents, ivdt=d9.hourly_ivdt(monthly_cents=monthly, has_cvt=has_cvt)
    )
    assert (shares.rent.sum(axis=1) == rents.sum(axis=1)).all()
    assert shares.ivdt.sum() == monthly
    if has_cvt.any():
        assert not shares.ivdt[cvt == 0].any()
        assert np.ptp(shares.ivdt.sum(axis=1)[has_cvt]) <= 1


@pytest.mark.parametrize(
    ("cvt", "carrying", "expected"),
    [
        ([-30, 10, 60], [True, True, False], [30, 10, 0]),
        ([-30, 10, 60], [False, False, False], [30, 10, 60]),
        ([0, 10, 60], [True, False, False], [0, 10, 60]),
        ([0, 0, 0], [True, False, True], [1, 0, 1]),
        ([0, 0, 0], [False, False, False], [1, 1, 1]),
    ],
)
def test_which_lines_share(cvt, carrying, expected):
    assert weights(cvt, carrying).tolist() == [expected]


def test_nothing_is_shared_among_no_lines():
    with pytest.raises(ValueError, match="no weights"):
        d9.share(np.array([5]), np.array([[0, 0]]))
