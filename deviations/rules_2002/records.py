"""A week's result as it is stored: a record for each period, each area's totals, and each reader's part."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from deviations.models import RecomputedWeek
from deviations.rules_2002.comparison import Compared, compare
from market import documents
from market.money import ZERO
from solver.codec import encode
from solver.rules_2002.conciliation import Concept, settle_hour
from solver.rules_2002.hour import Hour
from solver.rules_2002.system import AREAS

Record = dict[str, Any]
COMPARED = ("transitional_mwh", "transitional_usd", "present_mwh", "present_usd", "difference_usd")


def record_of(day: date, period: int, hour: Hour) -> Record:
    settled = settle_hour(hour)
    record: Record = encode(type(settled), settled)
    return record | {
        "day": day.isoformat(),
        "period": period,
        "lacks": [name for name, given in (("curves", hour.curves), ("fee", hour.fee)) if not given],
        "faulted_areas": [area for area in AREAS if area in hour.faulted_areas],
        "prices": [
            {
                "node": node,
                "price": encode(Decimal | None, price.price),
                "is_unique": price.is_unique,
                **{bound: record["prices"][node][bound] for bound in ("lowest", "highest")},
            }
            for node, price in settled.prices.items()
        ],
        "awards": [
            {**row.pop("offer"), **row, "area": award.offer.area}
            for row, award in zip(record["awards"], settled.awards, strict=True)
        ],
        "compared": encode(tuple[Compared, ...], compare(settled, faulted_areas=hour.faulted_areas)),
    }


def totals_of(records: Sequence[Record]) -> dict[str, Record]:
    totals = {}
    for area in AREAS:
        items = [item for record in records for item in record["items"] if item["area"] == area]
        compared = [row for record in records for row in record["compared"] if row["area"] == area]
        by_concept = ((name, [item for item in items if item["concept"] == name]) for name in Concept)
        totals[area] = {
            "concepts": [
                {"concept": name.value, **added(own, "mwh", "amount_usd")} for name, own in by_concept
            ],
            "total_usd": added(items, "amount_usd")["amount_usd"],
            **added(items, "compensation_mwh"),
            **added(compared, *COMPARED),
        }
    return totals


def added(rows: Sequence[Record], *names: str) -> dict[str, str]:
    return {name: f"{sum((Decimal(row[name] or 0) for row in rows), ZERO):f}" for name in names}


def periods_of(week: RecomputedWeek, *, areas: Collection[str]) -> list[Record]:
    """Prices and flows are everyone's. Offers, readings and amounts are only those of `areas`."""

    def own(rows: Iterable[Record]) -> list[Record]:
        return [row for row in rows if row["area"] in areas]

    return [
        record
        | {name: own(record[name]) for name in ("awards", "items", "compared")}
        | {"borders": [b for b in record["borders"] if b["north_area"] in areas or b["south_area"] in areas]}
        for record in (documents.read_json(week.result)["periods"] if week.result else ())
    ]


def remarks(records: Sequence[Record]) -> dict[str, int]:
    """How many periods have each thing that a reader should know."""
    return {
        "not_unique": sum(not all(price["is_unique"] for price in one["prices"]) for one in records),
        "no_curves": sum("curves" in one.get("lacks", ()) for one in records),
        "no_fee": sum("fee" in one.get("lacks", ()) for one in records),
        "tied": sum(one["is_tied"] for one in records),
        "unmetered": sum(not one["borders"] for one in records),
        "unvalued": sum(any(item["amount_usd"] is None for item in one["items"]) for one in records),
        "not_compared": sum(bool(one["borders"]) and not one["compared"] for one in records),
    }
