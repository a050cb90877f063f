"""Certificates of ownership (3.9.1), and whether the right that one names still stands."""

from django.db import models
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from auctions.notices import log
from market import clock
from market.models import User
from market.notifications import notify
from market.numbering import next_number
from market.wording import message
from settlement.models import Certificate, Debt
from settlement.papers.certificate import issue_certificate


class Validity(models.TextChoices):
    COMING = "coming", _("The right stands. Its period of validity has not begun.")
    IN_FORCE = "in_force", _("The right stands, and is in force today.")
    ENDED = "ended", _("The right's period of validity has ended.")
    UNSETTLED = "unsettled", _("The right is not settled at present. Ask the EOR before relying on it.")
    ANNULLED = "annulled", _("The right was annulled. This certificate is void.")


def awaited() -> QuerySet[Debt]:
    settled = Debt.objects.exclude(settlement=None).filter(right__certificate=None, right__annulled_at=None)
    return settled.select_related("settlement", "right__agent", "right__auction")


def issue(*, actor: User | None, debt: Debt) -> Certificate:
    """The caller holds the ledger's lock."""
    right = debt.right
    certificate = Certificate(code=f"CT-{next_number('certificate'):06}", right=right, issued_at=clock.now())
    certificate.document = issue_certificate(certificate, debt)
    certificate.save()
    subject = message(
        gettext_noop("Certificate of ownership %(code)s for right %(right)s"), code=certificate, right=right
    )
    notify(
        users=right.agent.users.all(),
        subject=subject,
        body=message(gettext_noop("Its QR code leads to a public page that shows whether the right stands.")),
        url=certificate.get_absolute_url(),
        attachment=certificate.document,
    )
    details = {"sha256": certificate.document.sha256}
    log(actor, "certificate.issued", subject, auction=right.auction, subject=certificate, details=details)
    return certificate


def validity(certificate: Certificate) -> Validity:
    right, today = certificate.right, clock.today()
    if right.annulled_at:
        return Validity.ANNULLED
    if right.debt.settlement_id is None:
        return Validity.UNSETTLED
    if today < right.auction.first_month:
        return Validity.COMING
    return Validity.IN_FORCE if today <= right.auction.last_day else Validity.ENDED
