"""What the complementary verification gives back. Flows are MW, positive from a line's `from_node`.

A figure that needs the AC flow is None where that flow did not converge.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from solver.codec import decode, encode
from tables.messages import Message

Verdict = Literal["passed", "cut", "tighten", "unverified"]


@dataclass(frozen=True)
class FlowCheck:
    """D6.2 a, for a line or a group. The limit is the one in the flow's direction."""

    name: str
    dc_mw: float
    ac_mw: float | None  # at the more loaded end of each line
    limit_mw: float | None
    overload_mw: float | None  # above both the limit and the flow without the new awards


@dataclass(frozen=True)
class DeliveryCheck:
    """D6.2 b, for one firm right."""

    right: str
    is_new: bool
    mw: float
    injection_voltage_pu: float | None
    withdrawal_voltage_pu: float | None
    delivered: bool | None


@dataclass(frozen=True)
class LossCheck:
    """D6.2 c, for the island of a reference node. With no AC data the shortfall is that left at 1.05 p.u."""

    reference_node: str
    injected_mw: float
    dc_mw: float
    ac_mw: float | None  # what the rights add to the losses of the empty network
    no_load_mw: float | None
    shortfall_mw: float | None  # beyond that of existing rights alone; None too in a lossless auction


@dataclass(frozen=True)
class Verification:
    """The figures are those of the awards before any cut."""

    month: str
    verdict: Verdict
    cut_percent: Decimal | None  # set when the verdict is "cut"
    conclusion: Message
    converged: bool
    has_ac_data: bool
    lines: tuple[FlowCheck, ...]
    groups: tuple[FlowCheck, ...]
    deliveries: tuple[DeliveryCheck, ...]
    losses: tuple[LossCheck, ...]
    violations: tuple[Message, ...]  # what the new awards break
    remarks: tuple[Message, ...]  # what is amiss, but is not put down to them
    checked: tuple[Message, ...]
    not_checked: tuple[Message, ...]
    assumptions: tuple[Message, ...]

    def to_json(self) -> dict[str, Any]:
        return encode(Verification, self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Verification":
        return decode(cls, data)
