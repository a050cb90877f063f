"""Setting a limit below the call's, so that a new run passes the complementary verification (D6.4)."""

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import limits, runs, snapshots
from auctions.models import Auction, Tightening
from auctions.notices import log
from market import clock
from market.access import require
from market.errors import RuleError
from market.models import STAFF, User
from market.money import written
from market.validation import stated_reason
from market.wording import message


def obstacles(auction: Auction) -> list[str]:
    if not auction.runs.exclude(ac_verdict="").exists():
        return [_("Limits are tightened only after a run has been verified (D6.4).")]
    if not runs.needs_new_run(auction):
        return [_("The published results stand, so their limits cannot change.")]
    return []


@transaction.atomic
def tighten(*, actor: User, auction: Auction, change: limits.LimitChange, reason: str) -> Tightening:
    require(actor, *STAFF)
    auction = auction.locked()
    if found := obstacles(auction):
        raise RuleError(found)
    case = snapshots.current_case(auction)
    limits.check(case, change)
    before = list(limits.values_before(case, change).values())
    if None not in before and change.limit_mw >= (highest := max(mw or 0 for mw in before)):
        text = _("A limit can only go down. It is now %(mw)s MW.")
        raise RuleError({"limit_mw": text % {"mw": written(highest, 3)}})
    tightening = Tightening.objects.create(
        auction=auction,
        change=change.to_json(),
        reason=stated_reason(reason),
        made_at=clock.now(),
        made_by=actor,
    )
    summary = message(gettext_noop("Tightened (D6.4). %(change)s."), change=change.label)
    log(
        actor,
        "limit.tightened",
        summary,
        auction=auction,
        subject=tightening,
        details={"reason": tightening.reason},
    )
    return tightening


@transaction.atomic
def lift(*, actor: User, tightening: Tightening) -> None:
    require(actor, *STAFF)
    auction = tightening.auction.locked()
    if found := obstacles(auction):
        raise RuleError(found)
    if not auction.tightenings.filter(pk=tightening.pk, lifted_at=None).update(
        lifted_at=clock.now(), lifted_by=actor
    ):
        raise RuleError(_("This tightening is already lifted."))
    change = limits.change_from_json(tightening.change)
    summary = message(gettext_noop("Lifted a tightening. %(change)s."), change=change.label)
    log(actor, "limit.restored", summary, auction=auction, subject=tightening)
