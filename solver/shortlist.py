"""Among thousands of bids, few are near their price to beat. Only those need variables of their own."""

import numpy as np
from scipy import sparse

from solver.columns import Columns
from solver.network import Floats, Indices
from solver.optimality import Assessment

SHORTLIST_SIZE = 400
BUNDLES = 20


class Shortlist:
    """Bids off the list stay as the last round left them, and the winners among them shrink only in bundles.

    Bundles keep the LP feasible when a new row cuts off the last round's solution.
    """

    def __init__(self, columns: Columns, last: Assessment | None, *, rough: bool) -> None:
        """A rough list may leave a few bids wronged, for a round that is unlikely to be the last."""
        self._tolerated = SHORTLIST_SIZE if rough else 0
        self.wrongs_some = False
        self._columns = columns
        self._listed = np.ones(len(columns.ties), dtype=bool)
        self._bundle = np.zeros(len(columns.ties), dtype=np.intp)
        self._last_shares = np.zeros(len(columns)) if last is None else last.solution.shares
        self._batch = SHORTLIST_SIZE
        if last is not None and len(columns.ties) > SHORTLIST_SIZE:
            gains = np.sort(self._gains(last.prices.margins), axis=0)
            lead_per_mw = (gains[-1] - gains[-2]) / columns.mw[columns.alpha]
            rank = np.argsort(np.argsort(lead_per_mw, kind="stable"))
            partial = self._last_shares % 1 != 0
            self._listed = (rank < SHORTLIST_SIZE) | partial[columns.alpha] | partial[columns.psi]
            self._listed[self._wronged(self._last_shares, last.prices.margins)] = True
            self._bundle = rank * BUNDLES // len(rank)

    def shares_per_variable(self) -> sparse.csr_array:
        """From the LP's variables, each between 0 and 1, to the shares of all columns."""
        columns = self._columns
        listed = np.r_[self._listed, self._listed, np.ones(len(columns.sales), dtype=bool)]
        own = np.flatnonzero(listed & (columns.size_mw > 0))
        bundled = np.flatnonzero(~listed & (self._last_shares > 0))
        bundles, bundle = np.unique(np.tile(self._bundle, 2)[bundled], return_inverse=True)
        places = np.r_[own, bundled], np.r_[np.arange(len(own)), len(own) + bundle]
        return sparse.csr_array(
            (np.ones(len(places[0])), places), shape=(len(columns), len(own) + len(bundles))
        )

    def extend(self, shares: Floats, margins: Floats) -> bool:
        """List the bids that would gain most from another award. False if there is no need to solve again."""
        wronged = self._wronged(shares, margins)
        self.wrongs_some = len(wronged) > 0
        self._listed[wronged[: self._batch]] = True
        self._batch *= 2
        return len(wronged) > self._tolerated

    def _wronged(self, shares: Floats, margins: Floats) -> Indices:
        """The bids off the list that would gain from another award at these prices, the worst first."""
        columns, gained = self._columns, margins * shares
        regret = self._gains(margins).max(axis=0) - gained[columns.alpha] - gained[columns.psi]
        wronged = np.flatnonzero(~self._listed & (regret > 1e-12 * columns.value[columns.alpha]))
        return wronged[np.argsort(-regret[wronged] / columns.mw[wronged], kind="stable")]

    def _gains(self, margins: Floats) -> Floats:
        """What each bid gains from nothing, from its MW, and from its MW with its loss injection."""
        columns = self._columns
        with_losses = np.where(columns.size_mw[columns.psi] > 0, margins[columns.psi], -np.inf)
        return np.array(
            [0 * margins[columns.alpha], margins[columns.alpha], margins[columns.alpha] + with_losses]
        )
