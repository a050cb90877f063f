"""What is known of one hour. MW have up to three decimals and prices four, so the dispatch is exact."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from solver.rules_2002.system import AREA_OF, Direction

MW_PLACES, PRICE_PLACES = 3, 4
Way = tuple[str, Direction]  # a link's name


@dataclass(frozen=True)
class Offer:
    """An injection, a withdrawal or, with both nodes, a contract's request for transmission service.

    `price` is the least that an injection takes, and the most that the others pay.
    """

    code: str
    injection_node: str | None
    withdrawal_node: str | None
    mw: Decimal
    price: Decimal
    payer: str | None = None

    @property
    def nodes(self) -> list[str]:
        return [node for node in (self.injection_node, self.withdrawal_node) if node]

    @property
    def area(self) -> str:
        """Whose operator answers for it. A service is the buyer's unless it names a `payer`."""
        return self.payer or AREA_OF[self.nodes[-1]]


@dataclass(frozen=True)
class Step:
    """Each MWh between the step before and `up_to_mw` costs `cvt`."""

    up_to_mw: Decimal
    cvt: Decimal


@dataclass(frozen=True, kw_only=True)
class Hour:
    """`curves` are those of the hour's demand block, in rising steps.

    `readings` are by line of Anexo F, at its substation, with an export positive. There are ten or none.
    `link_faults` give what each faulted link could still carry.
    """

    offers: tuple[Offer, ...]
    curves: Mapping[Way, tuple[Step, ...]]
    limits: Mapping[Way, Decimal] = field(default_factory=dict)
    readings: Mapping[str, Decimal] = field(default_factory=dict)
    faulted_areas: frozenset[str] = frozenset()
    substitution_prices: Mapping[str, Decimal] = field(default_factory=dict)
    link_faults: Mapping[str, Decimal] = field(default_factory=dict)
    fee: Decimal = Decimal(0)


def to_wh(mwh: Fraction | Decimal) -> Decimal:
    """Energy is kept to the Wh, so that each amount can be worked again from the figures beside it."""
    exact = Decimal(mwh.numerator) / mwh.denominator if isinstance(mwh, Fraction) else mwh
    return exact.quantize(Decimal("0.000001"), ROUND_HALF_UP)


def valued(mwh: Decimal, price: Decimal) -> Decimal:
    return (mwh * price).quantize(Decimal("0.01"), ROUND_HALF_UP)
