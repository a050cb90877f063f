"""What clearing gives back: awards, prices, explanations and the data that proves them.

Published figures are decimals. Prices are US$ per MW for one month. docs/model.md defines each field.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any, Literal

from solver.codec import decode, encode
from tables.messages import Message, gettext_noop

CENT = Decimal("0.01")
KILOWATT = Decimal("0.001")
Usd = Annotated[Decimal, CENT]
Mw = Annotated[Decimal, KILOWATT]

Equation = Literal["4", "4.1", "8"]
Method = Literal["reduced", "whole"]
Outcome = Literal["full", "partial", "none", "split"]
WarningCode = Literal[
    "firm_capacity_exceeded",
    "area_limit_exceeded",
    "limit_raised",
    "loss_shortfall",
    "excess_losses",
    "payment_capped",
    "bid_across_split",
    "right_across_split",
]

_ELEMENTS = {
    "line": gettext_noop("line %(element)s"),
    "group": gettext_noop("line group %(element)s"),
    "export": gettext_noop("exports of %(element)s"),
    "import": gettext_noop("imports of %(element)s"),
    "wheeling": gettext_noop("wheeling through %(element)s"),
}
_DIRECTIONS = {
    "forward": gettext_noop("%(place)s, forward"),
    "reverse": gettext_noop("%(place)s, reverse"),
    "north_south": gettext_noop("%(place)s, north to south"),
    "south_north": gettext_noop("%(place)s, south to north"),
    "total": gettext_noop("%(place)s, both directions"),
}
_EQUATIONS = {
    "4": gettext_noop("Firm capacity (4): %(place)s"),
    "4.1": gettext_noop("Area limit (4.1): %(place)s"),
    "8": gettext_noop("Net flow (8): %(place)s"),
}


@dataclass(frozen=True)
class Constraint:
    """One row of the LP. A line's `forward` runs from its `from_node`; a group is always `forward`."""

    equation: Equation
    kind: Literal["line", "group", "export", "import", "wheeling"]
    element: str
    direction: Literal["forward", "reverse", "north_south", "south_north", "total"]
    contingency: str | None = None

    @property
    def label(self) -> Message:
        """Its name for people.

        >>> print(Constraint("8", "line", "L1", "reverse", "C1").label)
        Net flow (8): line L1, reverse, under contingency C1
        """
        place = Message(_ELEMENTS[self.kind], {"element": self.element})
        if self.kind != "group":
            place = Message(_DIRECTIONS[self.direction], {"place": place})
        if self.contingency is not None:
            text = gettext_noop("%(place)s, under contingency %(contingency)s")
            place = Message(text, {"place": place, "contingency": self.contingency})
        return Message(_EQUATIONS[self.equation], {"place": place})


@dataclass(frozen=True)
class BindingConstraint:
    """A row with no room left. `use_mw` includes `existing_mw`, and `limit_mw` is as the case states it."""

    constraint: Constraint
    use_mw: float
    existing_mw: float
    limit_mw: float
    shadow_price_usd_per_mw: float
    price_is_unique: bool


@dataclass(frozen=True)
class PricePart:
    """What one constraint, `MonthResult.binding[binding]`, adds to a bid's price. Relief is negative."""

    binding: int
    use_per_mw: float
    usd_per_mw: float


@dataclass(frozen=True)
class Explanation:
    """Why a bid won what it did: it wins in full above the price to beat, and nothing below it.

    price to beat = Σ parts + other constraints + losses + loss credit
    """

    outcome: Outcome
    offered_usd_per_mw: float
    price_to_beat_usd_per_mw: float | None  # None across a split, where no price would win
    parts: tuple[PricePart, ...] = ()  # the largest first
    other_constraints_usd_per_mw: float = 0.0  # the sum of the parts too small to list
    losses_usd_per_mw: float = 0.0  # the line losses that one more MW causes
    loss_credit_usd_per_mw: float = 0.0  # zero or less: what its own loss injection is worth
    price_is_unique: bool = True
    tied_bids: int = 0  # how many other bids share its award pro rata
    uncapped_payment_usd: Usd | None = None  # set when the payment was capped at the offer
    split: Message | None = None  # set when its nodes are in different islands


@dataclass(frozen=True)
class Award:
    bid: str
    mw: Mw
    loss_mw: Mw
    payment_usd: Usd
    explanation: Explanation


@dataclass(frozen=True)
class SaleAward:
    offer: str
    mw: Mw
    receipt_usd: Usd


@dataclass(frozen=True)
class NodePrice:
    """PN (13) and PON (14): the price of injecting one MW."""

    node: str
    pn_usd_per_mw: float
    pon_usd_per_mw: float
    price_is_unique: bool


@dataclass(frozen=True)
class LineFlow:
    """The base-case flow of all rights, positive from the line's `from_node`, and its booked losses."""

    line: str
    flow_mw: float
    loss_mw: float


@dataclass(frozen=True)
class MonthWarning:
    code: WarningCode
    message: Message


@dataclass(frozen=True)
class BidProof:
    alpha: float
    psi: float
    crcdf_usd: float
    crcdf_per_usd: float
    trim_mw: Mw  # taken off the rounded award to keep it within a limit


@dataclass(frozen=True)
class RowValue:
    constraint: Constraint
    value: float


@dataclass(frozen=True)
class Proof:
    """A solution of the whole LP and its duals, at full precision. What is left out is zero."""

    bids: Mapping[str, BidProof]  # every bid
    sales: Mapping[str, float]  # δ of every offer
    line_losses_mw: Mapping[str, float]  # booked losses, by line
    row_duals: tuple[RowValue, ...]  # β, γ and σ
    loss_duals: Mapping[str, float]  # λ, by each island's reference node
    flow_duals: Mapping[str, float]  # ν: the cost in losses of one more MW forward, by line
    shortfalls_mw: Mapping[str, float]  # by each island's reference node
    raised_limits_mw: tuple[RowValue, ...]  # the rows of (8) that existing rights alone exceed


@dataclass(frozen=True)
class MonthResult:
    month: str
    method: Method
    objective_usd: Usd
    ivdt_usd: Usd
    losses_mw: Mw
    excess_losses_mw: Mw
    awards: tuple[Award, ...]  # every bid, won or not, by name
    sales: tuple[SaleAward, ...]  # every offer, by name
    warnings: tuple[MonthWarning, ...]
    binding: tuple[BindingConstraint, ...]
    node_prices: tuple[NodePrice, ...]
    flows: tuple[LineFlow, ...]  # the lines in service
    proof: Proof

    def to_json(self) -> dict[str, Any]:
        return encode(MonthResult, self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "MonthResult":
        return decode(cls, data)


@dataclass(frozen=True)
class Result:
    case_sha256: str
    months: tuple[MonthResult, ...]

    @property
    def ivdt_usd(self) -> Decimal:
        return sum((month.ivdt_usd for month in self.months), Decimal("0.00"))

    def to_json(self) -> dict[str, Any]:
        return encode(Result, self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Result":
        return decode(cls, data)
