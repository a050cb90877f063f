"""The hourly ex-ante prices of the regional predispatch."""

from django.db import models

from market.models.immutable import Immutable
from market.models.records import Document


class PriceDay(Immutable):
    """One version of a day's prices, as one document that `market.hourly_prices` opens."""

    day = models.DateField()
    version = models.PositiveIntegerField()
    content = models.ForeignKey(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["day", "version"]
        constraints = [models.UniqueConstraint(name="price_days_are_numbered", fields=["day", "version"])]

    def __str__(self) -> str:
        return f"{self.day} v{self.version}"
