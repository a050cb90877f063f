"""The register's two lists: requests, and the rights that they became (3.3.13)."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from typing import Any, Generic, TypeVar

from django.db.models import Count, Min, Q

from auctions.models import PurchaseRequest
from auctions.register import countries, sources
from auctions.register.selection import Selection
from auctions.register.sources import Source
from market.access import Visitor
from market.money import to_cents

SHARED_ORDERS = ("code", "first_month", "agent", "kind", "injection_node", "withdrawal_node", "state")
REQUEST_ORDERS = (*SHARED_ORDERS, "mw", "amount_usd")
RIGHT_ORDERS = (*SHARED_ORDERS, "most_mw", "payment_usd")
NEWEST_FIRST = "-first_month"
MOST_CODES_ASKED_FOR = 1_000
KILOWATT = Decimal("0.001")


@dataclass(frozen=True)
class Entry:
    code: str
    auction: str
    term: str
    first_month: date
    agent: str
    agent_name: str
    kind: str
    injection_node: str
    withdrawal_node: str
    from_country: str
    to_country: str
    is_loaded: bool  # from a spreadsheet of past auctions
    state: str


@dataclass(frozen=True)
class RequestEntry(Entry):
    mw: Decimal
    amount_usd: Decimal
    numeral: str  # of a rejection


@dataclass(frozen=True)
class RightEntry(Entry):
    least_mw: Decimal
    most_mw: Decimal
    payment_usd: Decimal
    annulled_on: date | None
    annulment_reason: str
    run: int | None  # the number of the run that awarded it


Row = TypeVar("Row", bound=Entry)


class Entries(Generic[Row]):
    """Rows in order, read as they are asked for. A slice costs the same few queries whatever its size."""

    def __init__(self, shape: type[Row], found_in: Sequence[Source], order: str) -> None:
        self.shape, self.sources, self.order = shape, found_in, order

    def count(self) -> int:
        return self._count

    def __len__(self) -> int:
        return self.count()

    def __iter__(self) -> Iterator[Row]:
        return iter(self[:])

    def __getitem__(self, part: slice) -> list[Row]:
        # Only the keys are sorted; the other columns are worked out for the rows that are wanted.
        codes = self._codes(*part.indices(self.count())[:2])
        wanted = Q(code__in=codes) if len(codes) <= MOST_CODES_ASKED_FOR else Q()
        names, country_of = [field.name for field in fields(self.shape)], countries.of_nodes()
        found = {}
        for source in self.sources:
            for values in source.where(wanted).values(*names):
                row = dict(zip(names, values, strict=True))
                row["from_country"] = row["from_country"] or country_of.get(row["injection_node"], "")
                row["to_country"] = row["to_country"] or country_of.get(row["withdrawal_node"], "")
                found[row["code"]] = self.shape(**_rounded(row))
        return [found[code] for code in codes if code in found]

    @cached_property
    def _count(self) -> int:
        if self.order.removeprefix("-") == "first_month":
            return self._by_month.total()
        return sum(source.rows.count() for source in self.sources)

    @cached_property
    def _by_month(self) -> Counter[date]:
        """How many rows start in each month."""
        counts = Counter[date]()
        for source in self.sources:
            by_auction = source.rows.order_by().values_list("auction")
            for _auction, month, count in by_auction.annotate(Min("auction__first_month"), Count("pk")):
                counts[month] += count
        return counts

    def _codes(self, start: int, stop: int) -> list[str]:
        if start >= stop:
            return []
        key, is_descending = self.order.removeprefix("-"), self.order.startswith("-")
        within, total = Q(), self.count()
        if key == "first_month":
            # The usual order: the counts tell which months the slice is in, and only those are sorted.
            months = sorted(self._by_month, reverse=is_descending)
            firsts = [0, *accumulate(self._by_month[month] for month in months)]
            low, high = bisect_right(firsts, start) - 1, bisect_left(firsts, stop)
            within = Q(auction__first_month__in=months[low:high])
            start, stop, total = start - firsts[low], stop - firsts[low], firsts[high] - firsts[low]
        own, loaded = (source.where(within).values(key, "code") for source in self.sources)
        keys = own.union(loaded, all=True)
        if start <= total - stop:
            rows = keys.order_by("-column_0" if is_descending else "column_0", "column_1")[start:stop]
            return [code for _key, code in rows]
        # A sort costs as many rows as it has to skip, so a late slice is counted from the other end.
        rows = keys.order_by("column_0" if is_descending else "-column_0", "-column_1")
        return [code for _key, code in rows[total - stop : total - start]][::-1]


def requests(*, visitor: Visitor, selection: Selection, order: str = "") -> Entries[RequestEntry]:
    """Requests accepted, rejected or late, in the auctions whose lists are out."""
    selection.ensure_allowed(visitor)
    return Entries(RequestEntry, sources.requests(selection), _known(order, REQUEST_ORDERS))


def rights(*, visitor: Visitor, selection: Selection, order: str = "") -> Entries[RightEntry]:
    """Rights finally awarded, annulled ones too."""
    selection.ensure_allowed(visitor)
    return Entries(RightEntry, sources.rights(selection), _known(order, RIGHT_ORDERS))


def withdrawn_count(*, visitor: Visitor, selection: Selection) -> int:
    """Only the auction and the date narrow it: any other filter would tell whose they were, or for what."""
    selection.ensure_allowed(visitor)
    return PurchaseRequest.objects.filter(
        auction__in=sources.listed_auctions(selection), status=PurchaseRequest.Status.WITHDRAWN
    ).count()


def _known(order: str, orders: Sequence[str]) -> str:
    return order if order.removeprefix("-") in orders else NEWEST_FIRST


def _rounded(row: dict[str, Any]) -> dict[str, Any]:
    """SQLite works out expressions in floating point, and forgets their decimal places."""
    for name, value in row.items():
        if isinstance(value, Decimal):
            row[name] = to_cents(value) if name.endswith("usd") else value.quantize(KILOWATT)
    return row
