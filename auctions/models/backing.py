"""The papers that back a request: its guarantee and, for a DF, two firm-energy certificates."""

from decimal import Decimal

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Upper
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from auctions.models.calls import Auction
from market import clock
from market.models import Agent, Area, Document, User
from market.money import ZERO


class Review(models.TextChoices):
    PENDING = "pending", _("Not yet checked")
    VALID = "valid", _("Found valid")
    INVALID = "invalid", _("Found not valid")


class Reviewed(models.Model):
    """A paper that a person has to look at."""

    review = models.CharField(max_length=8, choices=Review, default=Review.PENDING)
    review_note = models.TextField(blank=True)
    reviewed_at = models.DateTimeField(null=True)
    reviewed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        abstract = True


class Guarantee(Reviewed):
    """Lodged for one auction, so that showing it after that close reveals nothing about another."""

    class Kind(models.TextChoices):
        CASH = "cash", _("Cash deposit")
        LETTER_OF_CREDIT = "letter_of_credit", _("Stand-by letter of credit")
        BANK_GUARANTEE = "bank_guarantee", _("Bank guarantee")

    class Purpose(models.TextChoices):
        BID = "bid", _("Bid guarantee")
        PERFORMANCE = "performance", _("Performance guarantee")

    class State(models.TextChoices):
        LODGED = "lodged", pgettext_lazy("guarantee", "Lodged")
        REFUSED = "refused", pgettext_lazy("guarantee", "Not valid")
        VERIFIED = "verified", pgettext_lazy("guarantee", "Verified")
        COMMITTED = "committed", pgettext_lazy("guarantee", "Committed")
        RELEASED = "released", pgettext_lazy("guarantee", "Released")
        EXECUTED = "executed", pgettext_lazy("guarantee", "Executed")
        EXPIRED = "expired", pgettext_lazy("guarantee", "Expired")

    code = models.CharField(max_length=20, unique=True)
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="guarantees")
    agent = models.ForeignKey(Agent, models.PROTECT, related_name="guarantees")
    purpose = models.CharField(max_length=12, choices=Purpose, default=Purpose.BID)
    kind = models.CharField(max_length=20, choices=Kind)
    issuer = models.CharField(max_length=120)
    reference = models.CharField(max_length=60)
    value_usd = models.DecimalField(max_digits=14, decimal_places=2)
    expires_on = models.DateField(null=True)
    proof = models.ForeignKey(Document, models.PROTECT, related_name="+")
    lodged_at = models.DateTimeField()
    released_at = models.DateTimeField(
        null=True, help_text="When the EOR ceased to hold what was left of it."
    )
    executed_usd = models.DecimalField(max_digits=14, decimal_places=2, default=ZERO)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(name="guarantee_has_value", condition=Q(value_usd__gt=0)),
            models.CheckConstraint(
                name="guarantee_is_executed_within_its_value",
                condition=Q(executed_usd__gte=0, executed_usd__lte=F("value_usd")),
            ),
            models.UniqueConstraint(
                "agent",
                Upper("issuer"),
                Upper("reference"),
                name="one_instrument_is_held_once",
                condition=Q(released_at=None),
            ),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("auctions:guarantee", args=[self.code])

    @property
    def has_expired(self) -> bool:
        """Whether it ran out while the EOR held it. Cash does not expire."""
        if self.kind == self.Kind.CASH or self.expires_on is None:
            return False
        return self.expires_on < (clock.day_of(self.released_at) if self.released_at else clock.today())

    @property
    def available_usd(self) -> Decimal:
        """What could be executed today."""
        is_held = self.review == Review.VALID and not self.released_at and not self.has_expired
        return self.value_usd - self.executed_usd if is_held else ZERO

    @property
    def state(self) -> State:
        if self.executed_usd and not self.available_usd:
            return self.State.EXECUTED
        if self.review == Review.INVALID:
            return self.State.REFUSED
        if self.has_expired:
            return self.State.EXPIRED
        if self.released_at:
            return self.State.RELEASED
        if self.review == Review.PENDING:
            return self.State.LODGED
        # Once the lists are out, a guarantee that backs no accepted request has been released.
        return self.State.COMMITTED if self.auction.lists_published_at else self.State.VERIFIED


class FirmEnergyCertificate(Reviewed):
    """3.2.8. `holder` is the agent it names; `filed_by` is the applicant that brought it."""

    class Side(models.TextChoices):
        SELL = "sell", _("To sell (the injecting agent)")
        BUY = "buy", _("To buy (the withdrawing agent)")

    code = models.CharField(max_length=20, unique=True)
    filed_by = models.ForeignKey(Agent, models.PROTECT, related_name="firm_energy_certificates")
    holder = models.ForeignKey(Agent, models.PROTECT, related_name="+")
    area = models.ForeignKey(Area, models.PROTECT, related_name="+", help_text="The issuer's country.")
    side = models.CharField(max_length=4, choices=Side)
    reference = models.CharField(max_length=60)
    issued_on = models.DateField()
    issued_in = models.CharField(max_length=120)
    valid_from = models.DateField()
    valid_to = models.DateField()
    max_mwh = models.DecimalField(max_digits=9, decimal_places=3, help_text="In each market period.")
    injection_node = models.CharField(max_length=100)
    withdrawal_node = models.CharField(max_length=100)
    scan = models.ForeignKey(Document, models.PROTECT, related_name="+")
    filed_at = models.DateTimeField()

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(name="certificate_has_energy", condition=Q(max_mwh__gt=0)),
            models.CheckConstraint(
                name="certificate_period_in_order", condition=Q(valid_from__lte=F("valid_to"))
            ),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("auctions:certificate", args=[self.code])
