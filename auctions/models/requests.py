"""Requests to buy a right (SDT), and the receipt of each thing an agent sends about one."""

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from auctions.models.backing import FirmEnergyCertificate, Guarantee
from auctions.models.calls import Auction
from market.models import Agent, Document, Immutable, User


class RightKind(models.TextChoices):
    DF = "DF", _("DF, firm right")
    DFPP = "DFPP", _("DFPP, financial point-to-point right")


class PurchaseRequest(models.Model):
    """A request as it now stands. What the agent sent, version by version, is in its receipts."""

    class Status(models.TextChoices):
        FILED = "filed", _("Filed")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LATE = "late", _("Invalid: late")
        ACCEPTED = "accepted", _("Accepted")
        REJECTED = "rejected", _("Rejected")

    code = models.CharField(max_length=20, unique=True)
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="requests")
    agent = models.ForeignKey(Agent, models.PROTECT, related_name="requests")
    status = models.CharField(max_length=10, choices=Status, default=Status.FILED)
    filed_at = models.DateTimeField(help_text="When the version that stands was received.")
    reference = models.CharField(max_length=40, blank=True, help_text="The agent's own name for it.")
    kind = models.CharField(max_length=4, choices=RightKind)
    injection_node = models.CharField(max_length=100)
    withdrawal_node = models.CharField(max_length=100)
    mw = models.DecimalField(max_digits=9, decimal_places=3)
    amount_usd = models.DecimalField(max_digits=14, decimal_places=2)
    guarantee = models.ForeignKey(Guarantee, models.PROTECT, null=True, related_name="requests")
    guarantee_released_at = models.DateTimeField(null=True)
    seller_certificate = models.ForeignKey(FirmEnergyCertificate, models.PROTECT, null=True, related_name="+")
    buyer_certificate = models.ForeignKey(FirmEnergyCertificate, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    rejection_numeral = models.CharField(max_length=10, blank=True)
    rejection_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                name="request_has_mw_and_amount", condition=Q(mw__gt=0, amount_usd__gte=0)
            ),
            models.CheckConstraint(
                name="accepted_request_has_two_nodes",
                condition=~Q(status="accepted", injection_node=F("withdrawal_node")),
            ),
            models.CheckConstraint(
                name="rejection_names_numeral_and_reason",
                condition=~Q(status="rejected") | (~Q(rejection_numeral="") & ~Q(rejection_reason="")),
            ),
            models.UniqueConstraint(
                name="own_reference_is_filed_once",
                fields=["auction", "agent", "reference"],
                condition=Q(status="filed") & ~Q(reference=""),
            ),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("auctions:request", args=[self.code])

    @property
    def published_status(self) -> Status:
        """The status as its agent may know it: a decision stays with the EOR until the lists are out."""
        if self.decided_at and not self.auction.lists_published_at:
            return self.Status.FILED
        return self.Status(self.status)


class Receipt(Immutable):
    """3.2.5. `content` holds a random salt, or its hash would give away the sealed amount by trial."""

    class Act(models.TextChoices):
        FILING = "filing", _("Filing")
        REPLACEMENT = "replacement", _("Replacement")
        WITHDRAWAL = "withdrawal", pgettext_lazy("of a request", "Withdrawal")

    code = models.CharField(max_length=20, unique=True)
    request = models.ForeignKey(PurchaseRequest, models.PROTECT, related_name="receipts")
    act = models.CharField(max_length=12, choices=Act)
    is_late = models.BooleanField()
    received_at = models.DateTimeField()
    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    idempotency_key = models.CharField(max_length=120)
    content = models.JSONField()
    sha256 = models.CharField(max_length=64)
    wording = models.JSONField(help_text="What its PDF says, fixed when it is issued.")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(name="one_receipt_per_key", fields=["sent_by", "idempotency_key"])
        ]

    def __str__(self) -> str:
        return self.code


class ReceiptPaper(Immutable):
    receipt = models.OneToOneField(Receipt, models.PROTECT, primary_key=True, related_name="+")
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return str(self.receipt)
