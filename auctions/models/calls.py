"""An auction, and the call that freezes what it is held on."""

from datetime import date

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from market import clock
from market.calendar import add_months
from market.models import Document, Immutable, NetworkVersion, User


class Term(models.TextChoices):
    MONTHLY = "monthly", _("Monthly")
    ANNUAL = "annual", _("Annual")


class Stage(models.TextChoices):
    DRAFT = "draft", _("In preparation")
    OPEN = "open", _("Open for requests")
    VERIFICATION = "verification", _("Under verification")
    CLEARING = "clearing", _("Being cleared")
    PRELIMINARY = "preliminary", _("Preliminary results")
    FINAL = "final", _("Final award")


class AuctionQuerySet(models.QuerySet["Auction"]):
    def called(self) -> "AuctionQuerySet":
        return self.exclude(call=None)

    def open(self) -> "AuctionQuerySet":
        return self.filter(closes_on__gte=clock.today())

    def closed(self) -> "AuctionQuerySet":
        return self.filter(closes_on__lt=clock.today())


class Auction(models.Model):
    code = models.CharField(max_length=5, unique=True)
    term = models.CharField(max_length=8, choices=Term)
    first_month = models.DateField()
    call = models.OneToOneField("Call", models.PROTECT, null=True, related_name="+", help_text="The latest.")
    closes_on = models.DateField(null=True, help_text="The last day for requests. It never moves earlier.")
    lists_published_at = models.DateTimeField(null=True)
    lists_document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    published_run = models.OneToOneField("Run", models.PROTECT, null=True, related_name="+")
    awarded_at = models.DateTimeField(null=True)
    award_document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    objects = AuctionQuerySet.as_manager()

    class Meta:
        ordering = ["-first_month", "-term"]
        constraints = [
            models.UniqueConstraint(name="one_auction_per_term_and_month", fields=["term", "first_month"]),
            models.CheckConstraint(
                name="a_call_sets_the_close",
                condition=Q(call=None, closes_on=None) | Q(call__isnull=False, closes_on__isnull=False),
            ),
            models.CheckConstraint(
                name="an_award_needs_a_published_run",
                condition=Q(awarded_at=None) | Q(published_run__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("auctions:auction", args=[self.code])

    @property
    def months(self) -> list[date]:
        return [add_months(self.first_month, n) for n in range(12 if self.term == Term.ANNUAL else 1)]

    @property
    def last_day(self) -> date:
        return date.fromordinal(add_months(self.months[-1], 1).toordinal() - 1)

    @property
    def is_open(self) -> bool:
        return self.closes_on is not None and clock.today() <= self.closes_on

    @property
    def is_closed(self) -> bool:
        return self.closes_on is not None and clock.today() > self.closes_on

    @property
    def stage(self) -> Stage:
        if self.awarded_at:
            return Stage.FINAL
        if self.published_run_id:
            return Stage.PRELIMINARY
        if self.lists_published_at:
            return Stage.CLEARING
        if self.closes_on is None:
            return Stage.DRAFT
        return Stage.OPEN if self.is_open else Stage.VERIFICATION

    @property
    def annulled_rights(self) -> models.QuerySet:
        return self.rights.exclude(annulled_at=None).select_related("agent")

    def locked(self) -> "Auction":
        """This auction read afresh. Every act on an auction takes this lock first."""
        return Auction.objects.select_for_update(no_key=True).get(pk=self.pk)


class CallData(Immutable):
    """What a call freezes. `auctions.call_terms` gives the shape of `content`."""

    network = models.ForeignKey(NetworkVersion, models.PROTECT, related_name="+")
    content = models.JSONField()
    sha256 = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.sha256


class CallDraft(models.Model):
    """A call, or an amendment of one, that waits for an approver."""

    auction = models.OneToOneField(Auction, models.CASCADE, related_name="draft")
    data = models.ForeignKey(CallData, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True)
    extends_to = models.DateField(null=True)
    challenge = models.ForeignKey("Challenge", models.PROTECT, null=True, related_name="+")
    prepared_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return str(self.auction)


class Call(Immutable):
    """A published call (3.2.6). Number 0 is the original, and the rest are its amendments."""

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="calls")
    number = models.PositiveSmallIntegerField()
    data = models.ForeignKey(CallData, models.PROTECT, related_name="+")
    reason = models.TextField(blank=True)
    published_at = models.DateTimeField()
    published_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(name="amendments_are_numbered", fields=["auction", "number"]),
            models.CheckConstraint(name="an_amendment_has_a_reason", condition=Q(number=0) | ~Q(reason="")),
        ]

    def __str__(self) -> str:
        return f"{self.auction}/{self.number}"
