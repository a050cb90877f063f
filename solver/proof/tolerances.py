"""How close is close enough. Every comparison is written so that NaN fails it."""

from decimal import ROUND_HALF_UP, Decimal

import numpy as np

from solver.proof.grid import Array

GAP = 1e-6
FEASIBILITY_MW = 1e-5
SHARE = 1e-9
# Two factorisations of one network agree to about this fraction of the terms in a sum.
NOISE = 1e-9
# Where opposite rows both bind, no multiple of 0.001 MW may fit exactly.
PUBLISHED_EXCESS_MW = 0.0005 + FEASIBILITY_MW
HALF_KILOWATT = 0.0005 + 1e-6
PRICE_USD_PER_MW = 2e-6


def above(values: Array, bound: Array | float) -> list[int]:
    """The positions of the values that are not within the bound."""
    return np.flatnonzero(~(values <= bound)).tolist()


def rounded(value: float, last_digit: Decimal) -> Decimal:
    """To six decimals, then half up."""
    return Decimal(f"{value:.6f}").quantize(last_digit, ROUND_HALF_UP) + 0


def rounds_to(published: Decimal, value: float, noise: float, last_digit: Decimal) -> bool:
    """Whether a value, or one within the noise of it, is published as this figure."""
    in_range = rounded(value - noise, last_digit) <= published <= rounded(value + noise, last_digit)
    return in_range and published == published.quantize(last_digit)
