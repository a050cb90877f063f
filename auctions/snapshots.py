"""The case that an auction is cleared from: its call, accepted requests, existing rights and tightenings."""

from dataclasses import replace
from typing import cast

from auctions import call_terms, existing_rights, limits
from auctions.models import Auction, PurchaseRequest
from solver import Case
from solver.case import Bid, RightKind


def current_case(auction: Auction) -> Case:
    accepted = auction.requests.filter(status=PurchaseRequest.Status.ACCEPTED).select_related("agent")
    bids = tuple(
        Bid(
            p.code,
            p.agent.code,
            cast(RightKind, p.kind),
            p.injection_node,
            p.withdrawal_node,
            p.mw,
            p.amount_usd,
        )
        for p in accepted
    )
    case = call_terms.case_without_rights(auction, call_terms.data_in_force(auction))
    for tightening in auction.tightenings.filter(lifted_at=None):
        case = limits.lowered(case, limits.change_from_json(tightening.change))
    return replace(case, bids=bids, rights=existing_rights.rights_for(auction))
