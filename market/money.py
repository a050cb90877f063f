"""How money and power are rounded and written."""

from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from typing import TypeVar

CENT = Decimal("0.01")
ZERO = Decimal("0.00")

Key = TypeVar("Key")


def to_cents(amount: Decimal, rounding: str = ROUND_HALF_UP) -> Decimal:
    """
    >>> to_cents(Decimal("2.665"))
    Decimal('2.67')
    """
    return amount.quantize(CENT, rounding)


def share_out(total: Decimal, weights: Mapping[Key, Decimal | int]) -> dict[Key, Decimal]:
    """Share `total` in proportion to `weights` by largest remainder, so that the parts add up exactly.

    Of equal remainders, the key that sorts first as text gets the cent.
    A negative total mirrors a positive one.

    >>> share_out(Decimal("-1.00"), {"b": 1, "a": 1, "c": 1})
    {'b': Decimal('-0.33'), 'a': Decimal('-0.34'), 'c': Decimal('-0.33')}
    """
    if total != to_cents(total) or any(weight < 0 for weight in weights.values()):
        raise ValueError("Only whole cents can be shared out, and by weights that are not negative")
    if not total:
        return dict.fromkeys(weights, ZERO)
    if not (whole := sum(map(Fraction, weights.values()))):
        raise ValueError("There is nobody to share the total among")
    cents = int(abs(total) * 100)
    exact = {key: cents * Fraction(weight) / whole for key, weight in weights.items()}
    parts = {key: int(part) for key, part in exact.items()}
    by_remainder = sorted(parts, key=lambda key: (parts[key] - exact[key], str(key)))
    for key in by_remainder[: cents - sum(parts.values())]:
        parts[key] += 1
    return {key: (part if total > 0 else -part) * CENT for key, part in parts.items()}


def written(number: Decimal | float | str, places: int = 2) -> str:
    """A number as the market writes it, in either language.

    >>> written(Decimal("1234.5")), written(-0.0001, 3)
    ('1,234.50', '0.000')
    """
    rounded = Decimal(str(number)).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
    return f"{rounded:z,f}"
