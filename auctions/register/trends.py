"""MW and prices over time."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from auctions.models import Auction, PurchaseRequest
from auctions.register import sources
from auctions.register.entries import KILOWATT
from auctions.register.selection import Selection
from market.access import Visitor
from market.calendar import add_months
from market.money import to_cents


@dataclass(frozen=True)
class MonthFigures:
    """Prices are means weighted by MW, for one month. With no MW there is no price."""

    month: date
    asked_mw: Decimal
    awarded_mw: Decimal
    offered_usd_per_mw: Decimal | None
    paid_usd_per_mw: Decimal | None


@dataclass
class _Total:
    mw: Decimal = Decimal("0.000")
    usd: Decimal = Decimal(0)

    def add(self, mw: Decimal, usd: Decimal, *, months: int = 1) -> None:
        self.mw += mw.quantize(KILOWATT)
        self.usd += to_cents(usd) / months

    @property
    def price(self) -> Decimal | None:
        return to_cents(self.usd / self.mw) if self.mw else None


def by_month(*, visitor: Visitor, selection: Selection) -> list[MonthFigures]:
    """Accepted requests and standing rights in each month of validity, with no month skipped.

    An annual request counts in each of its months, with a twelfth of its offer. `selection.state` is not used.
    """
    selection.ensure_allowed(visitor)
    asked, awarded = defaultdict[date, _Total](_Total), defaultdict[date, _Total](_Total)
    for source in sources.requests(replace(selection, state=PurchaseRequest.Status.ACCEPTED)):
        sums = {"total_mw": Sum(source.columns["mw"]), "total_usd": Sum(source.columns["amount_usd"])}
        by_auction = source.rows.order_by().values_list("auction", "auction__term", "auction__first_month")
        for _auction, term, first_month, mw, usd in by_auction.annotate(**sums):
            months = Auction(term=term, first_month=first_month).months
            for month in months:
                asked[month].add(mw, usd, months=len(months))
    for held in sources.standing_months(selection):
        for month, mw, usd in held.values_list("month").annotate(Sum("mw"), Sum("payment_usd")):
            awarded[month].add(mw, usd)
    if not (known := asked.keys() | awarded.keys()):
        return []
    found, month = [], min(known)
    while month <= max(known):
        offers, awards = asked[month], awarded[month]
        found.append(MonthFigures(month, offers.mw, awards.mw, offers.price, awards.price))
        month = add_months(month, 1)
    return found
