"""Operating records as they were sent, and where they breach Anexo A of the 2002 rules."""

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from deviations.models.figures import Submission
from market.models import Area
from market.models.immutable import Immutable


class RecordKind(models.TextChoices):
    VOLTAGE = "voltage", _("Voltage")
    FREQUENCY = "frequency", _("Frequency")
    RESERVE = "reserve", _("Reserve")
    SHEDDING = "shedding", _("Load-shedding scheme")


class Criterion(models.TextChoices):
    VOLTAGE = "voltage", _("Voltage")
    FREQUENCY = "frequency", _("Frequency")
    SPINNING = "spinning", _("Spinning reserve, regional minimum")
    PRIMARY = "primary", _("Primary reserve, regional minimum")
    SECONDARY = "secondary", _("Reserve under AGC, regional minimum")
    NATIONAL_PRIMARY = "national_primary", _("Primary reserve, the country's own")
    NATIONAL_SECONDARY = "national_secondary", _("Secondary reserve, the country's own")
    NATIONAL_JOINT = "national_joint", _("Primary and secondary reserve, the country's own")


class CriteriaDay(Immutable):
    """An area's records of one kind on one day. The highest version stands."""

    area = models.ForeignKey(Area, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=RecordKind)
    day = models.DateField()
    version = models.PositiveIntegerField()
    records = models.JSONField(help_text="By the English name of each column. Empty cells are left out.")
    record_count = models.PositiveIntegerField()
    emergency_count = models.PositiveIntegerField(help_text="Records declared to be in an emergency.")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="criteria_days")

    class Meta:
        ordering = ["day", "pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_row_per_version_of_a_criteria_day", fields=["day", "area", "kind", "version"]
            )
        ]

    def __str__(self) -> str:
        return f"{self.area_id} {self.kind} {self.day} v{self.version}"

    def get_absolute_url(self) -> str:
        return reverse("criteria:day", args=[self.area_id, self.day])


class Breach(Immutable):
    """A run of records past the same limit. It stands while its day's version does."""

    source = models.ForeignKey(CriteriaDay, models.PROTECT, related_name="breaches")
    criterion = models.CharField(max_length=20, choices=Criterion)
    node = models.CharField(max_length=100, blank=True, help_text="For a voltage.")
    first_at = models.DateTimeField(db_index=True)
    last_at = models.DateTimeField()
    record_count = models.PositiveIntegerField()
    worst = models.DecimalField(max_digits=9, decimal_places=3)
    limit = models.DecimalField(max_digits=9, decimal_places=3)
    in_emergency = models.BooleanField(help_text="The condition that the records declare.")
    is_past_emergency_band = models.BooleanField()

    class Meta:
        ordering = ["first_at", "pk"]
        constraints = [
            models.CheckConstraint(
                name="breach_ends_after_it_starts", condition=Q(last_at__gte=F("first_at"))
            )
        ]

    def __str__(self) -> str:
        return f"{self.criterion} {self.first_at}"

    @property
    def unit(self) -> str:
        return unit_of(self.criterion)


def unit_of(criterion: str) -> str:
    """A voltage is in % of its nominal value, and a reserve in % of demand."""
    return "Hz" if criterion == Criterion.FREQUENCY else "%"
