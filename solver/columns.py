"""The decisions of a month: α and ψ of each set of tied bids, and δ of each offer to sell."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
from scipy import sparse

from solver.case import Bid, Right, Sale, Settings
from solver.network import Flags, Floats, Network

ZERO_BID_USD = 0.0001
TIE_PRECISION = Decimal("0.000001")


def monthly_amount(bid: Bid, *, months: int) -> float:
    """C: an equal part of the amount for each month (3.3.4), and a token for a bid of zero (3.4.2)."""
    return float(bid.amount_usd) / months or ZERO_BID_USD


def tied_bids(bids: Iterable[Bid], *, months: int) -> list[list[Bid]]:
    """Bids grouped by kind, nodes and price per MW (3.2.1 c), in an order that owes nothing to their names.

    >>> offers = [("A", 90, 900), ("B", 60, 600), ("C", 60, 601)]
    >>> bids = [Bid(name, "", "DF", "N1", "N2", Decimal(mw), Decimal(usd)) for name, mw, usd in offers]
    >>> [[bid.bid for bid in tie] for tie in tied_bids(bids, months=1)]
    [['A', 'B'], ['C']]
    """
    ties = defaultdict(list)
    for bid in sorted(bids, key=lambda bid: bid.bid):
        price = (Decimal(bid.amount_usd) / (Decimal(bid.mw) * months)).quantize(TIE_PRECISION, ROUND_HALF_UP)
        ties[bid.kind, bid.injection_node, bid.withdrawal_node, price].append(bid)
    return [ties[key] for key in sorted(ties)]


class Columns:
    """A vector over columns holds every α, then every ψ, then every δ. A sale's MW and value are negative."""

    def __init__(
        self,
        *,
        bids: Iterable[Bid],
        sales: Sequence[tuple[Sale, Right]],
        settings: Settings,
        network: Network,
        lossy_nodes: Flags,
    ) -> None:
        self.ties = tied_bids(bids, months=settings.months)
        self.sales = [sale for sale, _ in sales]
        count = len(self.ties)
        self.alpha, self.psi, self.delta = slice(count), slice(count, 2 * count), slice(2 * count, None)

        paths: list[Bid | Right] = [*[tie[0] for tie in self.ties] * 2, *(right for _, right in sales)]
        self.injection = network.indices(path.injection_node for path in paths)
        self.withdrawal = network.indices(path.withdrawal_node for path in paths)
        self.firm = np.array([path.kind == "DF" for path in paths], dtype=bool)

        loss_share = settings.max_loss_percent / 100
        bid_mw = np.array([float(sum(bid.mw for bid in tie)) for tie in self.ties])
        bid_usd = np.array(
            [sum(monthly_amount(bid, months=settings.months) for bid in tie) for tie in self.ties]
        )
        sale_mw = np.array([float(sale.mw) for sale in self.sales])
        sale_usd = np.array([float(sale.amount_usd) / settings.months for sale in self.sales])
        sale_loss_mw = sale_mw * [float(right.loss_mw) / float(right.mw) for _, right in sales]

        self.value = np.r_[bid_usd, -loss_share * bid_usd, -sale_usd]
        self.mw = np.r_[bid_mw, np.zeros(count), -sale_mw]
        self.firm_mw = self.mw * self.firm
        self.loss_mw = (
            np.r_[np.zeros(count), loss_share * bid_mw, -sale_loss_mw] * lossy_nodes[self.injection]
        )
        self.size_mw = np.maximum(abs(self.mw), abs(self.loss_mw))  # zero for a ψ with no losses to inject
        self.injections = sparse.csr_array(
            (
                np.r_[self.mw + self.loss_mw, -self.mw],
                (np.r_[self.injection, self.withdrawal], np.tile(np.arange(len(paths)), 2)),
            ),
            shape=(len(network.nodes), len(paths)),
        )
        psi_less_alpha = sparse.eye_array(count, len(paths), k=count) - sparse.eye_array(count, len(paths))
        self.loss_acceptance = psi_less_alpha.tocsr()[np.flatnonzero(self.loss_mw[self.psi])]  # (7), ≤ 0

    def __len__(self) -> int:
        return len(self.value)

    def along_paths(self, node_values: Floats) -> Floats:
        """The value at each column's injection node less that at its withdrawal node (the last axis)."""
        return node_values[..., self.injection] - node_values[..., self.withdrawal]

    def at_nodal_values(self, node_values: Floats) -> Floats:
        """node_values·T, node_values·X or −node_values·(TV + XV) of each column."""
        return self.along_paths(node_values) * self.mw + node_values[..., self.injection] * self.loss_mw

    def within_bounds(self, shares: Floats) -> Floats:
        """Shares with the solver's slight overshoots of (7) and (9) to (12) removed."""
        shares = np.clip(shares, 0, self.size_mw > 0)
        shares[self.psi] = np.minimum(shares[self.psi], shares[self.alpha])
        return shares

    def bound_duals(self, margins: Floats) -> Floats:
        """CRCDF, CRCDFper and the dual of δ ≤ 1, given each column's value less its cost."""
        duals = np.maximum(margins, 0)
        duals[self.alpha] = np.maximum(margins[self.alpha] + duals[self.psi], 0)
        return duals
