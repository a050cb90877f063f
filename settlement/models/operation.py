"""Rights in operation: the predispatch, firm contracts, and each version of a month's rent and CVT."""

from datetime import date
from decimal import Decimal

from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from auctions.models import Right
from market.models import Agent, Area, Document, Immutable, Job, NetworkVersion, PriceDay, User
from tables.hourly import PERIODS


class PredispatchImport(models.Model):
    """Uploaded files, which a worker reads."""

    files = models.ManyToManyField(Document, related_name="+")
    is_redispatch = models.BooleanField(help_text="Whether it may supersede hours that are held.")
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")
    problems = models.JSONField(default=list, help_text="Why nothing was saved.")
    notices = models.JSONField(default=list)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.pk)

    def get_absolute_url(self) -> str:
        return reverse("settlement:predispatch_import", args=[self.pk])


class Predispatch(Immutable):
    """One version of a day, whole: the hours that a redispatch did not cover are carried into it."""

    day = models.DateField()
    version = models.PositiveIntegerField()
    source = models.ForeignKey(PredispatchImport, models.PROTECT, related_name="days")
    prices = models.ForeignKey(PriceDay, models.PROTECT, null=True, related_name="+")
    flows = models.ForeignKey(Document, models.PROTECT, related_name="+")
    contracts = models.ForeignKey(Document, models.PROTECT, related_name="+")
    transfer_limits = models.JSONField(help_text="MW between areas, as the capacities stood at the import.")
    changed_periods = models.JSONField()
    price_hours = models.PositiveSmallIntegerField()
    flow_hours = models.PositiveSmallIntegerField()
    node_count = models.PositiveIntegerField()
    line_count = models.PositiveIntegerField()
    contract_count = models.PositiveIntegerField()

    class Meta:
        ordering = ["day", "version"]
        constraints = [models.UniqueConstraint(name="predispatches_are_numbered", fields=["day", "version"])]

    def __str__(self) -> str:
        return f"{self.day} v{self.version}"

    def get_absolute_url(self) -> str:
        return reverse("settlement:predispatch_day", args=[self.day, self.version])

    @property
    def is_complete(self) -> bool:
        return self.price_hours == self.flow_hours == PERIODS


class FirmContract(models.Model):
    """A contract (CF) and the DF that backs it. Its parties are those of the DF's two certificates (2.1)."""

    code = models.CharField(max_length=64, help_text="As the predispatch names it.")
    right = models.ForeignKey(Right, models.PROTECT, related_name="firm_contracts")
    first_day = models.DateField()
    last_day = models.DateField()
    registered_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    registered_at = models.DateTimeField()

    class Meta:
        ordering = ["-first_day", "code"]
        constraints = [
            models.UniqueConstraint(name="contract_code_starts_once_a_day", fields=["code", "first_day"]),
            models.UniqueConstraint(name="right_starts_one_contract_a_day", fields=["right", "first_day"]),
            models.CheckConstraint(name="contract_lasts_a_day", condition=Q(last_day__gte=F("first_day"))),
        ]

    def __str__(self) -> str:
        return self.code

    def covers(self, day: date) -> bool:
        return self.first_day <= day <= self.last_day


class LineOwner(models.Model):
    """The transmission agent behind a network's `owner` text, or behind an area's lines that name none."""

    owner = models.CharField(max_length=200, blank=True)
    area = models.ForeignKey(Area, models.PROTECT, null=True, related_name="+")
    agent = models.ForeignKey(Agent, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(name="owner_is_tied_once", fields=["owner"], condition=Q(area=None)),
            models.UniqueConstraint(name="unowned_lines_are_tied_once", fields=["area"]),
            models.CheckConstraint(
                name="tie_is_by_owner_or_by_area",
                condition=Q(owner="", area__isnull=False) | (~Q(owner="") & Q(area=None)),
            ),
        ]

    def __str__(self) -> str:
        return self.owner or str(self.area_id)


class OperatingRun(models.Model):
    """One attempt to settle a month."""

    month = models.DateField(db_index=True)
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="+")
    obstacles = models.JSONField(default=list)
    started_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    started_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.month:%Y-%m} #{self.pk}"


class Income(Immutable):
    """What some lines earn: their CVT, their share of the rights' rent, and their share of IVDT."""

    cvt_usd = models.DecimalField(max_digits=14, decimal_places=2)
    rent_usd = models.DecimalField(max_digits=14, decimal_places=2)
    ivdt_usd = models.DecimalField(max_digits=14, decimal_places=2)

    class Meta:
        abstract = True

    @property
    def net_cvt_usd(self) -> Decimal:
        return self.cvt_usd - self.rent_usd

    @property
    def is_net_charge(self) -> bool:
        return self.rent_usd > self.cvt_usd


class OperatingStatement(Income):
    """One version of a settled month. The latest stands."""

    month = models.DateField()
    version = models.PositiveIntegerField()
    run = models.OneToOneField(OperatingRun, models.PROTECT, related_name="statement")
    inputs = models.ForeignKey(Document, models.PROTECT, related_name="+")
    owners = models.JSONField(help_text="The owners of the lines settled, each as [owner, area].")
    settled_at = models.DateTimeField()

    class Meta:
        ordering = ["month", "version"]
        constraints = [models.UniqueConstraint(name="statements_are_numbered", fields=["month", "version"])]

    def __str__(self) -> str:
        return f"{self.month:%Y-%m} v{self.version}"

    def get_absolute_url(self) -> str:
        return reverse("settlement:operating_statement", args=[self.month, self.version])


class SettledDay(Income):
    """A day of a statement. Its two documents hold every right and line in every hour."""

    statement = models.ForeignKey(OperatingStatement, models.PROTECT, related_name="days")
    day = models.DateField()
    predispatch = models.ForeignKey(Predispatch, models.PROTECT, related_name="+")
    network = models.ForeignKey(NetworkVersion, models.PROTECT, related_name="+")
    rights = models.ForeignKey(Document, models.PROTECT, related_name="+")
    lines = models.ForeignKey(Document, models.PROTECT, related_name="+")
    limits = models.JSONField(
        help_text="The limits that reduced contracts, as the rights' document numbers them."
    )

    class Meta:
        ordering = ["day"]
        constraints = [models.UniqueConstraint(name="a_day_is_settled_once", fields=["statement", "day"])]

    def __str__(self) -> str:
        return str(self.day)


class RightRent(Immutable):
    statement = models.ForeignKey(OperatingStatement, models.PROTECT, related_name="rents")
    right = models.ForeignKey(Right, models.PROTECT, related_name="+")
    agent = models.ForeignKey(Agent, models.PROTECT, related_name="+")
    mwh = models.DecimalField(max_digits=15, decimal_places=6)
    reduced_hours = models.PositiveSmallIntegerField()
    rent_usd = models.DecimalField(max_digits=14, decimal_places=2)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="one_rent_per_right", fields=["statement", "right"])]

    def __str__(self) -> str:
        return f"{self.statement_id} {self.right_id}"


class LineIncome(Income):
    """A line that changes hands during the month has a row for each agent."""

    statement = models.ForeignKey(OperatingStatement, models.PROTECT, related_name="incomes")
    line = models.CharField(max_length=100)
    agent = models.ForeignKey(Agent, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(name="one_income_per_line", fields=["statement", "agent", "line"])
        ]

    def __str__(self) -> str:
        return self.line
