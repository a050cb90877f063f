"""What settlement publishes. Each is a snapshot: a change is a new version."""

from django.db import models
from django.urls import reverse

from auctions.models import Auction, Right
from market.models import Document, Immutable


class Conciliation(Immutable):
    """3.5.1. An annulment brings a new version (3.3.11)."""

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="conciliations")
    version = models.PositiveSmallIntegerField()
    sections = models.JSONField(help_text="`settlement.sections` gives their shape.")
    ivdt_usd = models.DecimalField(max_digits=16, decimal_places=2)
    published_at = models.DateTimeField()
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["version"]
        constraints = [
            models.UniqueConstraint(name="conciliations_are_versioned", fields=["auction", "version"])
        ]

    def __str__(self) -> str:
        return f"{self.auction}/{self.version}"


class Certificate(Immutable):
    """A certificate of ownership (3.9.1)."""

    code = models.CharField(max_length=20, unique=True)
    right = models.OneToOneField(Right, models.PROTECT, related_name="certificate")
    issued_at = models.DateTimeField()
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("settlement:certificate_check", args=[self.code])


class Dter(Immutable):
    """The monthly document of regional economic transactions for rights, DTER-DT (3.5.2)."""

    month = models.DateField()
    version = models.PositiveSmallIntegerField()
    sections = models.JSONField(help_text="`settlement.sections` gives their shape.")
    last_entry = models.PositiveBigIntegerField(help_text="The ledger's last entry when it was published.")
    published_at = models.DateTimeField()
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
    workbook = models.ForeignKey(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-month", "-version"]
        constraints = [models.UniqueConstraint(name="dters_are_versioned", fields=["month", "version"])]

    def __str__(self) -> str:
        return f"DTER-DT-{self.month:%Y-%m}"

    def get_absolute_url(self) -> str:
        return reverse("settlement:dter", args=[f"{self.month:%Y-%m}", self.version])
