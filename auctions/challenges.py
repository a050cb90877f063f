"""Challenges to preliminary results (3.3.5) and rulings on them (3.3.6)."""

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions.models import Auction, Challenge, PurchaseRequest
from auctions.notices import log, with_role
from auctions.parties import acting_agent, listed_requests
from market import clock, documents
from market.access import require
from market.errors import RuleError
from market.models import STAFF, Agent, Role, User
from market.notifications import notify
from market.numbering import next_number
from market.wording import message


def obstacle_to_challenging(auction: Auction, agent: Agent) -> str:
    run = auction.published_run
    if run is None:
        return _("There are no published results to challenge yet.")
    if not run.takes_challenges:
        return _("The window for challenges closed at the end of %(day)s (3.3.5).") % {
            "day": f"{run.challenges_close_on:%d/%m/%Y}"
        }
    if not listed_requests(auction).filter(agent=agent).exists():
        return _("Only an applicant in this auction can challenge it (3.3.5).")
    return ""


@transaction.atomic
def file_challenge(
    *,
    actor: User,
    auction: Auction,
    ground: str,
    statement: str,
    purchase: PurchaseRequest | None = None,
    evidence: UploadedFile | None = None,
) -> Challenge:
    agent, auction = acting_agent(actor), auction.locked()
    now, run = clock.now(), auction.published_run
    if (obstacle := obstacle_to_challenging(auction, agent)) or run is None:
        raise RuleError(obstacle)
    if ground not in Challenge.Ground.values or not statement.strip():
        raise RuleError(_("A challenge needs one of the two grounds of 3.3.5, and a statement."))
    if ground == Challenge.Ground.CALL_DATA:
        purchase = None
    elif purchase is None or purchase not in listed_requests(auction).filter(agent=agent):
        raise RuleError({"purchase": _("Choose which of your requests was loaded wrongly.")})
    elif purchase.status == PurchaseRequest.Status.LATE:
        raise RuleError({"purchase": _("A late request is invalid and is not loaded at all (3.2.4).")})

    content = {"agent": agent, "ground": ground, "request": purchase, "statement": statement.strip()}
    scan = documents.store_scan(evidence) if evidence else None
    same_evidence = {"evidence__sha256": scan.sha256} if scan else {}
    if sent_twice := run.challenges.filter(**content, **same_evidence).first():
        return sent_twice
    challenge = run.challenges.create(
        code=f"I-{auction.code}-{next_number(f'challenge:{auction.code}'):02}",
        evidence=scan,
        filed_at=now,
        filed_by=actor,
        **content,
    )
    subject = message(gettext_noop("%(agent)s filed challenge %(code)s"), agent=agent.code, code=challenge)
    body = message(gettext_noop("The EOR rules on it within one business day of the window's close (3.3.6)."))
    notify(
        users=with_role(*STAFF) | agent.users.all(),
        subject=subject,
        body=body,
        url=challenge.get_absolute_url(),
    )
    log(actor, "challenge.filed", subject, auction=auction, subject=challenge)
    return challenge


@transaction.atomic
def rule(*, actor: User, challenge: Challenge, is_upheld: bool, reasons: str) -> None:
    require(actor, Role.APPROVER)
    auction = challenge.run.auction.locked()
    challenge.refresh_from_db()
    if challenge.status != Challenge.Status.OPEN:
        raise RuleError(_("%(name)s has already ruled on this challenge.") % {"name": challenge.ruled_by})
    if not reasons.strip():
        raise RuleError({"reasons": _("A ruling needs its reasons.")})
    challenge.status = Challenge.Status.UPHELD if is_upheld else Challenge.Status.DISMISSED
    challenge.ruling, challenge.ruled_at, challenge.ruled_by = reasons.strip(), clock.now(), actor
    challenge.save()

    upheld, dismissed = (
        gettext_noop("Challenge %(code)s was upheld"),
        gettext_noop("Challenge %(code)s was dismissed"),
    )
    subject = message(upheld if is_upheld else dismissed, code=challenge)
    body = message(gettext_noop("Reasons: %(reasons)s"), reasons=challenge.ruling)
    told = challenge.agent.users.all() | with_role(*([Role.ANALYST] if is_upheld else []))
    notify(users=told, subject=subject, body=body, url=challenge.get_absolute_url())
    log(
        actor,
        "challenge.ruled",
        subject,
        auction=auction,
        subject=challenge,
        details={"ruling": challenge.ruling},
    )
