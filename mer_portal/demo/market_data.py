"""The demo's network, capacities, prices and maintenance."""

import math
from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from market import capacities, clock, maintenance, network_drafts, prices
from market.calendar import add_months
from market.models import Area
from market.money import to_cents
from mer_portal.demo.cast import Cast
from solver import Case
from solver.case import Node

BACKBONE = Path(__file__).parent / "mer-backbone"


def load_network(cast: Cast, case: Case) -> None:
    files = [(name, (BACKBONE / name).read_bytes()) for name in ("areas.csv", "nodes.csv", "lines.csv")]
    draft = network_drafts.upload(actor=cast.analyst, name="Red troncal ilustrativa", files=files)
    network_drafts.configure(actor=cast.analyst, draft=draft, reference_node=case.settings.reference_node)
    network_drafts.accept(actor=cast.analyst, draft=draft, in_force_from=clock.today())


def load_capacities(cast: Cast, case: Case, months: Iterable[date]) -> None:
    """Each month takes the case's limits for the same month of the year, or else January's."""
    areas = Area.objects.in_bulk()
    for month in [None, *months]:
        for limit in case.area_limits:
            if int((limit.month or "")[-2:]) == (month.month if month else 1):
                least = Decimal(str(limit.limit_mw))
                capacities.save_capacity(
                    actor=cast.analyst,
                    area=areas[limit.area],
                    kind=limit.kind,
                    direction=limit.direction,
                    month=month,
                    maximum_mw=least,
                    medium_mw=least + 20,
                    minimum_mw=least + 10,
                )


def raise_exports(cast: Cast, month: date) -> None:
    """The annual auction takes most of Guatemala's exports. A new study leaves room to bid for."""
    for row in capacities.rows_for([month]).filter(kind="export", area="GUA"):
        if row.month:
            scenarios = {name: getattr(row, name) + 70 for name in ("maximum_mw", "medium_mw", "minimum_mw")}
            capacities.save_capacity(
                actor=cast.analyst,
                area=row.area,
                kind=row.kind,
                direction=row.direction,
                month=month,
                capacity=row,
                **scenarios,
            )


def invented_price(case: Case, node: Node, month: date) -> Decimal:
    """Dearer in the dry season and, by a little, towards the south."""
    season = 12 * math.cos((month.month - 4) * math.pi / 6)
    place = 0.04 * case.areas.index(node.area) + 0.01 * (int(node.node) % 4)
    return to_cents(Decimal(88 + season + 2.5 * (month.year % 3) + place))


def load_prices(cast: Cast, case: Case, *, months_back: int) -> None:
    months = [add_months(clock.today(), -back) for back in range(1, months_back + 1)]
    means = [
        prices.MonthlyMean(n.node, month, invented_price(case, n, month))
        for n in case.nodes
        for month in months
    ]
    prices.store_means(actor=cast.analyst, means=means, replace=True)


def request_maintenance(cast: Cast, *, line: str, month: date, is_approved: bool) -> None:
    work = maintenance.Work(
        place="Tramo de demostración",
        starts_at=clock.at(month + timedelta(days=2), 6),
        ends_at=clock.at(month + timedelta(days=24), 17),
        restoration_hours=Decimal(8),
        description="Cambio de conductor (dato inventado).",
        applicant="Jefatura de mantenimiento",
        company="Transmisora ficticia de Guatemala",
    )
    request = maintenance.file(actor=cast.operators["GUA"], line=line, work=work)
    if is_approved:
        maintenance.approve(actor=cast.analyst, request=request)
