"""The tables that the CRIE publishes: MW and IVDT by month and by direction between control areas."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from market.money import to_cents
from solver import Case, Result


@dataclass(frozen=True)
class Row:
    """One figure for each month. The row of totals has no areas."""

    source: str
    sink: str
    mw: list[Decimal]
    ivdt_usd: list[Decimal]

    @property
    def mean_mw(self) -> Decimal:
        """Over the months that have an award, as the CRIE takes it."""
        awarded = [mw for mw in self.mw if mw]
        return _sum(awarded) / len(awarded) if awarded else Decimal(0)

    @property
    def total_usd(self) -> Decimal:
        return _sum(self.ivdt_usd)

    @property
    def usd_per_mw(self) -> Decimal | None:
        """What one MW cost for one month, on average."""
        return to_cents(self.total_usd / _sum(self.mw)) if any(self.mw) else None


@dataclass(frozen=True)
class GridRow:
    """One area of injection, against each area of withdrawal. A pair with no award has None."""

    source: str
    ivdt_usd: list[Decimal | None]
    total_usd: Decimal


@dataclass(frozen=True)
class Directions:
    rows: list[Row]
    total: Row

    @property
    def sinks(self) -> list[str]:
        return sorted({row.sink for row in self.rows})

    @property
    def grid(self) -> list[GridRow]:
        """The whole auction's IVDT, country by country."""
        sources = sorted({row.source for row in self.rows})
        return [self._across(source, [r for r in self.rows if r.source == source]) for source in sources]

    @property
    def grid_total(self) -> GridRow:
        return self._across("", self.rows)

    def _across(self, source: str, rows: list[Row]) -> GridRow:
        by_sink = ([row.total_usd for row in rows if row.sink == sink] for sink in self.sinks)
        return GridRow(
            source, [_sum(usd) if usd else None for usd in by_sink], _sum(row.total_usd for row in rows)
        )


def by_direction(case: Case, result: Result) -> Directions:
    """The portal's auctions have no offers to sell (3.10), so the payments are the whole IVDT."""
    area = {node.node: node.area for node in case.nodes}
    direction = {bid.bid: (area[bid.injection_node], area[bid.withdrawal_node]) for bid in case.bids}
    months = len(result.months)
    mw: dict[tuple[str, str], list[Decimal]] = defaultdict(lambda: [Decimal(0)] * months)
    usd: dict[tuple[str, str], list[Decimal]] = defaultdict(lambda: [Decimal(0)] * months)
    for column, month in enumerate(result.months):
        for award in month.awards:
            if award.mw or award.payment_usd:
                mw[direction[award.bid]][column] += award.mw
                usd[direction[award.bid]][column] += award.payment_usd
    rows = [Row(*key, mw[key], usd[key]) for key in sorted(mw)]
    total = Row(
        "",
        "",
        [_sum(row.mw[column] for row in rows) for column in range(months)],
        [_sum(row.ivdt_usd[column] for row in rows) for column in range(months)],
    )
    return Directions(rows, total)


def _sum(figures: Iterable[Decimal]) -> Decimal:
    return sum(figures, Decimal(0))
