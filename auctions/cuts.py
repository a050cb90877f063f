"""Cutting awards by up to 10% (D6.3). The cut awards are a new run, so nothing is overwritten."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_DOWN, Decimal

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import ac_checks, runs
from auctions.models import Run
from auctions.notices import log
from auctions.results import case_of, cuts_of, result_of
from market import clock
from market.access import require
from market.errors import RuleError
from market.models import STAFF, User
from market.validation import stated_reason
from market.wording import message, translated
from solver.codec import encode
from solver.proof import Cut, CutError, RecordedCut, certify
from solver.proof.cuts import MAX_PERCENT, with_cuts
from solver.result import KILOWATT

PERCENT_STEP = Decimal("0.01")


def suggested(run: Run) -> list[Cut]:
    """The verification's uniform cut, in each month that has one, as percentages of the uncut awards.

    The verification rounds the MW left down and a cut rounds them up, so each percentage is the least
    that leaves no more than what was verified.
    """
    verifications, earlier, cuts = ac_checks.verifications_of(run), cuts_of(run), []
    for month in result_of(run).months if verifications else ():
        if (uniform := verifications[month.month].cut_percent) is None:
            continue
        for award in month.awards:
            if award.mw:
                before = earlier.get((month.month, award.bid))
                uncut_mw = before.uncut_mw if before else award.mw
                left = (award.mw * (100 - uniform) / 100).quantize(KILOWATT, ROUND_DOWN)
                percent = (100 - 100 * left / uncut_mw).quantize(PERCENT_STEP, ROUND_CEILING)
                cuts.append(Cut(month.month, award.bid, min(percent, MAX_PERCENT)))
    return cuts


@transaction.atomic
def cut_awards(*, actor: User, run: Run, cuts: Sequence[Cut], reason: str) -> Run:
    """Each percentage is of the award as cleared, and replaces any earlier cut to it. Zero undoes one."""
    require(actor, *STAFF)
    auction = run.auction.locked()
    run = auction.runs.get(pk=run.pk)
    if found := runs.obstacles_to_using(run):
        raise RuleError(found)
    reason = stated_reason(reason)
    recorded = _recorded(run, cuts, reason)
    derived = Run.objects.create(
        auction=auction,
        number=auction.runs.count() + 1,
        call=run.call,
        snapshot=run.snapshot,
        snapshot_sha256=run.snapshot_sha256,
        started_at=clock.now(),
        started_by=actor,
        cut_from=run,
        cuts=[encode(RecordedCut, cut) for cut in recorded],
        cut_reason=reason,
    )
    derived.tightenings.set(run.tightenings.all())
    runs.send_to_worker(derived)
    text = gettext_noop("Cut the awards of run %(source)s of %(auction)s, as run %(number)s (D6.3).")
    summary = message(text, source=run.number, auction=auction, number=derived.number)
    details = {"reason": reason, "cuts": [[cut.month, cut.bid, str(cut.percent)] for cut in recorded]}
    log(actor, "run.cut", summary, auction=auction, subject=derived, details=details)
    return derived


def _recorded(run: Run, cuts: Sequence[Cut], reason: str) -> tuple[RecordedCut, ...]:
    earlier, named = cuts_of(run), {(cut.month, cut.bid) for cut in cuts}
    wanted = [*(cut for key, cut in earlier.items() if key not in named), *(c for c in cuts if c.percent)]
    uncut = result_of(run.lineage[0])
    try:
        _result, certificate = with_cuts(uncut, certify(case_of(run), uncut), cuts=wanted, reason=reason)
    except CutError as error:
        raise RuleError([translated(text) for text in error.messages]) from error
    if set(certificate.cuts) == set(earlier.values()):
        raise RuleError(_("These cuts change nothing."))
    return certificate.cuts
