"""What an AC load flow needs beyond a line's resistance and reactance."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from solver.codec import decode, encode
from tables.networks.model import Generator, Load, Shunt


@dataclass(frozen=True, kw_only=True)
class BusVoltage:
    """The voltage that the file records for its own dispatch."""

    node: str
    voltage_pu: float
    angle_degrees: float


@dataclass(frozen=True, kw_only=True)
class LineDetail:
    """The tap at a line's from end, and the charging or magnetising admittance at each end, per unit."""

    line: str
    ratio: float = 1.0
    shift_degrees: float = 0.0
    from_g_pu: float = 0.0
    from_b_pu: float = 0.0
    to_g_pu: float = 0.0
    to_b_pu: float = 0.0


@dataclass(frozen=True, kw_only=True)
class AcData:
    buses: tuple[BusVoltage, ...] = ()
    lines: tuple[LineDetail, ...] = ()
    generators: tuple[Generator, ...] = ()
    loads: tuple[Load, ...] = ()
    shunts: tuple[Shunt, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return encode(AcData, self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "AcData":
        return decode(cls, data)
