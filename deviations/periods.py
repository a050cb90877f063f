"""Settling periods from the evidence, into the record that a conciliation keeps.

A record is plain JSON, with each number as decimal text, so that later releases can read it as it is.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from deviations import figures
from deviations.arithmetic import AreaSettlement, Interchange, MissingPriceError, settle_period
from deviations.evidence import Evidence, Origin, Reading
from deviations.faults import Faults
from deviations.models import MeteringPoint, Series

Record = dict[str, Any]
Totals = dict[str, dict[str, str]]

SUMMED = ("deviation_mwh", "amount_usd", "share_usd", "total_usd")
PRICE_STEP = Decimal("0.000001")


class Hold(TextChoices):
    NO_SCHEDULE = "no_schedule", _("The schedule is missing")
    NO_READING = "no_reading", _("No meter has the whole hour, and there is no history to average")
    NO_PRICE = "no_price", _("The node has no ex-post, ex-ante or national price")
    DUPLICATE_SCHEDULE = "duplicate_schedule", _("The schedule was sent twice")
    DUPLICATE_READING = "duplicate_reading", _("A reading was sent twice")
    DUPLICATE_PRICE = "duplicate_price", _("A price was sent twice")


DUPLICATES = {
    Series.SCHEDULE: Hold.DUPLICATE_SCHEDULE,
    **dict.fromkeys(figures.READINGS, Hold.DUPLICATE_READING),
    **dict.fromkeys(figures.PRICES, Hold.DUPLICATE_PRICE),
}
OF_A_NODE = (Hold.NO_PRICE, Hold.DUPLICATE_PRICE)


def days_from(first: date, last: date) -> list[date]:
    return [first + timedelta(days=number) for number in range((last - first).days + 1)]


def settle_day(evidence: Evidence, faults: Faults, day: date) -> list[Record]:
    """The day's 24 periods. A held one has `holds` and no `areas`."""
    points = [point for point in evidence.points if point.is_in_service(day)]
    return [_settle(evidence, faults, points, day, period) for period in range(24)]


def added_up(rows: Iterable[tuple[str, Mapping[str, str]]]) -> Totals:
    """The sums of `SUMMED` for each area, from pairs of an area and its figures."""
    sums: dict[str, dict[str, Decimal]] = {}
    for area, row in rows:
        own = sums.setdefault(area, dict.fromkeys(SUMMED, Decimal(0)))
        for name in SUMMED:
            own[name] += Decimal(row[name])
    return {area: {name: f"{value:f}" for name, value in own.items()} for area, own in sums.items()}


def _settle(
    evidence: Evidence, faults: Faults, points: Sequence[MeteringPoint], day: date, period: int
) -> Record:
    codes, roles = faults.at(day, period)
    record: Record = {"period": period, "faults": codes, "holds": [], "areas": []}
    holds: list[tuple[MeteringPoint, Hold]] = []
    flows: dict[MeteringPoint, tuple[Decimal, Reading]] = {}
    for point in points:
        scheduled = evidence.value(point, Series.SCHEDULE, day, period)
        reading = evidence.reading(point, day, period)
        found = [DUPLICATES[series] for series in evidence.duplicated(point, day, period)]
        if scheduled is None and Hold.DUPLICATE_SCHEDULE not in found:
            found.append(Hold.NO_SCHEDULE)
        if reading is None and Hold.DUPLICATE_READING not in found:
            found.append(Hold.NO_READING)
        holds += [(point, hold) for hold in found]
        if scheduled is not None and reading and not found:
            flows[point] = scheduled, reading

    nodes = {point.node: point for point in reversed(points)}
    priced = {node: evidence.prices(point, day, period) for node, point in nodes.items()}
    try:
        # Even a period that is already held is tried, so that its missing prices are listed too.
        settled = settle_period(
            [
                Interchange(point.area_id, point.node, planned, read.mwh)
                for point, (planned, read) in flows.items()
            ],
            prices={node: prices for node, (prices, _origin) in priced.items()},
            roles=roles,
        )
    except MissingPriceError as error:
        holds += [(nodes[node], Hold.NO_PRICE) for node in error.nodes]
    if holds:
        return record | {"holds": list(_hold_records(holds, nodes))}
    origins = {node: origin for node, (_prices, origin) in priced.items()}
    weights = [abs(area.deviation_mwh) for area in settled.areas if area.area in settled.takers]
    return record | {
        "net_usd": _text(settled.net_usd),
        "net_rule": settled.net_rule.value,
        "takers": settled.takers,
        "takers_mwh": _text(sum(weights, Decimal(0))),
        "areas": [_area_record(area, flows, origins) for area in settled.areas],
    }


def _hold_records(
    holds: Iterable[tuple[MeteringPoint, Hold]], nodes: Mapping[str, MeteringPoint]
) -> Iterator[Record]:
    for point, hold in holds:
        if hold not in OF_A_NODE or point == nodes[point.node]:
            place = point.node if hold in OF_A_NODE else point.line
            yield {"kind": hold.value, "area": point.area_id, "point": point.pk, "place": place}


def _area_record(
    area: AreaSettlement,
    flows: Mapping[MeteringPoint, tuple[Decimal, Reading]],
    origins: Mapping[str, Origin | None],
) -> Record:
    return {
        "area": area.area,
        "role": area.role.value,
        "price": None if area.price is None else _text(area.price.quantize(PRICE_STEP, ROUND_HALF_UP)),
        "factor": area.factor,
        **{name: _text(getattr(area, name)) for name in SUMMED},
        "nodes": [
            {
                "node": node.node,
                "deviation_mwh": _text(node.deviation_mwh),
                "price": _text(node.price),
                "origin": origins[node.node],
                "lines": [
                    {
                        "line": point.line,
                        "point": point.pk,
                        "scheduled_mwh": _text(scheduled),
                        "metered_mwh": _text(reading.mwh),
                        "origin": reading.origin,
                        "basis": reading.basis,
                    }
                    for point, (scheduled, reading) in flows.items()
                    if point.node == node.node
                ],
            }
            for node in area.nodes
        ],
    }


def _text(number: Decimal | None) -> str | None:
    """Equal numbers give equal text, so equal results have equal hashes."""
    return None if number is None else f"{number.normalize():zf}"
