"""The figures that a call starts from: capacities and the history of prices."""

from datetime import date
from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models import F, Q, Value
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from market.models.parties import Area
from solver.price_projection import hours_in

MAX_CAPACITY_MW = 100_000
MAX_PRICE = 100_000
PRICE_PLACES = 6

NO_CONTROL_CHARACTERS = RegexValidator(r"[\x00-\x1f\x7f]", inverse_match=True)
MW_RANGE = [MinValueValidator(0), MaxValueValidator(MAX_CAPACITY_MW)]


class Capacity(models.Model):
    """An operating capacity in the three demand scenarios (3.1.1). With no month, it is the standing one."""

    class Kind(models.TextChoices):
        EXPORT = "export", _("Export capacity")
        IMPORT = "import", _("Import capacity")
        WHEELING = "wheeling", _("Wheeling capacity")
        TRANSFER = "transfer", _("Transfer between two areas")

    class Direction(models.TextChoices):
        NORTH_SOUTH = "north_south", _("North to south")
        SOUTH_NORTH = "south_north", _("South to north")
        TOTAL = "total", _("Both directions together")

    area = models.ForeignKey(Area, models.PROTECT, verbose_name=_("area"), related_name="+")
    kind = models.CharField(_("kind"), max_length=8, choices=Kind)
    direction = models.CharField(_("direction"), max_length=11, choices=Direction, blank=True)
    to_area = models.ForeignKey(
        Area, models.PROTECT, null=True, blank=True, verbose_name=_("destination area"), related_name="+"
    )
    month = models.DateField(_("month"), null=True, blank=True)
    maximum_mw = models.DecimalField(_("maximum demand"), max_digits=9, decimal_places=3, validators=MW_RANGE)
    medium_mw = models.DecimalField(_("medium demand"), max_digits=9, decimal_places=3, validators=MW_RANGE)
    minimum_mw = models.DecimalField(_("minimum demand"), max_digits=9, decimal_places=3, validators=MW_RANGE)

    class Meta:
        ordering = ["area__position", "kind", "direction", "to_area_id", F("month").asc(nulls_first=True)]
        constraints = [
            # SQL takes two nulls for different values.
            models.UniqueConstraint(
                "area",
                "kind",
                "direction",
                Coalesce("to_area", Value(""), output_field=models.CharField()),
                Coalesce("month", Value(date(1900, 1, 1))),
                name="one_capacity_per_month",
            ),
            models.CheckConstraint(
                name="capacity_has_direction_or_destination",
                condition=(Q(kind="transfer", direction="", to_area__isnull=False) & ~Q(to_area=F("area")))
                | Q(
                    kind__in=["export", "import", "wheeling"],
                    direction__in=["north_south", "south_north", "total"],
                    to_area=None,
                ),
            ),
            models.CheckConstraint(
                name="capacity_is_not_negative",
                condition=Q(maximum_mw__gte=0, medium_mw__gte=0, minimum_mw__gte=0),
            ),
            models.CheckConstraint(
                name="capacity_month_is_a_first_day", condition=Q(month=None) | Q(month__day=1)
            ),
        ]

    def __str__(self) -> str:
        month = f"{self.month:%Y-%m}" if self.month else ""
        return " ".join(filter(None, (*self.series, month)))

    @property
    def series(self) -> tuple[str, str, str]:
        """What is limited: the same for a standing row and the rows that override it."""
        return self.area_id, self.kind, self.to_area_id or self.direction

    @property
    def least_mw(self) -> Decimal:
        return min(self.maximum_mw, self.medium_mw, self.minimum_mw)


class MonthlyPrice(models.Model):
    """A node's mean ex-ante price in a month, in US$/MWh (3.4.1)."""

    node = models.CharField(_("node"), max_length=64, validators=[NO_CONTROL_CHARACTERS])
    month = models.DateField(_("month"), db_index=True)
    price = models.DecimalField(
        _("price"),
        max_digits=12,
        decimal_places=PRICE_PLACES,
        validators=[MinValueValidator(-MAX_PRICE), MaxValueValidator(MAX_PRICE)],
    )
    hours = models.PositiveSmallIntegerField(help_text="How many hourly prices the mean is of.")

    class Meta:
        ordering = ["node", "month"]
        constraints = [
            models.UniqueConstraint(name="one_price_per_node_and_month", fields=["node", "month"]),
            models.CheckConstraint(name="price_month_is_a_first_day", condition=Q(month__day=1)),
            models.CheckConstraint(name="price_hours_fit_a_month", condition=Q(hours__range=(1, 744))),
        ]

    def __str__(self) -> str:
        return f"{self.node} {self.month:%Y-%m}"

    @property
    def is_whole(self) -> bool:
        return self.hours == hours_in(self.month)
