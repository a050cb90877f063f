"""What a power-flow file says, in one form for every format.

Impedances and admittances are per unit on the system base. Only equipment in service is kept, except
branches, which carry their status.
"""

from dataclasses import dataclass

from tables.messages import Message


@dataclass(frozen=True, kw_only=True)
class Bus:
    """A bus of the file, or the star point of a three-winding transformer."""

    id: str
    name: str
    kv: float | None
    area: str
    voltage_pu: float = 1.0
    angle_degrees: float = 0.0
    is_swing: bool = False
    regulates_voltage: bool = False
    in_service: bool = True


@dataclass(frozen=True, kw_only=True)
class Branch:
    """A series impedance behind an ideal transformer at the from end, with a shunt at each bus."""

    from_bus: str
    to_bus: str
    circuit: str
    impedance: complex
    rating_mva: float | None
    in_service: bool
    source_line: int
    from_shunt: complex = 0j
    to_shunt: complex = 0j
    ratio: float = 1.0
    shift_degrees: float = 0.0
    owner: str = ""

    @property
    def id(self) -> str:
        return f"{self.from_bus}-{self.to_bus}-{self.circuit}"


@dataclass(frozen=True, kw_only=True)
class Generator:
    """`voltage_pu` is the voltage it holds at its own bus, or None if it holds none."""

    node: str
    mw: float
    mvar: float
    min_mvar: float
    max_mvar: float
    voltage_pu: float | None


@dataclass(frozen=True, kw_only=True)
class Load:
    node: str
    mw: float
    mvar: float


@dataclass(frozen=True, kw_only=True)
class Shunt:
    """At 1.0 p.u. it draws `mw` and supplies `mvar`, so a capacitor is positive."""

    node: str
    mw: float
    mvar: float
    least_mvar: float | None = None  # of a switched bank: capacitors off, reactors on


@dataclass(frozen=True, kw_only=True)
class PowerFlowModel:
    format: str
    base_mva: float
    area_names: dict[str, str]
    buses: tuple[Bus, ...]
    branches: tuple[Branch, ...]
    generators: tuple[Generator, ...]
    loads: tuple[Load, ...]
    shunts: tuple[Shunt, ...]
    notices: tuple[Message, ...]
