"""MW and prices over time."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from auctions.models import Auction, PastAuction, PurchaseRequest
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

    An annual request counts in each of its months, with a twelfth of its offer. The state is not a filter.
    """
    selection.ensure_allowed(visitor)
    asked, awarded = defaultdict[date, _Total](_Total), defaultdict[date, _Total](_Total)
    own, loaded = sources.requests(replace(selection, state=PurchaseRequest.Status.ACCEPTED))
    for source, model in ((own, Auction), (loaded, PastAuction)):
        sums = {"total_mw": Sum(source.columns["mw"]), "total_usd": Sum(source.columns["amount_usd"])}
        totals = list(source.rows.order_by().values_list("auction").annotate(**sums))
        auctions = model.objects.values_list("pk", "term", "first_month")
        validity = {pk: Auction(term=term, first_month=first).months for pk, term, first in auctions}
        for auction, mw, usd in totals:
            months = validity[auction]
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
