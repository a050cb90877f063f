"""Disturbances, the reports on them (Anexo B), and how the EOR classifies them (CRIE-68-2016, 6.2)."""

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from market.models import Area, Document, User
from market.models.immutable import Immutable


class Disturbance(models.Model):
    code = models.CharField(max_length=20, unique=True)
    area = models.ForeignKey(Area, models.PROTECT, related_name="+", help_text="Whose operator reports it.")
    title = models.CharField(_("title"), max_length=200)
    occurred_at = models.DateTimeField()
    published_at = models.DateTimeField(null=True, blank=True, help_text="To every national operator.")
    observations = models.TextField(blank=True, help_text="The EOR's, published with the reports.")

    class Meta:
        ordering = ["-occurred_at", "-pk"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("deviations:disturbance", args=[self.code])


class Report(Immutable):
    class Kind(models.TextChoices):
        NOTICE = "notice", _("First notice")
        PROVISIONAL = "provisional", _("Provisional final report")
        FINAL = "final", _("Final report")

    disturbance = models.ForeignKey(Disturbance, models.PROTECT, related_name="reports")
    kind = models.CharField(max_length=12, choices=Kind)
    sections = models.JSONField()
    tables = models.JSONField(default=dict)
    attachments = models.ManyToManyField(Document, related_name="+")
    due_on = models.DateField(null=True)
    filed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    filed_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(name="one_report_of_each_kind", fields=["disturbance", "kind"])
        ]

    def __str__(self) -> str:
        return f"{self.disturbance_id} {self.kind}"


class Classification(Immutable):
    """The highest version stands. With no responsible area, the periods are settled as normal."""

    disturbance = models.ForeignKey(Disturbance, models.PROTECT, related_name="classifications")
    version = models.PositiveIntegerField()
    first_day = models.DateField()
    first_period = models.PositiveSmallIntegerField()
    last_day = models.DateField()
    last_period = models.PositiveSmallIntegerField()
    reason = models.TextField()
    decided_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField()

    class Meta:
        ordering = ["-version"]
        constraints = [
            models.UniqueConstraint(name="one_row_per_classification", fields=["disturbance", "version"]),
            models.CheckConstraint(
                name="fault_ends_after_it_starts",
                condition=Q(last_day__gt=F("first_day"))
                | Q(last_day=F("first_day"), last_period__gte=F("first_period")),
            ),
            models.CheckConstraint(
                name="fault_periods_are_hours", condition=Q(first_period__lte=23, last_period__lte=23)
            ),
        ]

    def __str__(self) -> str:
        return f"{self.disturbance_id} v{self.version}"


class ClassifiedArea(Immutable):
    classification = models.ForeignKey(Classification, models.PROTECT, related_name="areas")
    area = models.ForeignKey(Area, models.PROTECT, related_name="+")
    is_responsible = models.BooleanField(help_text="If not, it is affected.")

    class Meta:
        ordering = ["-is_responsible", "area__position"]
        constraints = [models.UniqueConstraint(name="one_role_per_area", fields=["classification", "area"])]

    def __str__(self) -> str:
        return self.area_id
