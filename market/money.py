"""How money and power are rounded and written."""

from decimal import ROUND_HALF_UP, Decimal

CENT = Decimal("0.01")


def to_cents(amount: Decimal, rounding: str = ROUND_HALF_UP) -> Decimal:
    """
    >>> to_cents(Decimal("2.665"))
    Decimal('2.67')
    """
    return amount.quantize(CENT, rounding)


def written(number: Decimal | float | str, places: int = 2) -> str:
    """A number as the market writes it, in either language.

    >>> written(Decimal("1234.5")), written(-0.0001, 3)
    ('1,234.50', '0.000')
    """
    rounded = Decimal(str(number)).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
    return f"{rounded:z,f}"
