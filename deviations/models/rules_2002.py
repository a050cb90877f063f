"""Past weeks recomputed under the 2002 rules, and their statements."""

from datetime import date, timedelta

from django.db import models
from django.db.models import Q
from django.urls import reverse

from deviations.rules_2002 import rule_set
from market.models import Area, Document, Job, User
from market.models.immutable import Immutable


class RecomputedWeek(models.Model):
    """One calculation of one file. `finished_at`, `totals` and `result` are written once, by the worker."""

    starts_on = models.DateField(help_text="A Monday.")
    version = models.PositiveIntegerField()
    file = models.ForeignKey(Document, models.PROTECT, related_name="+")
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    started_at = models.DateTimeField()
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")
    finished_at = models.DateTimeField(null=True)
    totals = models.JSONField(default=dict, help_text="By area.")
    result = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    shared_at = models.DateTimeField(null=True, help_text="From then on, national operators read it.")

    class Meta:
        ordering = ["-starts_on", "-version"]
        constraints = [
            models.UniqueConstraint(name="one_recomputed_week_per_version", fields=["starts_on", "version"]),
            models.CheckConstraint(
                name="shared_week_has_a_result", condition=Q(shared_at=None) | Q(result__isnull=False)
            ),
        ]

    def __str__(self) -> str:
        return f"{rule_set.CODE}-{self.starts_on:%Y%m%d}-v{self.version}"

    def get_absolute_url(self) -> str:
        return reverse("rules_2002:week", args=[self.pk])

    @property
    def ends_on(self) -> date:
        return self.starts_on + timedelta(days=6)


class WeekStatement(Immutable):
    week = models.ForeignKey(RecomputedWeek, models.PROTECT, related_name="statements")
    area = models.ForeignKey(Area, models.PROTECT, null=True, related_name="+", help_text="None for all.")
    extension = models.CharField(max_length=4)
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.week_id} {self.area_id} {self.extension}"
