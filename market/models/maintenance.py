"""Maintenance requests (SOLMANT). The numbers in the comments are the boxes of the RTMER's Anexo C."""

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import pgettext_lazy

from market.models.networks import NetworkVersion
from market.models.parties import Area, User


class MaintenanceRequest(models.Model):
    class Status(models.TextChoices):
        FILED = "filed", pgettext_lazy("maintenance request", "Awaiting decision")
        APPROVED = "approved", pgettext_lazy("maintenance request", "Approved")
        REFUSED = "refused", pgettext_lazy("maintenance request", "Refused")
        CANCELLED = "cancelled", pgettext_lazy("maintenance request", "Cancelled")

    code = models.CharField(max_length=24, unique=True)  # 1
    status = models.CharField(max_length=10, choices=Status, default=Status.FILED, db_index=True)
    area = models.ForeignKey(Area, models.PROTECT, related_name="+")
    neighbour = models.ForeignKey(
        Area, models.PROTECT, null=True, related_name="+", help_text="The area at a tie line's other end."
    )
    network = models.ForeignKey(NetworkVersion, models.PROTECT, related_name="+")
    line = models.CharField(max_length=200)  # 5
    line_ends = models.TextField(help_text="The names of the line's two nodes.")

    disconnects = models.BooleanField()  # 3, 4
    is_programmed = models.BooleanField()  # 3, 4
    equipment = models.CharField(max_length=200, blank=True)  # 5
    place = models.CharField(max_length=200)  # 5
    restoration_hours = models.DecimalField(max_digits=6, decimal_places=2)  # 6
    starts_at = models.DateTimeField()  # 7
    ends_at = models.DateTimeField(db_index=True)  # 7
    is_daily = models.BooleanField()  # 7
    description = models.TextField()  # 8
    urgency = models.TextField(blank=True)  # 9
    applicant = models.CharField(max_length=150)  # 10
    company = models.CharField(max_length=200)  # 10
    switching = models.TextField(blank=True)  # 11
    remarks = models.TextField(blank=True)  # 12
    filed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    filed_at = models.DateTimeField()  # 10

    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # 10
    decided_at = models.DateTimeField(null=True)
    conditions = models.TextField(blank=True)  # 13
    refusal_reason = models.TextField(blank=True)
    cancelled_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # 2
    cancelled_at = models.DateTimeField(null=True)
    cancellation_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                name="maintenance_ends_after_it_starts", condition=Q(ends_at__gt=F("starts_at"))
            ),
            models.CheckConstraint(
                name="unprogrammed_maintenance_says_why", condition=Q(is_programmed=True) | ~Q(urgency="")
            ),
            models.CheckConstraint(
                name="maintenance_status_has_its_author",
                condition=Q(status="filed", decided_by=None, cancelled_by=None)
                | Q(status="approved", decided_by__isnull=False, cancelled_by=None)
                | Q(status="refused", decided_by__isnull=False, cancelled_by=None) & ~Q(refusal_reason="")
                | Q(status="cancelled", cancelled_by__isnull=False) & ~Q(cancellation_reason=""),
            ),
            models.UniqueConstraint(
                name="maintenance_is_filed_once",
                fields=["area", "line", "starts_at", "ends_at"],
                condition=Q(status__in=["filed", "approved"]),
            ),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("market:maintenance_request", args=[self.code])
