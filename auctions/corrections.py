"""Mending the error that an upheld challenge found, and nothing else (3.3.6).

An error in the call's data is mended by an amendment: see `auctions.call_drafts`.
"""

from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import filing, guarantees, receipts, verification
from auctions.models import Auction, Challenge, Correction, PurchaseRequest
from auctions.notices import log
from market import clock
from market.access import require
from market.errors import RuleError
from market.models import STAFF, User
from market.notifications import notify
from market.wording import message, translated

Status = PurchaseRequest.Status


def is_correctable(challenge: Challenge, auction: Auction) -> bool:
    return challenge.status == Challenge.Status.UPHELD and challenge.run_id == auction.published_run_id


@transaction.atomic
def correct_request(
    *,
    actor: User,
    challenge: Challenge,
    kind: str,
    injection_node: str,
    withdrawal_node: str,
    mw: Decimal,
    amount_usd: Decimal,
    note: str,
) -> Correction:
    """Load the challenged request as it should have been. It is accepted, so it must pass every check."""
    auction = _locked_auction(actor, challenge, note)
    if challenge.request_id is None:
        raise RuleError(_("This challenge is about the call's data, not about a request."))
    filing.ensure_in_range(mw=mw, amount_usd=amount_usd)
    if injection_node == withdrawal_node:
        raise RuleError({"withdrawal_node": _("The two nodes must be different.")})
    purchase = auction.requests.get(pk=challenge.request_id)
    before = {**receipts.bid_content(purchase), "status": str(purchase.status)}
    purchase.kind, purchase.injection_node, purchase.withdrawal_node = kind, injection_node, withdrawal_node
    purchase.mw, purchase.amount_usd = mw, amount_usd
    purchase.status, purchase.rejection_numeral, purchase.rejection_reason = Status.ACCEPTED, "", ""
    guarantees.hold_again(purchase)
    purchase.save()

    after = {**receipts.bid_content(purchase), "status": str(purchase.status)}
    changes = {field: [before[field], value] for field, value in after.items() if value != before[field]}
    if not changes:
        raise RuleError(_("This correction would change nothing."))
    checklist = verification.checklist_of(purchase)
    if checklist and checklist.unmet:
        raise RuleError([translated(check.text) for check in checklist.unmet])
    return _record(actor, auction, challenge, note, changes)


@transaction.atomic
def note_correction(*, actor: User, challenge: Challenge, note: str) -> Correction:
    """For an error that needs no change to the call or to the request, such as one in the existing rights."""
    auction = _locked_auction(actor, challenge, note)
    sent_twice = challenge.corrections.filter(note=note.strip()).first()
    return sent_twice or _record(actor, auction, challenge, note, {})


def _locked_auction(actor: User, challenge: Challenge, note: str) -> Auction:
    require(actor, *STAFF)
    auction = challenge.run.auction.locked()
    challenge.refresh_from_db()
    if not is_correctable(challenge, auction):
        raise RuleError(_("Only an upheld challenge to the published run allows a correction (3.3.6)."))
    if not note.strip():
        raise RuleError({"note": _("Say what the error was.")})
    return auction


def _record(
    actor: User, auction: Auction, challenge: Challenge, note: str, changes: dict[str, list[str]]
) -> Correction:
    correction = Correction.objects.create(
        challenge=challenge, note=note.strip(), changes=changes, made_at=clock.now(), made_by=actor
    )
    subject = message(gettext_noop("The error found by challenge %(code)s was corrected"), code=challenge)
    body = message(gettext_noop("%(note)s\nThe auction will be cleared again."), note=correction.note)
    notify(users=challenge.agent.users.all(), subject=subject, body=body, url=challenge.get_absolute_url())
    log(actor, "challenge.corrected", subject, auction=auction, subject=challenge, details=changes)
    return correction
