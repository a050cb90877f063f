"""The spreadsheets of a call: the indicative prices that come in, and the frozen data that go out."""

from collections import defaultdict
from decimal import Decimal

from django.utils.translation import gettext as _

from auctions import call_terms
from auctions.call_terms import PriceTable
from auctions.models import Auction, CallData
from market.calendar import month_key
from market.money import to_cents
from market.wording import translated
from solver.price_history import read_prices
from tables import Sheet, write_workbook


def read_indicative_prices(*, name: str, content: bytes) -> PriceTable:
    table: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for price in read_prices((name, content)):
        table[price.node][month_key(price.month)] = to_cents(price.price)
    return table


def call_workbook(auction: Auction, data: CallData) -> bytes:
    terms, months = call_terms.terms_of(data), [month_key(month) for month in auction.months]
    title, money = (auction.code, f"SHA-256 {data.sha256}"), dict.fromkeys(months, "#,##0.00")
    projected = [
        [
            n.node,
            n.name,
            n.kv,
            n.area,
            *(terms.prices[n.node][m] for m in months),
            terms.history_end[n.node],
            ", ".join(terms.filled_history[n.node]),
        ]
        for n in call_terms.enabled_nodes(data).values()
    ]
    header = [_("Node"), _("Name"), "kV", _("Country"), *months, _("History up to"), _("Months filled in")]
    limits = [[translated(place), *map(row.get, months)] for place, row in call_terms.limits_by_month(terms)]
    indicative = [[node, *map(row.get, months)] for node, row in sorted(terms.indicative_prices.items())]
    return write_workbook(
        [
            Sheet(_("Projected prices"), header, projected, title=title, formats=money),
            Sheet(_("Capacities"), [_("Limit (MW)"), *months], limits, title=title),
            Sheet(
                _("Outages"), [_("Line"), _("Month")], [[o.line, o.month] for o in terms.outages], title=title
            ),
            Sheet(_("Indicative prices"), [_("Node"), *months], indicative, title=title, formats=money),
        ]
    )
