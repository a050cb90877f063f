"""Anexo G: one hour's charges and credits. The annex writes a charge as positive; here a credit is."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from solver.rules_2002.assignment import assign, flows
from solver.rules_2002.borders import BorderDeviation, Rule, settle_border
from solver.rules_2002.dispatch import dispatch
from solver.rules_2002.hour import Hour, Offer, to_wh, valued
from solver.rules_2002.prices import NodePrice
from solver.rules_2002.system import AREA_OF, BORDERS, LINKS

ZERO = Decimal(0)


class Concept(StrEnum):
    CONTROL_DEVIATION = "control_deviation"
    SEVERE_FAULT = "severe_fault"
    SALE = "sale"
    PURCHASE = "purchase"
    ASSIGNED_SALE = "assigned_sale"
    ASSIGNED_PURCHASE = "assigned_purchase"
    SERVICE = "service"
    TOLL = "toll"
    CVT = "cvt"
    FEE = "fee"


@dataclass(frozen=True)
class Item:
    """A line of an operator's statement. `subject` is a border, an offer or a link."""

    area: str
    concept: Concept
    subject: str
    mwh: Decimal
    price: Decimal | None
    amount_usd: Decimal | None
    compensation_mwh: Decimal = ZERO


@dataclass(frozen=True)
class Award:
    offer: Offer
    scheduled_mwh: Decimal
    assigned_mwh: Decimal


@dataclass(frozen=True)
class Flow:
    """`available_mwh` is None unless the link had a fault."""

    link: str
    scheduled_mwh: Decimal
    assigned_mwh: Decimal
    available_mwh: Decimal | None


@dataclass(frozen=True)
class SettledHour:
    prices: Mapping[str, NodePrice]
    is_tied: bool
    awards: tuple[Award, ...]
    flows: tuple[Flow, ...]
    borders: tuple[BorderDeviation, ...]
    items: tuple[Item, ...]


def settle_hour(hour: Hour) -> SettledHour:
    """Apart from the fee, the items add up to zero, but for the rounding of each to the cent."""
    result = dispatch(hour)
    offers = sorted(hour.offers, key=lambda offer: offer.code)
    assigned = assign(offers, result.accepted, hour.link_faults)
    awards = [Award(one, to_wh(result.accepted[one.code]), to_wh(assigned[one.code])) for one in offers]
    planned, carried = flows(offers, result.accepted), flows(offers, assigned)
    links = {
        name: Flow(name, to_wh(planned[name]), to_wh(carried[name]), hour.link_faults.get(name))
        for name in LINKS
    }
    borders = [
        settle_border(
            one, hour, scheduled=links[one.north.name].assigned_mwh, price=result.prices[node].price
        )
        for node, one in BORDERS.items()
        if hour.readings
    ]
    prices = {node: price.value for node, price in result.prices.items()}
    items = (
        *(item for border in borders if border.deviation_mwh for item in _deviations(border)),
        *(_trade(award, prices) for award in awards if award.scheduled_mwh),
        *(_transmission_income(flow, prices) for flow in links.values() if flow.assigned_mwh),
        *(item for award in awards if award.scheduled_mwh for item in _fees(award, hour.fee)),
    )
    return SettledHour(
        result.prices, result.is_tied, tuple(awards), tuple(links.values()), tuple(borders), items
    )


def _deviations(border: BorderDeviation) -> Iterator[Item]:
    """1 and 2. An area's MWh are what it exported above the schedule."""
    concept = Concept.CONTROL_DEVIATION if border.rule is Rule.CONTROL else Concept.SEVERE_FAULT
    for area, sign in ((border.north_area, 1), (border.south_area, -1)):
        amount = None if border.amount_usd is None else sign * border.amount_usd
        mwh, compensation = sign * border.deviation_mwh, sign * border.compensation_mwh
        yield Item(area, concept, border.border, mwh, border.price, amount, compensation)


def _trade(award: Award, prices: Mapping[str, Decimal]) -> Item:
    """3 and 4: price × energy. A contract buys only the service of 5 and 6, for (P_j − P_i) × energy."""
    offer, mwh = award.offer, award.assigned_mwh
    was_cut, price = mwh != award.scheduled_mwh, prices[offer.nodes[-1]]
    if offer.withdrawal_node is None:
        concept = Concept.ASSIGNED_SALE if was_cut else Concept.SALE
        return Item(offer.area, concept, offer.code, mwh, price, valued(mwh, price))
    if offer.injection_node is None:
        concept = Concept.ASSIGNED_PURCHASE if was_cut else Concept.PURCHASE
    else:
        concept, price = Concept.SERVICE, price - prices[offer.injection_node]
    return Item(offer.area, concept, offer.code, mwh, price, -valued(mwh, price))


def _transmission_income(flow: Flow, prices: Mapping[str, Decimal]) -> Item:
    """5 and 6: (P_j − P_i) × flow, to the link's country. Each has its own side of an interconnector."""
    link = LINKS[flow.link]
    mwh, spread = abs(flow.assigned_mwh), prices[link.south] - prices[link.north]
    price = spread if flow.assigned_mwh > 0 else -spread
    return Item(
        link.area, Concept.TOLL if link.line else Concept.CVT, link.name, mwh, price, valued(mwh, price)
    )


def _fees(award: Award, fee: Decimal) -> Iterator[Item]:
    """7: on each scheduled injection and withdrawal, so a contract pays at both ends."""
    mwh = award.scheduled_mwh
    for node in award.offer.nodes:
        yield Item(AREA_OF[node], Concept.FEE, award.offer.code, mwh, fee, -valued(mwh, fee))
