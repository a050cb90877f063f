"""Anexo G, 1 and 2: the deviation at a border, and what it is worth with and without a severe fault."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from solver.rules_2002.hour import Hour, to_wh, valued
from solver.rules_2002.system import Border
from solver.rules_2002.tolls import LINES

ZERO = Decimal(0)


class Rule(StrEnum):
    """Each value is its numeral."""

    CONTROL = "1"
    EXPORTER_FELL_SHORT = "2.i"
    EXPORTER_SENT_MORE = "2.ii"
    IMPORTER_TOOK_MORE = "2.iii"
    IMPORTER_TOOK_LESS = "2.iv"


@dataclass(frozen=True)
class BorderDeviation:
    """Energy is positive to the south, and a credit is the northern area's: the southern has the opposite.

    `amount_usd` is None if the rule needs the border's price and it has none.
    """

    border: str
    north_area: str
    south_area: str
    north_mwh: Decimal
    south_mwh: Decimal
    metered_mwh: Decimal
    scheduled_mwh: Decimal
    deviation_mwh: Decimal
    rule: Rule
    price: Decimal | None
    amount_usd: Decimal | None
    compensation_mwh: Decimal


def metered_at_border(*, at_i: Decimal, at_j: Decimal, km_a: Decimal, km_b: Decimal) -> Decimal:
    """MO_FAB = MO_i − (MO_i − MO_j) · KMa / (KMa + KMb), so each side bears the losses of its own length."""
    return to_wh(at_i - (at_i - at_j) * km_a / (km_a + km_b))


def settle_border(
    border: Border, hour: Hour, *, scheduled: Decimal, price: Decimal | None
) -> BorderDeviation:
    north, south = LINES[border.north.name], LINES[border.south.name]
    at_north, at_south = hour.readings[north.name], -hour.readings[south.name]
    metered = metered_at_border(at_i=at_north, at_j=at_south, km_a=north.km, km_b=south.km)
    deviation = metered - scheduled
    # With nothing scheduled, the exporter is whoever exported.
    sense = 1 if (scheduled or metered) >= 0 else -1
    exporter, importer = border.areas[::sense]
    rule = _rule(exporter in hour.faulted_areas, importer in hour.faulted_areas, excess=sense * deviation)
    compensation = ZERO
    match rule:
        case Rule.EXPORTER_FELL_SHORT:
            price = hour.substitution_prices[importer]
        case Rule.EXPORTER_SENT_MORE:
            price, compensation = ZERO, -deviation
        case Rule.IMPORTER_TOOK_MORE:
            price, compensation = hour.substitution_prices[exporter], deviation
    return BorderDeviation(
        border=border.node,
        north_area=north.area,
        south_area=south.area,
        north_mwh=at_north,
        south_mwh=at_south,
        metered_mwh=metered,
        scheduled_mwh=scheduled,
        deviation_mwh=deviation,
        rule=rule,
        price=price,
        amount_usd=None if deviation and price is None else valued(deviation, price or ZERO),
        compensation_mwh=compensation,
    )


def _rule(in_exporter: bool, in_importer: bool, *, excess: Decimal) -> Rule:
    """`excess` is MO_FAB − IP, in the direction of the schedule. Faults on both sides cancel out."""
    if in_exporter == in_importer or not excess:
        return Rule.CONTROL
    if in_exporter:
        return Rule.EXPORTER_SENT_MORE if excess > 0 else Rule.EXPORTER_FELL_SHORT
    return Rule.IMPORTER_TOOK_MORE if excess > 0 else Rule.IMPORTER_TOOK_LESS
