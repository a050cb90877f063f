"""The complementary verification (D6): the awarded rights in an AC load flow.

pypowsybl takes seconds to load, so it is imported only when a flow is run.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from solver.ac.data import AcData
from solver.ac.report import Verification
from solver.case import Case, Right, in_force
from solver.result import MonthResult

__all__ = ["AcData", "Verification", "verify_awards", "verify_rights"]


def verify_rights(
    *,
    case: Case,
    month: str,
    awarded: Sequence[Right],
    existing: Sequence[Right] = (),
    ac_data: AcData | None = None,
    uncut_mw: Mapping[str, Decimal] | None = None,
) -> Verification:
    """Check these rights on the case's network of that month. Only `awarded` may be cut.

    `uncut_mw` names the awards that were cut already, with their MW as cleared.
    """
    from solver.ac.verification import verify

    return verify(
        case=case, month=month, awarded=awarded, existing=existing, ac_data=ac_data, uncut_mw=uncut_mw or {}
    )


def verify_awards(
    *,
    case: Case,
    result: MonthResult,
    ac_data: AcData | None = None,
    uncut_mw: Mapping[str, Decimal] | None = None,
) -> Verification:
    """Check a cleared month: its awards, and the case's existing rights less what was sold."""
    bids = {bid.bid: bid for bid in case.bids}
    awarded = [
        Right(bid.bid, bid.agent, bid.kind, bid.injection_node, bid.withdrawal_node, award.mw, award.loss_mw)
        for award in result.awards
        for bid in [bids[award.bid]]
    ]
    right_of_offer = {sale.offer: sale.right for sale in case.sales}
    sold: dict[str, Decimal] = defaultdict(Decimal)
    for sale in result.sales:
        sold[right_of_offer[sale.offer]] += sale.mw
    existing = [
        replace(right, mw=kept, loss_mw=right.loss_mw * kept / right.mw) if sold[right.right] else right
        for right in in_force(case.rights, table="rights", month=result.month)
        for kept in [right.mw - sold[right.right]]
    ]
    return verify_rights(
        case=case, month=result.month, awarded=awarded, existing=existing, ac_data=ac_data, uncut_mw=uncut_mw
    )
