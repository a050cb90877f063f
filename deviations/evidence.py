"""The schedule, reading and prices that stand for a point and a period, and where each came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from deviations import figures, intervals, meters
from deviations.arithmetic import NodePrices
from deviations.figures import Key
from deviations.intervals import Interval
from deviations.models import DayFigures, MeteringPoint, Series
from market import hourly_prices

AVERAGE_WEEKS = 4
LOOK_BACK = timedelta(weeks=AVERAGE_WEEKS)
KWH = Decimal("0.001")


class Origin(TextChoices):
    MAIN = "main", _("Main meter")
    BACKUP = "backup", _("Backup meter")
    AVERAGE = "average", _("Historical average")
    EX_POST = "ex_post", _("Ex-post price")
    EX_ANTE = "ex_ante", _("Ex-ante price")
    PREDISPATCH = "predispatch", _("Ex-ante price of the predispatch")
    NATIONAL = "national", _("National price")


ORIGINS = {series: Origin(series) for series in (*figures.READINGS, *figures.PRICES)}
PRICE_ORDER = [(series, ORIGINS[series]) for series in figures.PRICES]
NO_PRICE = NodePrices()


@dataclass(frozen=True)
class Reading:
    """`basis` is the meter's serial number, or the days that were averaged."""

    mwh: Decimal
    origin: Origin
    basis: str


class Evidence:
    """Everything sent for a run of days, read once."""

    def __init__(self, *, first: date, last: date) -> None:
        self.first, self.last = first, last
        self.points = list(MeteringPoint.objects.prefetch_related("meters__reviews"))
        self._figures = figures.standing(first=first, last=last)
        self._predispatch = hourly_prices.in_force(first=first, last=last)
        self._day_prices: dict[date, hourly_prices.DayPrices] = {}
        self._days: dict[tuple[int, date], _PointDay] = {}
        self.looked_back = False

    def sent(self, point: MeteringPoint, series: str, day: date, period: int) -> Sequence[Interval]:
        return self._day(point, day).sent[series].get(period, ())

    def value(self, point: MeteringPoint, series: str, day: date, period: int) -> Decimal | None:
        return self._day(point, day).totals[series].get(period)

    def duplicated(self, point: MeteringPoint, day: date, period: int) -> list[Series]:
        """The series sent twice that the period would rest on. One further down the order does no harm."""
        known, found = self._day(point, day), []
        for order in ([Series.SCHEDULE], known.serials, figures.PRICES) if known.duplicates else ():
            for series in order:
                if (series, period) in known.duplicates:
                    found.append(series)
                    break
                if period in known.totals[series]:
                    break
                if series == Series.EX_ANTE and self._predispatch_price(point, day, period) is not None:
                    break
        return found

    def reading(self, point: MeteringPoint, day: date, period: int) -> Reading | None:
        """Anexo E, 6.3: the main meter, then the backup, then the average of similar periods."""
        return self._measured(point, day, period) or self._average(point, day, period)

    def prices(self, point: MeteringPoint, day: date, period: int) -> tuple[NodePrices, Origin | None]:
        """The price that 7.3 takes at the point's node, and its origin."""
        totals = self._day(point, day).totals
        for series, origin in PRICE_ORDER:
            price = totals[series].get(period)
            if price is None and series == Series.EX_ANTE:
                price, origin = self._predispatch_price(point, day, period), Origin.PREDISPATCH
            if price is not None:
                return NodePrices(**{series: price}), origin
        return NO_PRICE, None

    @cached_property
    def _history(self) -> dict[Key, DayFigures]:
        self.looked_back = True
        last = self.first - timedelta(days=1)
        return figures.standing(first=self.first - LOOK_BACK, last=last, series=figures.READINGS)

    def _day(self, point: MeteringPoint, day: date) -> "_PointDay":
        key = (point.id, day)
        if key not in self._days:
            self._days[key] = _PointDay(point, day, self._figures if day >= self.first else self._history)
        return self._days[key]

    def _measured(self, point: MeteringPoint, day: date, period: int) -> Reading | None:
        known = self._day(point, day)
        for series, serial in known.serials.items():
            if period in known.totals[series]:
                return Reading(known.totals[series][period], ORIGINS[series], serial)
        return None

    def _average(self, point: MeteringPoint, day: date, period: int) -> Reading | None:
        """Similar periods are the same hour and weekday of the last four weeks. No average feeds another."""
        days = [day - timedelta(weeks=weeks) for weeks in range(AVERAGE_WEEKS, 0, -1)]
        found = {
            earlier: reading.mwh for earlier in days if (reading := self._measured(point, earlier, period))
        }
        if not found:
            return None
        mean = (sum(found.values(), Decimal(0)) / len(found)).quantize(KWH, ROUND_HALF_UP)
        return Reading(mean, Origin.AVERAGE, ", ".join(f"{earlier:%d/%m}" for earlier in found))

    def _predispatch_price(self, point: MeteringPoint, day: date, period: int) -> Decimal | None:
        if day not in self._predispatch:
            return None
        if day not in self._day_prices:
            self._day_prices[day] = hourly_prices.read(self._predispatch[day])
        return self._day_prices[day].price(point.node, period)


class _PointDay:
    """One point's figures on one day, by series and period, added up once."""

    def __init__(self, point: MeteringPoint, day: date, standing: Mapping[Key, DayFigures]) -> None:
        rows = {series: standing.get(Key.of(point, series, day)) for series in Series}
        self.sent: dict[str, Mapping[int, Sequence[Interval]]] = {
            series: row.hours if row else {} for series, row in rows.items()
        }
        self.totals: dict[str, dict[int, Decimal]] = {series: {} for series in rows}
        self.duplicates: set[tuple[str, int]] = set()
        for series, hours in self.sent.items():
            for period, sent in hours.items():
                if (total := intervals.total(sent)) is not None:
                    self.totals[series][period] = total
                elif intervals.has_duplicate(sent):
                    self.duplicates.add((series, period))
        placed = {series: meters.in_place(point, series, day) for series in figures.READINGS}
        # Of the meters whose readings count on this day, main first.
        self.serials = {
            series: meter.serial
            for series, meter in placed.items()
            if meter and meters.is_believed(meter, day)
        }
