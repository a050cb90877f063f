"""Taking in a file of operating records, and finding those that stand."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from itertools import islice

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_noop

from deviations import parties, revisions
from deviations.criteria import breaches, limits, shedding, sheets
from deviations.models import Breach, CriteriaDay, RecordKind, Submission
from market import audit, clock, documents
from market.access import require
from market.models import User
from market.wording import message
from tables import Problem, TableError

# Saving many more would keep the database's other writers waiting.
MAX_BREACHES = 10_000


@dataclass(frozen=True)
class Receipt:
    """What the file holds, whether or not it had been sent before."""

    first_day: date
    last_day: date
    records: int
    changed_days: int
    breaches: int
    differing_stages: int


def versions_for(reader: User) -> QuerySet[CriteriaDay]:
    return CriteriaDay.objects.filter(area__in=parties.areas_for(reader))


def standing_for(reader: User) -> QuerySet[CriteriaDay]:
    later = CriteriaDay.objects.filter(
        day=OuterRef("day"), area=OuterRef("area"), kind=OuterRef("kind"), version__gt=OuterRef("version")
    )
    return versions_for(reader).filter(~Exists(later))


def breaches_for(reader: User) -> QuerySet[Breach]:
    standing = Breach.objects.filter(source__in=standing_for(reader))
    return standing.select_related("source").defer("source__records")


def schemes_in_force(*, reader: User, day: date) -> dict[str, CriteriaDay]:
    """By area. A scheme holds from its date until the next one's."""
    schemes = standing_for(reader).filter(kind=RecordKind.SHEDDING, day__lte=day)
    return {scheme.area_id: scheme for scheme in schemes}


def upload(*, actor: User, kind: str, file: tuple[str, bytes], reason: str = "") -> Receipt:
    """Each area's day in the file replaces the one that stands. A wrong row raises `TableError`."""
    require(actor, *parties.READERS)
    problems: list[Problem] = []
    rows = sheets.read(actor=actor, kind=kind, file=file, problems=problems)
    sent = {}
    for area, day in sorted(rows):
        records = [sheets.as_record(row) for row in rows[area, day]]
        sent[area, day] = CriteriaDay(
            area_id=area,
            kind=kind,
            day=day,
            records=records,
            record_count=len(records),
            emergency_count=sum(map(limits.in_emergency, records)),
        )
    every = (breach for new in sent.values() for breach in breaches.find(new))
    found = [] if problems else list(islice(every, MAX_BREACHES + 1))
    if len(found) > MAX_BREACHES:
        text = gettext_noop(
            "The file gives more than %(limit)s breaches. Check its units, or send fewer days."
        )
        problems.append(Problem(file[0], None, None, None, message(text, limit=f"{MAX_BREACHES:,}")))

    with transaction.atomic():
        revisions.take_turn()
        standing = standing_for(actor).filter(kind=kind, day__in={day for _area, day in sent})
        held = {(old.area_id, old.day): old for old in standing}
        changed = {
            key: new for key, new in sent.items() if key not in held or held[key].records != new.records
        }
        # A refused row would count as left out.
        for key in changed.keys() & held.keys() if not (problems or reason.strip()) else ():
            if lost := len(_distinct(held[key].records) - _distinct(sent[key].records)):
                text = gettext_noop(
                    "The file replaces %(day)s for %(area)s, and changes or leaves out records already sent "
                    "(%(count)s). Send the whole day, or give the reason."
                )
                problems.append(
                    rows[key][0].problem("date", message(text, day=key[1], area=key[0], count=lost))
                )
        if problems:
            raise TableError(problems)
        schemes = sent.values() if kind == RecordKind.SHEDDING else ()
        receipt = Receipt(
            first_day=min(day for _area, day in sent),
            last_day=max(day for _area, day in sent),
            records=sum(new.record_count for new in sent.values()),
            changed_days=len(changed),
            breaches=len(found),
            differing_stages=sum(shedding.count_differing(scheme.records) for scheme in schemes),
        )
        if changed:
            submission = Submission.objects.create(
                sent_by=actor,
                sent_at=clock.now(),
                reason=reason.strip(),
                file=documents.store(name=file[0], content=file[1]),
            )
            for key, new in changed.items():
                new.version, new.submission = held[key].version + 1 if key in held else 1, submission
            CriteriaDay.objects.bulk_create(changed.values())
            Breach.objects.bulk_create(breach for breach in found if breach.source.pk)
            _record_in_trail(actor, submission, kind, receipt)
    return receipt


def _distinct(records: Iterable[limits.Record]) -> set[frozenset[tuple[str, object]]]:
    return {frozenset(record.items()) for record in records}


def _record_in_trail(actor: User, submission: Submission, kind: str, receipt: Receipt) -> None:
    summary = message(
        gettext_noop("2002 rules: operating records from %(first)s to %(last)s were sent (%(count)s)."),
        first=receipt.first_day,
        last=receipt.last_day,
        count=receipt.records,
    )
    audit.record(
        actor=actor,
        action="criteria.records_sent",
        subject=submission,
        summary=summary,
        details={"kind": kind},
    )
