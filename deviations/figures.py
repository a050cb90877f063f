"""Storing schedules, readings and prices, and correcting them (Anexo E, 4 and 5)."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext_noop

from deviations import deadlines, intervals, meters, parties, revisions
from deviations.columns import MAX_MWH, MAX_PRICE
from deviations.intervals import Interval
from deviations.models import ConciliatedDay, DayFigures, MeteringPoint, Series, Submission
from market import audit, clock, documents
from market.access import require
from market.errors import RuleError
from market.models import User
from market.wording import message, translated
from tables.messages import Message

READINGS = (Series.MAIN, Series.BACKUP)
PRICES = (Series.EX_POST, Series.EX_ANTE, Series.NATIONAL)
# An operator provides its national prices (7.3); the regional ones are the EOR's.
OPERATOR_SERIES = (Series.SCHEDULE, *READINGS, Series.NATIONAL)
DAYS_AHEAD = 7


class Key(NamedTuple):
    day: date
    area: str
    place: str
    series: str

    @classmethod
    def of(cls, point: MeteringPoint, series: str, day: date) -> "Key":
        return cls(day, point.area_id, point.node if series in PRICES else point.line, series)


class Entry(NamedTuple):
    """What was sent for one series in one period. Intervals that overlap are a duplicate, and hold it."""

    point: MeteringPoint
    series: str
    day: date
    period: int
    intervals: Sequence[Interval]


@dataclass
class Receipt:
    """Counts of hourly figures."""

    added: int = 0
    corrected: int = 0
    duplicated: int = 0
    incomplete: int = 0


Refusals = Sequence[tuple[Entry, Message]]


def standing(*, first: date, last: date, series: Iterable[str] = Series.values) -> dict[Key, DayFigures]:
    rows = DayFigures.objects.filter(day__range=(first, last), series__in=series)
    return {Key(row.day, row.area_id, row.place, row.series): row for row in rows}


def series_for(actor: User) -> Sequence[Series]:
    return tuple(Series) if actor.is_eor else OPERATOR_SERIES


def correct(
    *, actor: User, point: MeteringPoint, day: date, period: int, values: Mapping[str, Decimal], reason: str
) -> Receipt:
    """Set the whole-hour value of some series of one period."""
    for series, value in values.items():
        limit = MAX_PRICE if series in PRICES else MAX_MWH
        if not value.is_finite() or abs(value) > limit:
            text = gettext_noop("Give a number from -%(limit)s to %(limit)s.")
            raise RuleError({series: translated(message(text, limit=f"{limit:,}"))})
    entries = [
        Entry(point, series, day, period, [intervals.whole_hour(value)]) for series, value in values.items()
    ]
    return submit(actor=actor, entries=entries, reason=reason)


def _as_rule_error(refusals: Refusals) -> Exception:
    return RuleError(list(dict.fromkeys(translated(cause) for _, cause in refusals)))


@transaction.atomic
def submit(
    *,
    actor: User,
    entries: Sequence[Entry],
    reason: str = "",
    file: tuple[str, bytes] | None = None,
    error: Callable[[Refusals], Exception] = _as_rule_error,
) -> Receipt:
    """Store all of the entries, or none. Sending what already stands changes nothing."""
    require(actor, *parties.SENDERS)
    if not entries:
        raise RuleError(translated(message(gettext_noop("No figure was given."))))
    turn = revisions.take_turn()
    days = [entry.day for entry in entries]
    held = standing(first=min(days), last=max(days), series={entry.series for entry in entries})
    rules = _Rules(actor, first=min(days), last=max(days))
    receipt, refusals = Receipt(), []
    changed: dict[Key, dict[int, list[Interval]]] = {}
    first_correction = None
    for entry in entries:
        key = Key.of(entry.point, entry.series, entry.day)
        hours = held[key].hours if key in held else {}
        old = hours.get(entry.period, [])
        new = intervals.merged(old, entry.intervals)
        is_correction = new != old and intervals.total(old) is not None
        if cause := rules.bar_sending(entry) or (new != old and rules.bar_changing(entry, is_correction)):
            refusals.append((entry, cause))
        elif new != old:
            changed.setdefault(key, dict(hours))[entry.period] = new
            receipt.corrected += is_correction
            receipt.added += not is_correction
            if intervals.has_duplicate(new):
                receipt.duplicated += 1
            elif intervals.total(new) is None:
                receipt.incomplete += 1
            first_correction = first_correction or (entry if is_correction else None)
    if first_correction and not reason.strip():
        refusals.append(
            (first_correction, message(gettext_noop("This changes a figure already sent. Give the reason.")))
        )
    if refusals:
        raise error(refusals)
    if changed:
        submission = Submission.objects.create(
            sent_by=actor,
            sent_at=clock.now(),
            reason=reason.strip(),
            file=documents.store(name=file[0], content=file[1]) if file else None,
        )
        DayFigures.objects.bulk_create(
            _next_version(key, hours, held.get(key), submission) for key, hours in changed.items()
        )
        revisions.note_change(turn=turn, first_day=min(changed).day, last_day=max(changed).day)
        text = gettext_noop(
            "Deviation figures from %(first)s to %(last)s: %(added)s new, %(corrected)s corrected."
        )
        summary = message(
            text,
            first=min(changed).day,
            last=max(changed).day,
            added=receipt.added,
            corrected=receipt.corrected,
        )
        audit.record(actor=actor, action="deviations.figures_sent", subject=submission, summary=summary)
    return receipt


def _next_version(
    key: Key, hours: Mapping[int, Sequence[Interval]], previous: DayFigures | None, submission: Submission
) -> DayFigures:
    return DayFigures(
        day=key.day,
        area_id=key.area,
        place=key.place,
        series=key.series,
        version=previous.version + 1 if previous else 1,
        content={
            period: [[start, length, f"{value:f}"] for start, length, value in sent]
            for period, sent in hours.items()
        },
        submission=submission,
    )


class _Rules:
    """Why an entry cannot be taken, if it cannot."""

    def __init__(self, actor: User, *, first: date, last: date) -> None:
        now = clock.now()
        self.actor, self.this_hour = actor, (now.date(), now.hour)
        self.earliest = deadlines.earliest_correction(now.date())
        self.latest = now.date() + timedelta(days=DAYS_AHEAD)
        self.known: dict[tuple[int, str, date], Message | None] = {}
        old_days = ConciliatedDay.objects.filter(day__range=(first, last), day__lt=self.earliest)
        published = old_days.filter(conciliation__statement__isnull=False)
        # A period that was once published can be held later, by a duplicate or a change in the register.
        last_held = dict(old_days.order_by("conciliation_id").values_list("day", "held_periods"))
        self.published = {
            (day, period)
            for day, held in published.values_list("day", "held_periods")
            for period in range(24)
            if period not in held and period not in last_held[day]
        }

    def bar_sending(self, entry: Entry) -> Message | None:
        if not 0 <= entry.period <= 23:
            return message(gettext_noop("A period is an hour from 0 to 23."))
        if entry.series in READINGS and (entry.day, entry.period) >= self.this_hour:
            return message(gettext_noop("This period has not ended, so it has no reading yet."))
        key = (entry.point.pk, entry.series, entry.day)
        if key not in self.known:
            self.known[key] = self._bar_day(entry.point, entry.series, entry.day)
        return self.known[key]

    def bar_changing(self, entry: Entry, is_correction: bool) -> Message | None:
        """5.1.1. A gap may be filled at any age, or its period would be held for ever."""
        if entry.series in PRICES or entry.day >= self.earliest:
            return None
        if is_correction or (entry.day, entry.period) in self.published:
            text = gettext_noop("Corrections go back two months, to %(day)s (Anexo E, 5.1.1).")
            return message(text, day=self.earliest)
        return None

    def _bar_day(self, point: MeteringPoint, series: str, day: date) -> Message | None:
        if not parties.acts_for(self.actor, point.area_id):
            return message(gettext_noop("You may send figures for your own area only."))
        if series not in series_for(self.actor):
            return message(gettext_noop("Ex-post and ex-ante prices are the EOR's to send."))
        if day > self.latest:
            return message(gettext_noop("Figures are taken up to %(day)s. Check the date."), day=self.latest)
        if series not in PRICES and not point.is_in_service(day):
            return message(
                gettext_noop("Tie line %(line)s is not in service on %(day)s."), line=point.line, day=day
            )
        if series in READINGS and meters.in_place(point, series, day) is None:
            text = gettext_noop(
                "The register has no such meter on line %(line)s on %(day)s. Ask the EOR to add it."
            )
            return message(text, line=point.line, day=day)
        return None
