"""Congestion rent, CVT and IVDT hour by hour (D9), in exact whole numbers.

Prices and MW come in millionths and money goes out in cents. Their products overflow 64 bits, and a float
cannot tell which side of half a cent it is on, so they are taken in arrays of Python integers.
The last axis runs over rights or lines, and the first over hours.
"""

from dataclasses import dataclass

import numpy as np

from tables.hourly import UNIT, Flags, Integers

PRODUCTS_PER_CENT = UNIT * UNIT // 100


def rent(*, mw: Integers, injection_price: Integers, withdrawal_price: Integers) -> Integers:
    """MW × (P_withdrawal − P_injection), in cents. A negative rent is a charge.

    >>> mw, low, high = np.array([[50], [50], [60]]) * UNIT
    >>> rent(mw=mw, injection_price=low, withdrawal_price=high).tolist()
    [50000]
    """
    return _half_up(mw.astype(object) * (withdrawal_price - injection_price), PRODUCTS_PER_CENT)


def cvt(*, flow: Integers, loss: Integers, from_price: Integers, to_price: Integers) -> Integers:
    """D9.2.3: F × (P_to − P_from) − PL/2 × (P_from + P_to), in cents, for the MER's own flow and losses.

    >>> flow, loss, low, high = np.array([[100], [2], [50], [60]]) * UNIT
    >>> cvt(flow=flow, loss=loss, from_price=low, to_price=high).tolist()
    [89000]
    """
    twice = (2 * flow).astype(object) * (to_price - from_price) - loss.astype(object) * (
        from_price + to_price
    )
    return _half_up(twice, 2 * PRODUCTS_PER_CENT)


def sharing_weights(*, cvt: Integers, carries_rights: Flags, is_listed: Flags) -> Integers:
    """Each line's weight in an hour's rent and IVDT (D9.2.3, D9.4.1).

    It is |CVT| among the lines that carry flow from rights, or among all lines if those have no CVT.
    In an hour with no CVT at all, the same lines share equally, so that no cent of rent is left unbooked.
    """
    carrying = carries_rights & is_listed
    weights = np.zeros_like(cvt)
    for fallback in (abs(cvt) * carrying, abs(cvt), carrying, is_listed):
        weights = np.where(weights.any(axis=1, keepdims=True), weights, fallback)
    return weights


def share(totals: Integers, weights: Integers) -> Integers:
    """Each hour's total in proportion to that hour's weights, by largest remainder. Ties go to the first.

    >>> share(np.array([100, -100]), np.array([[1, 1, 1], [0, 1, 2]])).tolist()
    [[34, 33, 33], [0, -33, -67]]
    """
    sums = weights.astype(object).sum(axis=1, keepdims=True)
    if (sums == 0).any():
        raise ValueError("An hour has no weights to share by.")
    scaled = abs(totals).astype(object)[:, None] * weights
    parts, remainders = (scaled // sums).astype(np.int64), (scaled % sums).astype(np.int64)
    rank = np.argsort(np.argsort(-remainders, axis=1, kind="stable"), axis=1)
    parts += rank < (abs(totals) - parts.sum(axis=1))[:, None]
    return np.sign(totals)[:, None] * parts


def hourly_ivdt(*, monthly_cents: int, has_cvt: Flags) -> Integers:
    """D9.4.1: the month's IVDT in equal parts over the hours that have any CVT, or all if none has.

    >>> hourly_ivdt(monthly_cents=1001, has_cvt=np.array([True, False, True])).tolist()
    [501, 0, 500]
    """
    weights = has_cvt if has_cvt.any() else ~has_cvt
    return share(np.array([monthly_cents]), weights.astype(np.int64)[None])[0]


@dataclass(frozen=True)
class LineShares:
    """A line's net CVT is its CVT less `rent`."""

    rent: Integers
    ivdt: Integers


def line_shares(*, weights: Integers, rents: Integers, ivdt: Integers) -> LineShares:
    """Share each hour's total of `rents`, and its `ivdt`, among the lines."""
    totals = rents.astype(object).sum(axis=1, initial=0).astype(np.int64)
    return LineShares(rent=share(totals, weights), ivdt=share(ivdt, weights))


def _half_up(products: np.ndarray, per_cent: int) -> Integers:
    """Half a cent goes away from zero, as it does everywhere in the portal."""
    cents = ((abs(products) + per_cent // 2) // per_cent).astype(np.int64)
    return np.where(products < 0, -cents, cents)
