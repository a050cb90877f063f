"""Reading what a run was given and what it found."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from auctions.models import Run
from market import documents
from market.models import Document
from solver import Case, MonthResult, Result
from solver.case import Bid
from solver.codec import decode
from solver.proof import RecordedCut
from solver.result import Award


@dataclass(frozen=True)
class BidOutcome:
    """A bid's awards over all the auction's months."""

    bid: Bid
    awards: dict[str, Award]  # by month

    @property
    def least_mw(self) -> Decimal:
        return min(award.mw for award in self.awards.values())

    @property
    def most_mw(self) -> Decimal:
        return max(award.mw for award in self.awards.values())

    @property
    def leanest_month(self) -> str:
        return min(self.awards, key=lambda month: self.awards[month].mw)

    @property
    def mean_mw(self) -> Decimal:
        return sum((award.mw for award in self.awards.values()), Decimal(0)) / len(self.awards)

    @property
    def most_loss_mw(self) -> Decimal:
        return max(award.loss_mw for award in self.awards.values())

    @property
    def payment_usd(self) -> Decimal:
        return sum((award.payment_usd for award in self.awards.values()), Decimal("0.00"))


def case_of(run: Run) -> Case:
    return _stored_case(run.snapshot_id, run.snapshot.sha256)


def result_of(run: Run) -> Result:
    if run.result is None:
        raise ValueError(f"Run {run} has no result")
    return result_in(run.result)


def result_in(document: Document) -> Result:
    return _stored_result(document.pk, document.sha256)


def cuts_of(run: Run) -> dict[tuple[str, str], RecordedCut]:
    """By month and bid."""
    cuts: list[RecordedCut] = [decode(RecordedCut, cut) for cut in run.cuts]
    return {(cut.month, cut.bid): cut for cut in cuts}


def outcomes(run: Run) -> list[BidOutcome]:
    return outcomes_in(case_of(run).bids, result_of(run).months)


def outcomes_in(bids: Iterable[Bid], months: Iterable[MonthResult]) -> list[BidOutcome]:
    by_bid = {bid.bid: BidOutcome(bid, {}) for bid in bids}
    for month in months:
        for award in month.awards:
            if award.bid in by_bid:
                by_bid[award.bid].awards[month.month] = award
    return list(by_bid.values())


# The hash is in each key so that a reused primary key can never return another document's content.
@lru_cache(maxsize=8)
def _stored_case(pk: int, sha256: str) -> Case:
    return Case.from_json(documents.read_json(Document.objects.get(pk=pk)))


@lru_cache(maxsize=8)
def _stored_result(pk: int, sha256: str) -> Result:
    return Result.from_json(documents.read_json(Document.objects.get(pk=pk)))
