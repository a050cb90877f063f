"""Two clearings of the same auction, side by side."""

from dataclasses import dataclass
from decimal import Decimal

from auctions.results import BidOutcome
from solver.case import Bid


@dataclass(frozen=True)
class Shift:
    before: Decimal
    after: Decimal

    @property
    def change(self) -> Decimal:
        return self.after - self.before


@dataclass(frozen=True)
class BidShift:
    """`mw` is the mean over the months. A bid that one side lacks has won nothing there."""

    bid: Bid
    mw: Shift
    payment_usd: Shift
    differs: bool  # in any month, even if the totals agree


def compare(before: list[BidOutcome], after: list[BidOutcome]) -> list[BidShift]:
    """The largest change in payment comes first."""
    old, new = ({outcome.bid.bid: outcome for outcome in side} for side in (before, after))
    shifts = []
    for code, outcome in (old | new).items():
        sides = old.get(code), new.get(code)
        mw = Shift(*(side.mean_mw if side else Decimal(0) for side in sides))
        payment = Shift(*(side.payment_usd if side else Decimal(0) for side in sides))
        was, now = ([(a.mw, a.payment_usd) for a in side.awards.values()] if side else [] for side in sides)
        shifts.append(BidShift(outcome.bid, mw, payment, differs=was != now))
    return sorted(shifts, key=lambda shift: (-abs(shift.payment_usd.change), shift.bid.bid))


def total(shifts: list[Shift]) -> Shift:
    return Shift(sum((s.before for s in shifts), Decimal(0)), sum((s.after for s in shifts), Decimal(0)))
