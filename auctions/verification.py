"""Verifying requests (3.2.9) and publishing the accepted and rejected lists (3.2.10)."""

from collections import defaultdict
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Prefetch
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from auctions import bid_books, firm_energy, guarantees, receipts, requirements
from auctions.models import Auction, PurchaseRequest, Receipt
from auctions.notices import applicants, log
from auctions.papers.lists import issue_lists
from auctions.requirements import Check
from market import clock
from market.access import require
from market.calendar import Calendar
from market.errors import RuleError
from market.hashing import content_hash
from market.models import STAFF, Role, User
from market.notifications import notify
from market.wording import message, translated

Status = PurchaseRequest.Status
GROUNDS = {
    "3.2.1 b": gettext_lazy("Amount below the minimum price"),
    "3.2.2": gettext_lazy("Nodes not enabled"),
    "3.2.3": gettext_lazy("Kind of right not offered"),
    "3.2.5": gettext_lazy("Record differs from its receipt"),
    "3.2.7 a": gettext_lazy("DF form incomplete"),
    "3.2.7 b": gettext_lazy("Firm-energy certificate missing"),
    "3.2.7 c": gettext_lazy("Agent not authorised (DF)"),
    "3.2.7 d": gettext_lazy("Guarantee (DF)"),
    "3.2.7 e": gettext_lazy("DFPP form incomplete"),
    "3.2.7 f": gettext_lazy("Agent not authorised (DFPP)"),
    "3.2.7 g": gettext_lazy("Guarantee (DFPP)"),
    "3.2.8": gettext_lazy("Certificate's content"),
    "3.2.9": gettext_lazy("Certificate not confirmed by its issuer"),
    "3.3.12": gettext_lazy("Full guarantee after a default"),
}


@dataclass(frozen=True)
class Checklist:
    purchase: PurchaseRequest
    checks: list[Check]

    @property
    def unmet(self) -> list[Check]:
        return requirements.unmet(self.checks)

    @property
    def remarks(self) -> list[Check]:
        return [check for check in self.checks if check.state != "passed"]


def checklists(auction: Auction) -> list[Checklist]:
    """One per request that came on time. A shared guarantee serves the accepted first, then the older."""
    on_time = Prefetch("receipts", Receipt.objects.filter(is_late=False))
    purchases = list(
        auction.requests.exclude(status__in=[Status.WITHDRAWN, Status.LATE])
        .select_related("agent", "guarantee")
        .select_related(
            *(f"{side}_certificate__{part}" for side in ("seller", "buyer") for part in ("holder", "area"))
        )
        .prefetch_related(on_time)
    )
    by_agent = defaultdict(list)
    for purchase in purchases:
        by_agent[purchase.agent_id].append(purchase)
    calendar, awarded_mw, lists = Calendar.load(), firm_energy.mw_awarded_elsewhere(auction), []
    for purchase in purchases:
        ahead = [other for other in by_agent[purchase.agent_id] if _goes_first(other, purchase)]
        checks = requirements.check(purchase, ahead=ahead, calendar=calendar)
        checks += requirements.certificate_notes(purchase, ahead=ahead, awarded_mw=awarded_mw)
        lists.append(
            Checklist(purchase, checks if auction.lists_published_at else [_receipt_check(purchase), *checks])
        )
    return lists


def checklist_of(purchase: PurchaseRequest) -> Checklist | None:
    return next((found for found in checklists(purchase.auction) if found.purchase == purchase), None)


@transaction.atomic
def accept(*, actor: User, purchase: PurchaseRequest) -> None:
    checklist = _checklist_under_lock(actor, purchase)
    if checklist.unmet:
        raise RuleError([translated(check.text) for check in checklist.unmet])
    _decide(actor, checklist.purchase, Status.ACCEPTED)


@transaction.atomic
def reject(*, actor: User, purchase: PurchaseRequest, numeral: str, reason: str) -> None:
    checklist = _checklist_under_lock(actor, purchase)
    ensure_grounded(numeral, reason)
    _decide(actor, checklist.purchase, Status.REJECTED, numeral, reason.strip())


def ensure_grounded(numeral: str, reason: str) -> None:
    if numeral not in GROUNDS or not reason.strip():
        raise RuleError(_("A rejection needs its numeral and its reason."))


@transaction.atomic
def accept_all_that_pass(*, actor: User, auction: Auction) -> int:
    passing = [
        checklist.purchase
        for checklist in checklists(_under_verification(actor, auction))
        if checklist.purchase.status == Status.FILED and not checklist.unmet
    ]
    for purchase in passing:
        _decide(actor, purchase, Status.ACCEPTED)
    return len(passing)


def obstacles(lists: list[Checklist]) -> list[str]:
    """Why the lists cannot be published yet."""
    found = []
    if undecided := sum(checklist.purchase.status == Status.FILED for checklist in lists):
        found.append(_("Requests still to accept or reject: %(count)s.") % {"count": undecided})
    for checklist in lists:
        if checklist.purchase.status == Status.ACCEPTED and checklist.unmet:
            values = {"code": checklist.purchase, "cause": translated(checklist.unmet[0].text)}
            found.append(_("%(code)s was accepted but no longer passes. %(cause)s") % values)
    return found


@transaction.atomic
def publish_lists(*, actor: User, auction: Auction) -> None:
    require(actor, Role.APPROVER)
    auction = _under_verification(actor, auction)
    if found := obstacles(checklists(auction)):
        raise RuleError(found)
    auction.lists_published_at = clock.now()
    auction.lists_document = issue_lists(auction)
    auction.save()

    subject = message(
        gettext_noop("The accepted and rejected lists of %(auction)s are published"), auction=auction
    )
    body = message(
        gettext_noop("The preliminary results will follow. Each rejection is notified separately.")
    )
    notify(users=applicants(auction), subject=subject, body=body, url=auction.get_absolute_url())
    rejected = auction.requests.filter(status=Status.REJECTED)
    for purchase in rejected:
        notify_rejection(purchase)
    log(actor, "lists.published", subject, auction=auction, details={"sha256": auction.lists_document.sha256})
    guarantees.release(actor=actor, auction=auction, purchases=rejected)


def notify_rejection(purchase: PurchaseRequest) -> None:
    text = gettext_noop("Numeral %(numeral)s. Reason: %(reason)s")
    notify(
        users=purchase.agent.users.all(),
        subject=message(gettext_noop("Request %(request)s was rejected"), request=purchase),
        body=message(text, numeral=purchase.rejection_numeral, reason=purchase.rejection_reason),
        url=purchase.get_absolute_url(),
    )


def _goes_first(other: PurchaseRequest, purchase: PurchaseRequest) -> bool:
    older_and_undecided = other.status == Status.FILED == purchase.status and other.pk < purchase.pk
    return other != purchase and (other.status == Status.ACCEPTED or older_and_undecided)


def _receipt_check(purchase: PurchaseRequest) -> Check:
    *_earlier, receipt = purchase.receipts.all()
    as_filed = receipts.bid_content(purchase).items() <= receipt.content["offer"].items()
    if as_filed and content_hash(receipt.content) == receipt.sha256:
        text = gettext_noop("It came on time, and matches receipt %(code)s.")
        return Check("3.2.5", "", "passed", message(text, code=receipt))
    return Check(
        "3.2.5",
        "",
        "failed",
        message(gettext_noop("The record differs from receipt %(code)s."), code=receipt),
    )


def _under_verification(actor: User, auction: Auction) -> Auction:
    require(actor, *STAFF)
    auction = auction.locked()
    if not auction.is_closed:
        raise RuleError(_("Verification starts when the window for requests has closed."))
    if auction.lists_published_at:
        raise RuleError(_("The lists are already published."))
    bid_books.seal(auction)
    return auction


def _checklist_under_lock(actor: User, purchase: PurchaseRequest) -> Checklist:
    purchase.auction = _under_verification(actor, purchase.auction)
    if checklist := checklist_of(purchase):
        return checklist
    raise RuleError(_("This request was withdrawn or came late, so it cannot be changed."))


def _decide(actor: User, purchase: PurchaseRequest, status: str, numeral: str = "", reason: str = "") -> None:
    purchase.status, purchase.rejection_numeral, purchase.rejection_reason = status, numeral, reason
    purchase.decided_at, purchase.decided_by = clock.now(), actor
    purchase.save()
    accepted, rejected = (
        gettext_noop("Accepted request %(request)s."),
        gettext_noop("Rejected request %(request)s."),
    )
    summary = message(accepted if status == Status.ACCEPTED else rejected, request=purchase)
    details = {"numeral": numeral, "reason": reason} if numeral else {}
    log(actor, f"request.{status}", summary, auction=purchase.auction, subject=purchase, details=details)
