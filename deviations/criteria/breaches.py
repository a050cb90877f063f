"""Joining the records that are past a limit into breaches."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from django.utils import timezone

from deviations.criteria import limits
from deviations.criteria.limits import Measure
from deviations.models import Breach, CriteriaDay

# Records may be hourly. Across a longer silence nothing is known.
LONGEST_GAP = timedelta(hours=1)


def series_of(source: CriteriaDay) -> dict[tuple[str, str], list[Measure]]:
    """By criterion and node, in order of time."""
    series: dict[tuple[str, str], list[Measure]] = defaultdict(list)
    for measure in limits.measure(kind=source.kind, area=source.area_id, records=source.records):
        series[measure.criterion, measure.node].append(measure)
    return series


def find(source: CriteriaDay) -> Iterator[Breach]:
    for measures in series_of(source).values():
        for run in _runs(source.day, measures):
            worst = min(run, key=lambda measure: measure.margin)
            yield Breach(
                source=source,
                criterion=worst.criterion,
                node=worst.node,
                first_at=_moment(source.day, run[0]),
                last_at=_moment(source.day, run[-1]),
                record_count=len(run),
                worst=shown(worst),
                limit=worst.limit,
                in_emergency=worst.in_emergency,
                is_past_emergency_band=worst.is_past_emergency_band,
            )


def shown(measure: Measure) -> Decimal:
    """To three decimals, rounded outwards, so that a breach never looks as if it were on its limit."""
    is_low = measure.limit == measure.band.low
    return measure.value.quantize(Decimal("0.001"), ROUND_FLOOR if is_low else ROUND_CEILING)


def _runs(day: date, measures: Sequence[Measure]) -> Iterator[list[Measure]]:
    run: list[Measure] = []
    for measure in measures:
        is_out = measure.margin < 0
        if run and not (
            is_out
            and measure.limit == run[-1].limit
            and _moment(day, measure) - _moment(day, run[-1]) <= LONGEST_GAP
        ):
            yield run
            run = []
        if is_out:
            run.append(measure)
    if run:
        yield run


def _moment(day: date, measure: Measure) -> datetime:
    return datetime.combine(day, measure.time, timezone.get_default_timezone())
