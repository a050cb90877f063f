"""Conciliations of a day or a month, and the statements that publish them."""

from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from market.models import Area, Document, Job, User
from market.models.immutable import Immutable


class Conciliation(models.Model):
    """One calculation. The fields from `finished_at` on are written once, by the worker."""

    code = models.CharField(max_length=20, db_index=True, help_text="DES-2027-01 or DES-2027-01-31.")
    first_day = models.DateField()
    last_day = models.DateField()
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    started_at = models.DateTimeField()
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")
    finished_at = models.DateTimeField(null=True)
    revision = models.PositiveBigIntegerField(default=0, help_text="The last one that it saw.")
    price_day_id = models.PositiveBigIntegerField(default=0, help_text="The last predispatch that it saw.")
    depends_from = models.DateField(help_text="Before `first_day` if it looked for a historical average.")
    held_count = models.PositiveIntegerField(default=0)
    held_areas = models.JSONField(default=list, help_text="Those with something to mend.")
    totals = models.JSONField(default=dict, help_text="By area.")
    sha256 = models.CharField(max_length=64, blank=True, help_text="Of its days' documents.")

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(name="conciliation_has_days", condition=Q(last_day__gte=F("first_day")))
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("deviations:conciliation", args=[self.pk])

    @property
    def is_monthly(self) -> bool:
        return self.first_day != self.last_day

    @property
    def period_count(self) -> int:
        return 24 * ((self.last_day - self.first_day).days + 1)

    @property
    def is_published(self) -> bool:
        return hasattr(self, "statement")


class ConciliatedDay(Immutable):
    conciliation = models.ForeignKey(Conciliation, models.PROTECT, related_name="days")
    day = models.DateField(db_index=True)
    totals = models.JSONField(help_text="By area.")
    held_periods = models.JSONField()
    fault_periods = models.JSONField()
    detail = models.ForeignKey(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["day"]
        constraints = [
            models.UniqueConstraint(name="one_row_per_conciliated_day", fields=["conciliation", "day"])
        ]

    def __str__(self) -> str:
        return f"{self.conciliation_id} {self.day}"


class Statement(Immutable):
    """A published conciliation. A correction is the next version of the same code."""

    conciliation = models.OneToOneField(Conciliation, models.PROTECT, related_name="statement")
    code = models.CharField(max_length=20)
    version = models.PositiveIntegerField()
    reason = models.TextField(blank=True)
    published_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    published_at = models.DateTimeField()

    class Meta:
        ordering = ["code", "version"]
        constraints = [
            models.UniqueConstraint(name="one_statement_per_version", fields=["code", "version"]),
            models.CheckConstraint(name="new_version_has_a_reason", condition=Q(version=1) | ~Q(reason="")),
        ]

    def __str__(self) -> str:
        return f"{self.code}-v{self.version}"


class StatementFile(Immutable):
    statement = models.ForeignKey(Statement, models.PROTECT, related_name="files")
    area = models.ForeignKey(Area, models.PROTECT, null=True, related_name="+", help_text="None for all.")
    extension = models.CharField(max_length=4)
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.statement_id} {self.area_id} {self.extension}"
