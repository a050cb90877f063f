"""One market period's deviations, by numerals 6 and 7 of CRIE-68-2016, Anexo 1. No database is involved.

An export is positive, and so is a credit. Between two areas, the net goes back by |deviation|:

>>> scheduled, metered = Decimal(50), Decimal(60)
>>> settled = settle_period(
...     [Interchange("GUA", "N1", scheduled, metered), Interchange("ELS", "N2", -scheduled, -metered)],
...     prices={"N1": NodePrices(ex_post=Decimal(80)), "N2": NodePrices(ex_ante=Decimal(100))},
... )
>>> [(area.area, str(area.amount_usd), str(area.total_usd)) for area in settled.areas]
[('GUA', '800.00', '900.00'), ('ELS', '-1000.00', '-900.00')]
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from enum import StrEnum

from market.money import share_out, to_cents

ZERO = Decimal(0)
# Enough digits for every product to be exact, so that an amount is rounded once.
PRECISION = 80


class FaultRole(StrEnum):
    NORMAL = "normal"
    RESPONSIBLE = "responsible"
    AFFECTED = "affected"


class PriceSource(StrEnum):
    """In the order that 7.3 tries them."""

    EX_POST = "ex_post"
    EX_ANTE = "ex_ante"
    NATIONAL = "national"


class NetRule(StrEnum):
    """Who takes the period's net. Each value is its numeral."""

    ALL_AREAS = "7.1.2"
    DEFICIT_TO_RESPONSIBLE = "7.2.5"
    SURPLUS_TO_OTHERS = "7.2.6"


# The factor of an area that exported more than scheduled, and of one that exported less.
FACTORS = {FaultRole.NORMAL: (1, 1), FaultRole.RESPONSIBLE: (0, 2), FaultRole.AFFECTED: (2, 0)}
NUMERALS = {FaultRole.NORMAL: "7.1.1", FaultRole.RESPONSIBLE: "7.2.2", FaultRole.AFFECTED: "7.2.3"}


@dataclass(frozen=True)
class Interchange:
    """What crossed one tie line, at the area's own end."""

    area: str
    node: str
    scheduled_mwh: Decimal
    metered_mwh: Decimal


@dataclass(frozen=True)
class NodePrices:
    ex_post: Decimal | None = None
    ex_ante: Decimal | None = None
    national: Decimal | None = None

    def first_available(self) -> tuple[Decimal, PriceSource] | tuple[None, None]:
        for source in PriceSource:
            if (price := getattr(self, source)) is not None:
                return price, source
        return None, None


@dataclass(frozen=True)
class NodeDeviation:
    node: str
    deviation_mwh: Decimal
    price: Decimal | None
    price_source: PriceSource | None


@dataclass(frozen=True)
class AreaSettlement:
    """`price` is not rounded, and is None when no node deviated."""

    area: str
    role: FaultRole
    nodes: tuple[NodeDeviation, ...]
    deviation_mwh: Decimal
    price: Decimal | None
    factor: int
    amount_usd: Decimal
    share_usd: Decimal

    @property
    def total_usd(self) -> Decimal:
        return self.amount_usd + self.share_usd


@dataclass(frozen=True)
class PeriodSettlement:
    """A positive `net_usd` is a deficit: the credits exceed the charges. `takers` share it."""

    areas: tuple[AreaSettlement, ...]
    net_usd: Decimal
    net_rule: NetRule
    takers: tuple[str, ...]


class MissingPriceError(Exception):
    def __init__(self, nodes: Sequence[str]) -> None:
        super().__init__(f"No price at: {', '.join(nodes)}")
        self.nodes = tuple(nodes)


def settle_period(
    interchanges: Iterable[Interchange],
    *,
    prices: Mapping[str, NodePrices],
    roles: Mapping[str, FaultRole] | None = None,
) -> PeriodSettlement:
    """The areas' totals add up to zero. Raises `MissingPriceError` if a node that deviated has no price."""
    roles = roles or {}
    if FaultRole.RESPONSIBLE not in roles.values():
        roles = {}  # 6.2: a fault that cannot be attributed is settled as normal.
    with localcontext(prec=PRECISION):
        nodes = _node_deviations(interchanges, prices)
        for area in roles:
            nodes.setdefault(area, ())
        role_of = {area: roles.get(area, FaultRole.NORMAL) for area in nodes}
        deviations = {area: sum((node.deviation_mwh for node in nodes[area]), ZERO) for area in nodes}
        factors = {area: FACTORS[role_of[area]][deviations[area] < 0] for area in nodes}
        amounts = {area: _valued(deviations[area] * factors[area], nodes[area]) for area in nodes}
        net = sum(amounts.values(), to_cents(ZERO))
        rule, takers = _takers_of_net(net, role_of)
        shares = _shares(-net, {area: abs(deviations[area]) for area in takers})
        areas = tuple(
            AreaSettlement(
                area=area,
                role=role_of[area],
                nodes=nodes[area],
                deviation_mwh=deviations[area],
                price=_at_mean_price(Decimal(1), nodes[area]),
                factor=factors[area],
                amount_usd=amounts[area],
                share_usd=shares.get(area) or to_cents(ZERO),
            )
            for area in nodes
        )
    return PeriodSettlement(areas, net, rule, tuple(takers))


def _node_deviations(
    interchanges: Iterable[Interchange], prices: Mapping[str, NodePrices]
) -> dict[str, tuple[NodeDeviation, ...]]:
    """6.1: metered less scheduled, netted over the lines of each node."""
    netted: dict[str, dict[str, Decimal]] = {}
    for flow in interchanges:
        own = netted.setdefault(flow.area, {})
        own[flow.node] = own.get(flow.node, ZERO) + flow.metered_mwh - flow.scheduled_mwh
    nodes = {
        area: tuple(
            NodeDeviation(node, deviation, *prices.get(node, NodePrices()).first_available())
            for node, deviation in own.items()
        )
        for area, own in netted.items()
    }
    unpriced = [
        node.node for own in nodes.values() for node in own if node.deviation_mwh and node.price is None
    ]
    if unpriced:
        raise MissingPriceError(unpriced)
    return nodes


def _at_mean_price(mwh: Decimal, nodes: Sequence[NodeDeviation]) -> Decimal | None:
    """7: mwh × Σ(price × |deviation|) / Σ|deviation|, dividing last."""
    weight = sum(abs(node.deviation_mwh) for node in nodes)
    weighted = sum(node.price * abs(node.deviation_mwh) for node in nodes if node.price is not None)
    return mwh * weighted / weight if weight else None


def _valued(mwh: Decimal, nodes: Sequence[NodeDeviation]) -> Decimal:
    amount = to_cents(_at_mean_price(mwh, nodes) or ZERO)
    return amount or abs(amount)  # never −0.00


def _takers_of_net(net: Decimal, roles: Mapping[str, FaultRole]) -> tuple[NetRule, list[str]]:
    responsible = [area for area, role in roles.items() if role is FaultRole.RESPONSIBLE]
    others = [area for area in roles if area not in responsible]
    if responsible and net > 0:
        return NetRule.DEFICIT_TO_RESPONSIBLE, responsible
    if responsible and others:
        return NetRule.SURPLUS_TO_OTHERS, others
    return NetRule.ALL_AREAS, list(roles)


def _shares(total: Decimal, weights: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """By weight, or equally if all are zero."""
    return share_out(total, weights if any(weights.values()) else dict.fromkeys(weights, 1))
