"""The register of the commercial metering system, the SIMEC (Anexo E, 7)."""

from datetime import date

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from deviations.intervals import LENGTHS
from market.models import Area, User
from market.models.immutable import Immutable


class MeteringPoint(models.Model):
    """One end of a tie line. While it is in service, every period needs its schedule and its reading."""

    line = models.CharField(max_length=100)
    node = models.CharField(max_length=100)
    node_name = models.CharField(max_length=200, blank=True)
    area = models.ForeignKey(Area, models.PROTECT, related_name="+")
    neighbour = models.ForeignKey(Area, models.PROTECT, related_name="+")
    first_day = models.DateField()
    last_day = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["area__position", "node", "line"]
        constraints = [
            models.UniqueConstraint(name="one_point_at_each_end", fields=["line", "area"]),
            models.CheckConstraint(name="point_joins_two_areas", condition=~Q(area=F("neighbour"))),
            models.CheckConstraint(
                name="point_ends_after_it_starts", condition=Q(last_day__gte=F("first_day"))
            ),
        ]

    def __str__(self) -> str:
        return f"{self.line} · {self.node_name or self.node} ({self.area_id})"

    def get_absolute_url(self) -> str:
        return reverse("deviations:point", args=[self.pk])

    def is_in_service(self, day: date) -> bool:
        return self.first_day <= day <= (self.last_day or day)


class Meter(Immutable):
    """It stays in place until the next one with the same point and function is installed."""

    class Function(models.TextChoices):
        MAIN = "main", _("Main meter")
        BACKUP = "backup", _("Backup meter")

    point = models.ForeignKey(MeteringPoint, models.PROTECT, related_name="meters")
    function = models.CharField(_("function"), max_length=6, choices=Function)
    serial = models.CharField(_("serial number"), max_length=60)
    make = models.CharField(_("make and model"), max_length=120)
    interval_minutes = models.PositiveSmallIntegerField(choices=[(length, str(length)) for length in LENGTHS])
    installed_on = models.DateField()

    class Meta:
        ordering = ["installed_on", "pk"]
        constraints = [
            models.CheckConstraint(
                name="interval_divides_the_hour", condition=Q(interval_minutes__in=LENGTHS)
            )
        ]

    def __str__(self) -> str:
        return self.serial


class MeterReview(Immutable):
    """A meter that fails is not believed from `inaccurate_from` until the day it passes again (6.3)."""

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="reviews")
    reviewed_on = models.DateField()
    inaccurate_from = models.DateField(null=True, blank=True)
    auditor = models.CharField(_("technical auditor"), max_length=200)
    findings = models.TextField(_("findings"), max_length=2000, blank=True)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["reviewed_on", "pk"]
        constraints = [
            models.CheckConstraint(
                name="inaccuracy_precedes_its_review", condition=Q(inaccurate_from__lte=F("reviewed_on"))
            )
        ]

    def __str__(self) -> str:
        return f"{self.meter_id} {self.reviewed_on}"

    @property
    def passed(self) -> bool:
        return self.inaccurate_from is None
