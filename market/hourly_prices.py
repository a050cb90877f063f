"""Hourly ex-ante prices by node. A redispatch adds a version of its day, and the latest one stands."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
from django.db import transaction

from market import documents, prices
from market.calendar import add_months
from market.models import MonthlyPrice, PriceDay, User
from market.numbering import next_number
from tables.hourly import PLACES, Hourly, from_millionths

COLUMNS = ("price",)


@dataclass(frozen=True)
class DayPrices:
    day: date
    version: int
    table: Hourly

    def price(self, node: str, period: int) -> Decimal | None:
        """US$/MWh in a period from 0 to 23, or None if the predispatch gave none."""
        position = self.table.index.get(node)
        return None if position is None else from_millionths(self.table["price"][period, position])


def in_force(*, first: date, last: date) -> dict[date, PriceDay]:
    """The latest version of each day that has prices, with no document opened."""
    return {
        row.day: row for row in PriceDay.objects.filter(day__range=(first, last)).select_related("content")
    }


def read(record: PriceDay) -> DayPrices:
    return DayPrices(record.day, record.version, Hourly.from_bytes(documents.read(record.content)))


def between(*, first: date, last: date) -> dict[date, DayPrices]:
    """The prices that stand on each day from `first` to `last`. A day with none is left out."""
    return {day: read(record) for day, record in in_force(first=first, last=last).items()}


@transaction.atomic
def store(*, actor: User | None, days: Mapping[date, Hourly]) -> dict[date, PriceDay]:
    """Add a version of each day, and bring its month's means in the price history up to date (3.4.1)."""
    next_number("hourly prices")  # writers take turns
    stored = {}
    for day, table in days.items():
        version = PriceDay.objects.filter(day=day).count() + 1
        content = documents.store(name=f"prices-{day}-v{version}.npz", content=table.to_bytes())
        stored[day] = PriceDay.objects.create(day=day, version=version, content=content)
    months = sorted({day.replace(day=1) for day in days})
    prices.store_means(actor=actor, means=[mean for month in months for mean in _means(month)], replace=True)
    return stored


def _means(month: date) -> Iterable[prices.MonthlyMean]:
    """Each node's mean, unless the history holds one that rests on more hours."""
    totals: Counter[str] = Counter()
    hours: Counter[str] = Counter()
    for record in in_force(first=month, last=add_months(month, 1) - timedelta(days=1)).values():
        table = read(record).table
        sums = np.where(table.present, table["price"], 0).sum(axis=0)
        totals.update(dict(zip(table.keys, sums.tolist(), strict=True)))
        hours.update(dict(zip(table.keys, table.present.sum(axis=0).tolist(), strict=True)))
    held = dict(MonthlyPrice.objects.filter(month=month).values_list("node", "hours"))
    for node, count in hours.items():
        if count >= held.get(node, 1):
            yield prices.MonthlyMean(node, month, Decimal(totals[node]).scaleb(-PLACES) / count, count)
