"""Schedules, readings and prices as they were sent. A correction adds a version and keeps the old one."""

from decimal import Decimal
from functools import cached_property

from django.db import models
from django.utils.translation import gettext_lazy as _

from deviations.intervals import Interval
from market.models import Area, Document, User
from market.models.immutable import Immutable


class Series(models.TextChoices):
    SCHEDULE = "schedule", _("Scheduled interchange")
    MAIN = "main", _("Main meter")
    BACKUP = "backup", _("Backup meter")
    EX_POST = "ex_post", _("Ex-post price")
    EX_ANTE = "ex_ante", _("Ex-ante price")
    NATIONAL = "national", _("National price")


class Revision(Immutable):
    """Something that conciliations rest on changed in these days."""

    number = models.PositiveBigIntegerField(primary_key=True)
    first_day = models.DateField()
    last_day = models.DateField(db_index=True)

    def __str__(self) -> str:
        return str(self.number)


class Submission(Immutable):
    """An uploaded file, or figures typed in."""

    sent_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    sent_at = models.DateTimeField()
    file = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    reason = models.TextField(blank=True)

    def __str__(self) -> str:
        return str(self.pk)


class DayFigures(Immutable):
    """One series on one day. The highest version stands."""

    area = models.ForeignKey(Area, models.PROTECT, related_name="+")
    place = models.CharField(max_length=100, help_text="The tie line or, for a price, the node.")
    series = models.CharField(max_length=8, choices=Series)
    day = models.DateField()
    version = models.PositiveIntegerField()
    content = models.JSONField(help_text="By period, a list of [first minute, minutes, value].")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="figures")

    class Meta:
        ordering = ["version"]
        constraints = [
            models.UniqueConstraint(
                name="one_row_per_version_of_a_series", fields=["day", "area", "place", "series", "version"]
            )
        ]

    def __str__(self) -> str:
        return f"{self.area_id} {self.place} {self.series} {self.day} v{self.version}"

    @cached_property
    def hours(self) -> dict[int, list[Interval]]:
        return {
            int(period): [Interval(start, length, Decimal(value)) for start, length, value in intervals]
            for period, intervals in self.content.items()
        }
