"""Auctions held before the portal, and the record of deadlines.

Past auctions have tables of their own, so that nothing that invoices or settles a right can come across them.
"""

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from auctions.models.calls import Auction, Term
from auctions.models.requests import PurchaseRequest, RightKind
from market.models import Agent, Area, Document, User


class PastAuction(models.Model):
    code = models.CharField(max_length=5, unique=True)
    term = models.CharField(max_length=8, choices=Term)
    first_month = models.DateField()
    awarded_on = models.DateField()
    source = models.ForeignKey(Document, models.PROTECT, related_name="+")
    loaded_at = models.DateTimeField()
    loaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-first_month", "-term"]

    def __str__(self) -> str:
        return self.code


class PastRequest(models.Model):
    """It became a right if it has `months`."""

    code = models.CharField(max_length=40, unique=True)
    auction = models.ForeignKey(PastAuction, models.CASCADE, related_name="requests")
    agent = models.ForeignKey(Agent, models.PROTECT, related_name="+")
    status = models.CharField(max_length=10, choices=PurchaseRequest.Status)
    kind = models.CharField(max_length=4, choices=RightKind)
    injection_node = models.CharField(max_length=100)
    withdrawal_node = models.CharField(max_length=100)
    from_country = models.ForeignKey(Area, models.PROTECT, related_name="+")
    to_country = models.ForeignKey(Area, models.PROTECT, related_name="+")
    mw = models.DecimalField(max_digits=9, decimal_places=3)
    amount_usd = models.DecimalField(max_digits=14, decimal_places=2)
    rejection_numeral = models.CharField(max_length=10, blank=True)
    annulled_on = models.DateField(null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                name="past_request_is_a_listed_one",
                condition=Q(mw__gt=0, amount_usd__gte=0, status__in=["accepted", "rejected", "late"]),
            ),
            models.CheckConstraint(
                name="accepted_past_request_has_two_nodes",
                condition=~Q(status="accepted", injection_node=F("withdrawal_node")),
            ),
        ]

    def __str__(self) -> str:
        return self.code


class PastRightMonth(models.Model):
    right = models.ForeignKey(PastRequest, models.CASCADE, related_name="months")
    month = models.DateField(db_index=True)
    mw = models.DecimalField(max_digits=9, decimal_places=3)
    loss_mw = models.DecimalField(max_digits=9, decimal_places=3)
    payment_usd = models.DecimalField(max_digits=14, decimal_places=2)

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_row_per_past_right_and_month", fields=["right", "month"]),
            models.CheckConstraint(
                name="past_award_is_not_negative", condition=Q(mw__gte=0, loss_mw__gte=0, payment_usd__gte=0)
            ),
        ]

    def __str__(self) -> str:
        return f"{self.right} {self.month:%Y-%m}"


class Deadline(models.Model):
    """One of the EOR's steps, copied from its auction's timeline until the auction is over."""

    class Outcome(models.TextChoices):
        MET = "met", pgettext_lazy("deadline", "Met")
        LATE = "late", _("Done late")
        OVERDUE = "overdue", pgettext_lazy("deadline", "Overdue")
        PENDING = "pending", pgettext_lazy("deadline", "Not due yet")

    auction = models.ForeignKey(Auction, models.CASCADE, related_name="deadlines")
    position = models.PositiveSmallIntegerField()
    step = models.CharField(max_length=20)
    label = models.CharField(max_length=100, help_text="In English.")
    numeral = models.CharField(max_length=10)
    due_on = models.DateField()
    done_at = models.DateTimeField(null=True)
    outcome = models.CharField(max_length=8, choices=Outcome)
    days_late = models.PositiveSmallIntegerField(help_text="Business days.")

    class Meta:
        ordering = ["-auction__first_month", "-auction__term", "position"]
        constraints = [models.UniqueConstraint(name="one_deadline_per_step", fields=["auction", "position"])]

    def __str__(self) -> str:
        return f"{self.auction} {self.step}"

    @property
    def name(self) -> str:
        return gettext(self.label)
