"""An hour's deviations under the 2002 rules, beside what CRIE-68-2016 makes of the same figures."""

from dataclasses import dataclass
from decimal import Decimal

from deviations.arithmetic import FaultRole, Interchange, MissingPriceError, NodePrices, settle_period
from market.money import ZERO
from solver.rules_2002.conciliation import Concept, SettledHour
from solver.rules_2002.system import BORDERS, neighbours

DEVIATIONS = (Concept.CONTROL_DEVIATION, Concept.SEVERE_FAULT)


@dataclass(frozen=True)
class Compared:
    """`role`, `price`, `factor`, `valued_usd` and `share_usd` explain `present_usd`."""

    area: str
    transitional_mwh: Decimal
    transitional_usd: Decimal
    present_mwh: Decimal
    present_usd: Decimal
    difference_usd: Decimal
    role: FaultRole
    price: Decimal | None
    factor: int
    valued_usd: Decimal
    share_usd: Decimal


def compare(hour: SettledHour, *, faulted_areas: frozenset[str]) -> tuple[Compared, ...]:
    """Nothing, if the hour has no readings or either rule lacks a price.

    CRIE-68-2016 meters and prices at each area's own substation. The dispatch's prices are its ex-ante ones,
    and the neighbours of a faulted area are the affected ones.
    """
    if not hour.borders or any(border.amount_usd is None for border in hour.borders):
        return ()
    interchanges = []
    for one in hour.borders:
        north, south = BORDERS[one.border].north, BORDERS[one.border].south
        interchanges.append(Interchange(north.area, north.north, one.scheduled_mwh, one.north_mwh))
        interchanges.append(Interchange(south.area, south.south, -one.scheduled_mwh, -one.south_mwh))
    roles = {other: FaultRole.AFFECTED for area in faulted_areas for other in neighbours(area)}
    try:
        present = settle_period(
            interchanges,
            prices={node: NodePrices(ex_ante=price.price) for node, price in hour.prices.items()},
            roles=roles | dict.fromkeys(faulted_areas, FaultRole.RESPONSIBLE),
        )
    except MissingPriceError:
        return ()
    compared = []
    for area in present.areas:
        own = [item for item in hour.items if item.area == area.area and item.concept in DEVIATIONS]
        amount = sum((item.amount_usd or ZERO for item in own), ZERO)
        compared.append(
            Compared(
                area=area.area,
                transitional_mwh=sum((item.mwh for item in own), ZERO),
                transitional_usd=amount,
                present_mwh=area.deviation_mwh,
                present_usd=area.total_usd,
                difference_usd=area.total_usd - amount,
                role=area.role,
                price=None if area.price is None else round(area.price, 6),
                factor=area.factor,
                valued_usd=area.amount_usd,
                share_usd=area.share_usd,
            )
        )
    return tuple(compared)
