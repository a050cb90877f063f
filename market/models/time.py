from datetime import timedelta

from django.db import models
from django.utils.translation import gettext_lazy as _


class Holiday(models.Model):
    date = models.DateField(_("date"), unique=True)
    name = models.CharField(_("name"), max_length=120)

    class Meta:
        ordering = ["date"]

    def __str__(self) -> str:
        return f"{self.date} {self.name}"


class HolidayYear(models.Model):
    """A year whose official holidays were loaded, so that one that staff removed does not come back."""

    year = models.PositiveSmallIntegerField(primary_key=True)

    def __str__(self) -> str:
        return str(self.year)


class DemoClock(models.Model):
    """How far the market clock is from the real one. One row, read in demo mode only."""

    offset = models.DurationField(default=timedelta)

    def __str__(self) -> str:
        return str(self.offset)
