"""Firm-energy certificates: their content (3.2.8) and their confirmation by the issuer (3.2.9)."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Q, QuerySet, Sum
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import call_terms, guarantees
from auctions.models import Auction, FirmEnergyCertificate, PurchaseRequest, Review, RightKind, RightMonth
from auctions.notices import with_role
from auctions.parties import acting_agent
from market import audit, clock, documents, networks
from market.access import require
from market.errors import RuleError
from market.models import STAFF, Agent, Role, User
from market.notifications import notify
from market.numbering import next_number
from market.wording import message
from solver.case import Node


@dataclass(frozen=True)
class CertificateContent:
    holder: Agent
    side: str
    reference: str
    issued_on: date
    issued_in: str
    valid_from: date
    valid_to: date
    max_mwh: Decimal
    injection_node: str
    withdrawal_node: str
    scan: UploadedFile


def known_nodes() -> dict[str, Node]:
    """The nodes of the network in force, and of each open call."""
    version = networks.in_force(clock.today())
    nodes = dict(networks.content(version).node_by_id) if version else {}
    for auction in Auction.objects.open():
        nodes |= call_terms.enabled_nodes(call_terms.data_in_force(auction))
    return nodes


def requests_backed_by(certificate: FirmEnergyCertificate) -> QuerySet[PurchaseRequest]:
    return PurchaseRequest.objects.filter(
        Q(seller_certificate=certificate) | Q(buyer_certificate=certificate)
    )


def mw_awarded_elsewhere(auction: Auction) -> dict[int, Decimal]:
    """By certificate, the MW of other auctions' rights that rest on it, in this auction's fullest month."""
    standing = RightMonth.objects.filter(
        month__in=auction.months, right__kind=RightKind.DF, right__annulled_at=None
    ).exclude(right__auction=auction)
    most: defaultdict[int, Decimal] = defaultdict(Decimal)
    for side in ("right__request__seller_certificate", "right__request__buyer_certificate"):
        for certificate, _month, mw in standing.order_by().values_list(side, "month").annotate(Sum("mw")):
            most[certificate] = max(most[certificate], mw)
    return dict(most)


@transaction.atomic
def register(*, actor: User, content: CertificateContent) -> FirmEnergyCertificate:
    agent = acting_agent(actor)
    if problems := _problems(content):
        raise RuleError(problems)
    # The counter's lock also makes the next check safe against a double click.
    code = f"EF-{next_number('firm-energy'):05}"
    declared = {name: value for name, value in vars(content).items() if name != "scan"}
    if twin := agent.firm_energy_certificates.filter(**declared).exclude(review=Review.INVALID).first():
        raise RuleError(_("You have already registered this certificate as %(code)s.") % {"code": twin})
    certificate = FirmEnergyCertificate.objects.create(
        code=code,
        filed_by=agent,
        area=content.holder.area,
        scan=documents.store_scan(content.scan),
        filed_at=clock.now(),
        **declared,
    )
    notify(
        users=with_role(Role.AUTHORITY).filter(area=certificate.area),
        subject=message(gettext_noop("Certificate %(code)s awaits your confirmation"), code=code),
        body=message(
            gettext_noop("Please confirm that you issued certificate %(reference)s to %(holder)s (3.2.9)."),
            reference=content.reference,
            holder=content.holder,
        ),
        url=certificate.get_absolute_url(),
    )
    summary = message(gettext_noop("%(agent)s registered certificate %(code)s."), agent=agent.code, code=code)
    audit.record(actor=actor, action="firm_energy.registered", subject=certificate, summary=summary)
    return certificate


@transaction.atomic
def review(*, actor: User, certificate: FirmEnergyCertificate, is_valid: bool, note: str = "") -> None:
    """The issuing authority answers. Staff record an answer that reached them some other way."""
    require(actor, Role.AUTHORITY, *STAFF)
    if actor.role == Role.AUTHORITY and actor.area_id != certificate.area_id:
        raise PermissionDenied(_("This certificate is another country's."))
    # Lists are published under their auction's lock, and must not cross with a denial.
    backed = requests_backed_by(certificate)
    list(
        Auction.objects.filter(pk__in=backed.values("auction")).select_for_update(no_key=True).order_by("pk")
    )
    certificate = FirmEnergyCertificate.objects.select_for_update(no_key=True).get(pk=certificate.pk)
    if actor.is_eor and certificate.reviewed_by and not certificate.reviewed_by.is_eor:
        raise RuleError(_("The authority has answered in the portal, and only it can change its answer."))
    if not note.strip() and actor.is_eor:
        raise RuleError({"note": _("Say how and when the authority gave its answer.")})
    if not note.strip() and not is_valid:
        raise RuleError({"note": _("Say what is wrong with it.")})
    if not is_valid:
        guarantees.ensure_none_accepted(backed.filter(auction__awarded_at=None))

    certificate.review = Review.VALID if is_valid else Review.INVALID
    certificate.review_note, certificate.reviewed_at, certificate.reviewed_by = (
        note.strip(),
        clock.now(),
        actor,
    )
    certificate.save()
    if is_valid:
        summary = message(gettext_noop("Certificate %(code)s is confirmed"), code=certificate)
    else:
        summary = message(
            gettext_noop("Certificate %(code)s is not recognised by its issuer"), code=certificate
        )
        body = message(
            gettext_noop("Reason: %(reason)s\nA request that relies on it will be rejected."),
            reason=note.strip(),
        )
        notify(
            users=certificate.filed_by.users.all(),
            subject=summary,
            body=body,
            url=certificate.get_absolute_url(),
        )
    details = {"review": certificate.review, "note": certificate.review_note}
    audit.record(
        actor=actor, action="firm_energy.reviewed", subject=certificate, summary=summary, details=details
    )


def _problems(content: CertificateContent) -> dict[str, str]:
    nodes, problems = known_nodes(), {}
    for field in ("injection_node", "withdrawal_node"):
        if (node := getattr(content, field)) not in nodes:
            problems[field] = _("Node %(node)s is not in the network.") % {"node": node}
    if content.injection_node == content.withdrawal_node:
        problems["withdrawal_node"] = _("The two nodes must be different.")
    if content.valid_to < content.valid_from:
        problems["valid_to"] = _("The period ends before it starts.")
    if content.issued_on > clock.today():
        problems["issued_on"] = _("The day of issue is in the future.")
    return problems
