"""The final award (3.3.7): the published results become rights."""

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import existing_rights, guarantees, runs
from auctions.models import Auction, Challenge, Right, RightMonth, Run
from auctions.notices import applicants, log, with_role
from auctions.papers.award import issue_award
from auctions.results import outcomes
from market import clock
from market.access import require
from market.calendar import month_from_key
from market.errors import RuleError
from market.models import Role, User
from market.notifications import notify
from market.wording import message


def obstacles(auction: Auction) -> list[str]:
    run = auction.published_run
    if auction.awarded_at:
        return [_("The final award is already published.")]
    if run is None:
        return [_("The preliminary results come first (3.3.4).")]
    found = []
    if run.takes_challenges:
        found.append(
            _("Challenges are open until the end of %(day)s.")
            % {"day": f"{run.challenges_close_on:%d/%m/%Y}"}
        )
    for challenge in Challenge.objects.filter(run__auction=auction, status=Challenge.Status.OPEN):
        found.append(_("Challenge %(code)s awaits a ruling.") % {"code": challenge})
    if runs.needs_new_run(auction):
        found.append(
            _("A challenge was upheld or the existing rights have changed, so a new run must be published.")
        )
    for other in existing_rights.earlier_unfinished(auction):
        found.append(
            _("Auction %(code)s goes first: its awards are existing rights in this one.") % {"code": other}
        )
    return found


@transaction.atomic
def award(*, actor: User, auction: Auction) -> None:
    require(actor, Role.APPROVER)
    auction = auction.locked()
    if (found := obstacles(auction)) or auction.published_run is None:
        raise RuleError(found)
    owing = _create_rights(auction.published_run)
    auction.awarded_at = clock.now()
    auction.award_document = issue_award(auction, auction.published_run)
    auction.save()

    subject = message(gettext_noop("The final award of %(auction)s is published"), auction=auction)
    body = message(gettext_noop("The guarantees of requests that won nothing, or owe nothing, are released."))
    notify(
        users=applicants(auction) | with_role(Role.REGULATOR),
        subject=subject,
        body=body,
        url=auction.get_absolute_url(),
    )
    details = {"run": auction.published_run.number, "sha256": auction.award_document.sha256}
    log(actor, "auction.awarded", subject, auction=auction, details=details)
    guarantees.release(actor=actor, auction=auction, purchases=auction.requests.exclude(code__in=owing))


def _create_rights(run: Run) -> list[str]:
    """Returns the codes of those that have something to pay."""
    purchases = run.auction.requests.in_bulk(field_name="code")
    won = [outcome for outcome in outcomes(run) if outcome.most_mw]
    for outcome in won:
        bid, purchase = outcome.bid, purchases[outcome.bid.bid]
        right = Right.objects.create(
            code=purchase.code,
            auction=run.auction,
            request=purchase,
            agent_id=purchase.agent_id,
            kind=bid.kind,
            injection_node=bid.injection_node,
            withdrawal_node=bid.withdrawal_node,
        )
        RightMonth.objects.bulk_create(
            RightMonth(
                right=right,
                month=month_from_key(month),
                mw=a.mw,
                loss_mw=a.loss_mw,
                payment_usd=a.payment_usd,
            )
            for month, a in outcome.awards.items()
        )
    return [outcome.bid.bid for outcome in won if outcome.payment_usd]
