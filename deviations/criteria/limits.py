"""The bands and reserves of Anexo A, and a record measured against them. A value on a limit complies."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import time
from decimal import Decimal
from typing import Any, NamedTuple

from deviations.models import Criterion, RecordKind

Record = Mapping[str, Any]


class Band(NamedTuple):
    low: Decimal
    high: Decimal | None = None

    def margin(self, value: Decimal) -> Decimal:
        """How far inside the nearer limit the value is. Negative outside the band."""
        return value - self.low if self.high is None else min(value - self.low, self.high - value)


# % of the nominal voltage, and Hz. The normal band of frequency is lopsided in the text too.
NORMAL = {
    Criterion.VOLTAGE: Band(Decimal(95), Decimal(105)),
    Criterion.FREQUENCY: Band(Decimal("59.7"), Decimal("60.2")),
}
EMERGENCY = {
    Criterion.VOLTAGE: Band(Decimal(90), Decimal(110)),
    Criterion.FREQUENCY: Band(Decimal("59.4"), Decimal("60.6")),
}
NOMINAL = {Criterion.VOLTAGE: Decimal(100), Criterion.FREQUENCY: Decimal(60)}
# % of demand.
REGIONAL_RESERVE = {
    Criterion.SPINNING: Decimal(7),
    Criterion.PRIMARY: Decimal(3),
    Criterion.SECONDARY: Decimal(4),
}


class Measure(NamedTuple):
    criterion: Criterion
    node: str
    time: time
    value: Decimal
    band: Band
    in_emergency: bool

    @property
    def margin(self) -> Decimal:
        return self.band.margin(self.value)

    @property
    def limit(self) -> Decimal:
        """The nearer one."""
        low, high = self.band
        return high if high is not None and self.value > (low + high) / 2 else low

    @property
    def is_past_emergency_band(self) -> bool:
        return self.criterion in EMERGENCY and EMERGENCY[self.criterion].margin(self.value) < 0


def national_reserve(*, area: str, hour: int, is_peak: bool) -> dict[Criterion, Decimal]:
    """Each country's own parameters, in % of demand."""
    if area == "HON":
        return {Criterion.NATIONAL_JOINT: Decimal(5)}
    if area == "CRI":
        return {Criterion.NATIONAL_JOINT: Decimal(10 if is_peak else 15)}
    primary, secondary = {
        "GUA": (3, (6 if 5 <= hour < 18 else 5 if 18 <= hour < 22 else 7) - 3),
        "ELS": (3, 4),
        "NIC": (2.5, 2.5),
        "PAN": (5, 2.5),
    }[area]
    return {Criterion.NATIONAL_PRIMARY: Decimal(primary), Criterion.NATIONAL_SECONDARY: Decimal(secondary)}


def in_emergency(record: Record) -> bool:
    return record.get("condition") == "emergency"


def measure(*, kind: str, area: str, records: Iterable[Record]) -> Iterator[Measure]:
    """Each record against each criterion that applies to it. An emergency asks for no reserve."""
    for record in records if kind != RecordKind.SHEDDING else ():
        at, is_emergency = time.fromisoformat(record["time"]), in_emergency(record)
        if kind != RecordKind.RESERVE:
            criterion = Criterion(kind)
            value = (
                Decimal(record["hz"])
                if kind == RecordKind.FREQUENCY
                else 100 * Decimal(record["kv"]) / Decimal(record["nominal_kv"])
            )
            band = (EMERGENCY if is_emergency else NORMAL)[criterion]
            yield Measure(criterion, record.get("node", ""), at, value, band, is_emergency)
        elif not is_emergency:
            held = _reserve_held(record)
            own = national_reserve(area=area, hour=at.hour, is_peak=record.get("peak", False))
            for criterion, least in (REGIONAL_RESERVE | own).items():
                yield Measure(criterion, "", at, held[criterion], Band(least), in_emergency=False)


def _reserve_held(record: Record) -> dict[Criterion, Decimal]:
    primary, secondary, demand = (
        Decimal(record[f"{name}_mw"]) for name in ("primary", "secondary", "demand")
    )
    net_demand = Decimal(record.get("net_demand_mw", demand))
    return {
        Criterion.SPINNING: 100 * Decimal(record.get("spinning_mw", primary + secondary)) / demand,
        Criterion.PRIMARY: 100 * primary / demand,
        Criterion.SECONDARY: 100 * secondary / demand,
        Criterion.NATIONAL_PRIMARY: 100 * primary / demand,
        Criterion.NATIONAL_SECONDARY: 100 * secondary / net_demand,
        Criterion.NATIONAL_JOINT: 100 * (primary + secondary) / net_demand,
    }
