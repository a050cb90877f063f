"""The cuts that staff may make after the complementary verification (D6.3), and undoing them."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_HALF_UP, Decimal

from solver.proof.certificate import Certificate, Cut, RecordedCut, result_sha256
from solver.proof.verdict import mismatch
from solver.result import CENT, KILOWATT, Award, MonthResult, Result
from tables.messages import Message, gettext_noop

MAX_PERCENT = Decimal(10)

Figures = tuple[Decimal, Decimal, Decimal]
FIGURE_NAMES = ("mw", "loss_mw", "payment_usd")


class CutError(ValueError):
    def __init__(self, messages: Sequence[Message]) -> None:
        self.messages = list(messages)
        super().__init__(self.messages)

    def __str__(self) -> str:
        return " ".join(map(str, self.messages))


def cut_figures(cut: RecordedCut) -> Figures:
    """MW is rounded up, so that no more than the percentage is cut. The rest follows the MW.

    >>> cut_figures(RecordedCut("2027-01", "B1", *map(Decimal, ("10", "18.506", "1.000", "925.34"))))
    (Decimal('16.656'), Decimal('0.900'), Decimal('832.84'))
    """
    mw = (cut.uncut_mw * (100 - cut.percent) / 100).quantize(KILOWATT, ROUND_CEILING)
    return (
        mw,
        (cut.uncut_loss_mw * mw / cut.uncut_mw).quantize(KILOWATT, ROUND_HALF_UP),
        (cut.uncut_payment_usd * mw / cut.uncut_mw).quantize(CENT, ROUND_HALF_UP),
    )


def with_cuts(
    result: Result, certificate: Certificate, *, cuts: Sequence[Cut], reason: str
) -> tuple[Result, Certificate]:
    uncut = without_cuts(result, certificate)
    if problems := list(_refusals(uncut, cuts, reason)):
        raise CutError(problems)
    awards = _awards(uncut)
    recorded = tuple(
        RecordedCut(cut.month, cut.bid, Decimal(str(cut.percent)), *_figures(awards[cut.month, cut.bid]))
        for cut in sorted(cuts, key=lambda cut: (cut.month, cut.bid))
    )
    result = _with_figures(uncut, {(cut.month, cut.bid): cut_figures(cut) for cut in recorded})
    return result, replace(
        certificate,
        result_sha256=result_sha256(result),
        cuts=recorded,
        cut_reason=reason.strip() if cuts else "",
    )


def without_cuts(result: Result, certificate: Certificate) -> Result:
    """The result as it was cleared, by the certificate's record."""
    uncut = {
        (cut.month, cut.bid): (cut.uncut_mw, cut.uncut_loss_mw, cut.uncut_payment_usd)
        for cut in certificate.cuts
    }
    return _with_figures(result, uncut)


def check_cuts(result: Result, certificate: Certificate) -> Iterator[Message]:
    """The recorded cuts are allowed, and the result shows exactly what they leave."""
    if refusals := list(
        _refusals(without_cuts(result, certificate), certificate.cuts, certificate.cut_reason)
    ):
        yield from refusals
        return
    awards = _awards(result)
    for cut in certificate.cuts:
        published = _figures(awards[cut.month, cut.bid])
        for field, found, expected in zip(FIGURE_NAMES, published, cut_figures(cut), strict=True):
            if found != expected:
                yield mismatch(field, f"{cut.bid} ({cut.month})", found, expected)


def _refusals(uncut: Result, cuts: Sequence[Cut], reason: str) -> Iterator[Message]:
    if cuts and not reason.strip():
        yield Message(gettext_noop("Give the reason for the cuts."))
    awards = _awards(uncut)
    times = Counter((cut.month, cut.bid) for cut in cuts)
    for (month, bid), count in times.items():
        values = {"bid": bid, "month": month}
        if count > 1:
            yield Message(gettext_noop("Bid %(bid)s is cut more than once in %(month)s."), values)
        if (month, bid) not in awards or not awards[month, bid].mw > 0:
            yield Message(gettext_noop("Bid %(bid)s has no award to cut in %(month)s."), values)
    for cut in cuts:
        if not (math.isfinite(cut.percent) and 0 < cut.percent <= MAX_PERCENT):
            yield Message(
                gettext_noop(
                    "The cut to bid %(bid)s in %(month)s must be above 0%% and at most 10%% (D6.3). "
                    "For more, tighten the limits and clear again (D6.4)."
                ),
                {"bid": cut.bid, "month": cut.month},
            )


def _awards(result: Result) -> dict[tuple[str, str], Award]:
    return {(month.month, award.bid): award for month in result.months for award in month.awards}


def _figures(award: Award) -> Figures:
    return award.mw, award.loss_mw, award.payment_usd


def _with_figures(result: Result, figures: Mapping[tuple[str, str], Figures]) -> Result:
    def changed(month: MonthResult) -> MonthResult:
        awards, ivdt = [], month.ivdt_usd
        for award in month.awards:
            if new := figures.get((month.month, award.bid)):
                ivdt += new[2] - award.payment_usd
                award = replace(award, mw=new[0], loss_mw=new[1], payment_usd=new[2])
            awards.append(award)
        return replace(month, awards=tuple(awards), ivdt_usd=ivdt)

    return replace(result, months=tuple(map(changed, result.months)))
