"""The rights that an auction must leave room for (3.3.1)."""

from django.db.models import Q
from django.utils.translation import gettext as _

from auctions.models import Auction, CallData, PastRightMonth, RightMonth, Term
from auctions.results import case_of, result_of
from market import networks
from market.calendar import month_key
from solver.case import Right


def earlier_unfinished(auction: Auction) -> list[Auction]:
    """Unfinished auctions that go first for some of the same months: annual before monthly."""
    first = Q(first_month__lt=auction.first_month)
    if auction.term == Term.MONTHLY:
        first |= Q(first_month=auction.first_month, term=Term.ANNUAL)
    unfinished = Auction.objects.called().filter(first, awarded_at=None)
    return [other for other in unfinished if other.last_day >= auction.first_month]


def rights_for(auction: Auction) -> tuple[Right, ...]:
    """Awarded rights that stand (3.3.11), loaded ones too, and the published awards of earlier auctions."""
    awarded = RightMonth.objects.filter(month__in=auction.months, mw__gt=0, right__annulled_at=None)
    loaded = PastRightMonth.objects.filter(month__in=auction.months, mw__gt=0, right__annulled_on=None)
    columns = (
        "right__code",
        "right__agent__code",
        "right__kind",
        "right__injection_node",
        "right__withdrawal_node",
        "mw",
        "loss_mw",
        "month",
    )
    rows = [*awarded.exclude(right__auction=auction).values_list(*columns), *loaded.values_list(*columns)]
    rights = [Right(*[*terms, month_key(month)]) for *terms, month in rows]  # type: ignore[arg-type]
    months = set(map(month_key, auction.months))
    for other in earlier_unfinished(auction):
        if other.published_run is None:
            continue
        bids = {bid.bid: bid for bid in case_of(other.published_run).bids}
        for month in result_of(other.published_run).months:
            for award in month.awards if month.month in months else ():
                if award.mw:
                    bid = bids[award.bid]
                    path = (bid.injection_node, bid.withdrawal_node)
                    rights.append(
                        Right(bid.bid, bid.agent, bid.kind, *path, award.mw, award.loss_mw, month.month)
                    )
    return tuple(rights)


def missing_nodes(auction: Auction, data: CallData) -> list[str]:
    nodes = networks.content(data.network).node_by_id
    missing = {
        (right.right, node)
        for right in rights_for(auction)
        for node in (right.injection_node, right.withdrawal_node)
        if node not in nodes
    }
    text = _(
        "Existing right %(right)s uses node %(node)s, which the network lacks. Use a network that has it."
    )
    return [text % {"right": right, "node": node} for right, node in sorted(missing)]
