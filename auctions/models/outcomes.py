"""Runs, challenges to them, and the rights finally awarded."""

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from auctions.models.calls import Auction, Call
from auctions.models.requests import PurchaseRequest, RightKind
from market import clock
from market.models import Agent, Document, Immutable, Job, User


class Run(models.Model):
    """One clearing of a frozen snapshot. Superseded runs are kept. A cut (D6.3) is a run of its own."""

    class AcVerdict(models.TextChoices):
        """From best to worst. A run has that of its worst month."""

        PASSED = "passed", _("No violation")
        UNVERIFIED = "unverified", _("Could not be verified")
        CUT = "cut", _("Violations that a cut clears")
        TIGHTEN = "tighten", _("Violations that need tighter limits")

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="runs")
    number = models.PositiveSmallIntegerField()
    call = models.ForeignKey(Call, models.PROTECT, related_name="+")
    snapshot = models.ForeignKey(Document, models.PROTECT, related_name="+")
    snapshot_sha256 = models.CharField(
        max_length=64, help_text="The case's hash, as its certificate states it."
    )
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")
    started_at = models.DateTimeField()
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    result = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    bundle = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    verdict = models.JSONField(null=True, help_text="What the independent checker found.")
    is_proven = models.BooleanField(default=False)
    result_sha256 = models.CharField(max_length=64, blank=True, help_text="As the certificate states it.")
    ac_report = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    ac_verdict = models.CharField(max_length=10, choices=AcVerdict, blank=True)
    cut_from = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    cuts = models.JSONField(default=list, help_text="Every cut to the awards as cleared, earlier ones too.")
    cut_reason = models.TextField(blank=True)
    waiver = models.TextField(blank=True, help_text="Why it was published despite violations of D6.2.")
    published_at = models.DateTimeField(null=True)
    published_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    challenges_close_on = models.DateField(null=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(name="runs_are_numbered", fields=["auction", "number"]),
            models.CheckConstraint(
                name="a_second_person_publishes",
                condition=Q(published_by=None) | ~Q(published_by=F("started_by")),
            ),
            models.CheckConstraint(
                name="only_a_proven_run_is_published",
                condition=Q(published_at=None) | Q(is_proven=True, challenges_close_on__isnull=False),
            ),
            models.CheckConstraint(
                name="violations_are_published_only_with_a_reason",
                condition=Q(published_at=None)
                | Q(ac_verdict__in=["passed", "unverified"])
                | (Q(ac_verdict__in=["cut", "tighten"]) & ~Q(waiver="")),
            ),
            models.CheckConstraint(name="a_cut_has_a_reason", condition=Q(cut_from=None) | ~Q(cut_reason="")),
        ]

    def __str__(self) -> str:
        return f"{self.auction}/{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("auctions:run", args=[self.auction.code, self.number])

    @property
    def lineage(self) -> list["Run"]:
        """The run that was cleared, then each cut made to it, down to this one."""
        return [*self.cut_from.lineage, self] if self.cut_from else [self]

    @property
    def has_violations(self) -> bool:
        return self.ac_verdict in (self.AcVerdict.CUT, self.AcVerdict.TIGHTEN)

    @property
    def takes_challenges(self) -> bool:
        return self.challenges_close_on is not None and clock.today() <= self.challenges_close_on


class Challenge(models.Model):
    class Ground(models.TextChoices):
        CALL_DATA = "call_data", _("The run's data differ from the call's")
        REQUEST_DATA = "request_data", _("A request was loaded wrongly")

    class Status(models.TextChoices):
        OPEN = "open", _("Awaiting a ruling")
        UPHELD = "upheld", _("Upheld")
        DISMISSED = "dismissed", _("Dismissed")

    code = models.CharField(max_length=20, unique=True)
    run = models.ForeignKey(Run, models.PROTECT, related_name="challenges")
    agent = models.ForeignKey(Agent, models.PROTECT, related_name="challenges")
    ground = models.CharField(max_length=12, choices=Ground)
    request = models.ForeignKey(PurchaseRequest, models.PROTECT, null=True, related_name="challenges")
    statement = models.TextField()
    evidence = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    filed_at = models.DateTimeField()
    filed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    ruling = models.TextField(blank=True)
    ruled_at = models.DateTimeField(null=True)
    ruled_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                name="challenge_about_a_request_names_it",
                condition=Q(ground="call_data") | Q(request__isnull=False),
            ),
            models.CheckConstraint(name="a_ruling_has_reasons", condition=Q(status="open") | ~Q(ruling="")),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("auctions:challenge", args=[self.code])


class Correction(Immutable):
    """The public record of the error mended after an upheld challenge (3.3.6)."""

    challenge = models.ForeignKey(Challenge, models.PROTECT, related_name="corrections")
    note = models.TextField()
    changes = models.JSONField(default=dict, help_text="The request's fields, each as [before, after].")
    amendment = models.OneToOneField(Call, models.PROTECT, null=True, related_name="correction")
    made_at = models.DateTimeField()
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.challenge)

    @property
    def labelled_changes(self) -> list[tuple[object, ...]]:
        labels = {
            "kind": _("Kind"),
            "injection_node": _("Injection node"),
            "withdrawal_node": _("Withdrawal node"),
            "mw": "MW",
            "amount_usd": _("Offer, US$"),
        }
        rows = [(label, *self.changes[field]) for field, label in labels.items() if field in self.changes]
        if statuses := self.changes.get("status"):
            rows.append((_("State"), *(PurchaseRequest.Status(status).label for status in statuses)))
        return rows


class Right(models.Model):
    """An awarded right. It takes its request's code, and cannot change hands (3.10)."""

    class AnnulmentReason(models.TextChoices):
        UNPAID = "unpaid", _("The payment was not made in time (3.3.11)")
        NO_GUARANTEE = "no_performance_guarantee", _("No performance guarantee was given in time (3.3.11)")

    code = models.CharField(max_length=20, unique=True)
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="rights")
    request = models.OneToOneField(PurchaseRequest, models.PROTECT, related_name="right")
    agent = models.ForeignKey(Agent, models.PROTECT, related_name="rights")
    kind = models.CharField(max_length=4, choices=RightKind)
    injection_node = models.CharField(max_length=100)
    withdrawal_node = models.CharField(max_length=100)
    annulled_at = models.DateTimeField(null=True)
    annulment_reason = models.CharField(max_length=24, choices=AnnulmentReason, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                name="an_annulment_has_a_reason",
                condition=Q(annulled_at=None, annulment_reason="")
                | (Q(annulled_at__isnull=False) & ~Q(annulment_reason="")),
            )
        ]

    def __str__(self) -> str:
        return self.code


class RightMonth(Immutable):
    """An annual right may have different MW, and a different price, in each month (3.3.4)."""

    right = models.ForeignKey(Right, models.PROTECT, related_name="months")
    month = models.DateField(db_index=True)
    mw = models.DecimalField(max_digits=9, decimal_places=3)
    loss_mw = models.DecimalField(max_digits=9, decimal_places=3)
    payment_usd = models.DecimalField(max_digits=14, decimal_places=2)

    class Meta:
        ordering = ["month"]
        constraints = [
            models.UniqueConstraint(name="one_row_per_right_and_month", fields=["right", "month"]),
            models.CheckConstraint(
                name="award_is_not_negative", condition=Q(mw__gte=0, loss_mw__gte=0, payment_usd__gte=0)
            ),
        ]

    def __str__(self) -> str:
        return f"{self.right} {self.month:%Y-%m}"
