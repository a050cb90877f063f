"""Whose a record is, and who may read it. A record that someone may not read does not exist for them."""

from django.core.exceptions import PermissionDenied
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from auctions.models import (
    Auction,
    Challenge,
    FirmEnergyCertificate,
    Guarantee,
    PurchaseRequest,
    Receipt,
    Run,
)
from market import clock
from market.access import Visitor, has_role, require
from market.models import OVERSIGHT, STAFF, Agent, AuditEvent, Role, User

LISTED = (PurchaseRequest.Status.ACCEPTED, PurchaseRequest.Status.REJECTED, PurchaseRequest.Status.LATE)


def acting_agent(actor: User) -> Agent:
    """The agent for which `actor` may file."""
    require(actor, Role.TRADER)
    return Agent.objects.get(users=actor)


def ensure_own(actor: User, agent: Agent) -> None:
    if acting_agent(actor) != agent:
        raise PermissionDenied(_("This belongs to another agent."))


def auctions_for(visitor: Visitor) -> QuerySet[Auction]:
    return Auction.objects.all() if has_role(visitor, *STAFF) else Auction.objects.called()


def requests_for(user: User) -> QuerySet[PurchaseRequest]:
    """Whole records. Staff see them before the close too, but `may_see_amounts` then says no."""
    if user.is_eor:
        return PurchaseRequest.objects.all()
    return PurchaseRequest.objects.filter(_own_or_unsealed(user, "agent", "auction"))


def listed_requests(auction: Auction) -> QuerySet[PurchaseRequest]:
    """3.2.10: what the published lists hold. A request sent after them is in neither."""
    return auction.requests.filter(status__in=LISTED, filed_at__lte=F("auction__lists_published_at"))


def may_see_amounts(user: User, purchase: PurchaseRequest) -> bool:
    return user.agent_id == purchase.agent_id or (user.has_oversight and purchase.auction.is_closed)


def receipts_for(user: User) -> QuerySet[Receipt]:
    return Receipt.objects.filter(_own_or_unsealed(user, "request__agent", "request__auction"))


def guarantees_for(user: User) -> QuerySet[Guarantee]:
    return Guarantee.objects.filter(_own_or_unsealed(user, "agent", "auction"))


def certificates_for(user: User) -> QuerySet[FirmEnergyCertificate]:
    certificates = FirmEnergyCertificate.objects.all()
    if user.is_eor:
        return certificates
    if user.role == Role.AUTHORITY:
        return certificates.filter(area=user.area)
    if user.role == Role.REGULATOR:
        closed = PurchaseRequest.objects.filter(auction__in=Auction.objects.closed())
        return certificates.filter(
            Q(pk__in=closed.values("seller_certificate")) | Q(pk__in=closed.values("buyer_certificate"))
        )
    return certificates.filter(filed_by=user.agent) if user.agent else certificates.none()


def runs_for(visitor: Visitor) -> QuerySet[Run]:
    return Run.objects.all() if has_role(visitor, *OVERSIGHT) else Run.objects.exclude(published_at=None)


def challenges_for(user: User) -> QuerySet[Challenge]:
    return Challenge.objects.filter(_own_or_unsealed(user, "agent", "run__auction"))


def audit_trail_for(user: User) -> QuerySet[AuditEvent]:
    """The regulator reads what agents did in an auction once it has closed."""
    require(user, *OVERSIGHT)
    if user.is_eor:
        return AuditEvent.objects.all()
    unclosed = Auction.objects.exclude(pk__in=Auction.objects.closed()).values("code")
    certificates = [str(pk) for pk in certificates_for(user).values_list("pk", flat=True)]
    return AuditEvent.objects.exclude(
        Q(scope__in=unclosed) & ~Q(action__in=["call.published", "window.lengthened"])
    ).exclude(Q(action__startswith="firm_energy.") & ~Q(subject_id__in=certificates))


def _own_or_unsealed(user: User, agent: str, auction: str) -> Q:
    if user.has_oversight:
        return Q(**{f"{auction}__closes_on__lt": clock.today()})
    return Q(**{agent: user.agent_id}) if user.agent_id else Q(pk__in=[])
