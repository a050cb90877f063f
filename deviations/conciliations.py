"""Conciliating a day or a month on a worker."""

from collections.abc import Callable
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from deviations import parties, periods, revisions
from deviations.evidence import LOOK_BACK, Evidence
from deviations.faults import Faults
from deviations.models import ConciliatedDay, Conciliation, MeteringPoint
from deviations.periods import Record
from market import audit, clock, documents, jobs
from market.access import require
from market.calendar import add_months, month_key
from market.errors import RuleError
from market.hashing import content_hash
from market.models import STAFF, Job, User
from market.notifications import notify
from market.wording import message

JOB = "deviations.conciliate"


def start_day(*, actor: User, day: date) -> Conciliation:
    return _start(actor, f"DES-{day}", day, day)


def start_month(*, actor: User, month: date) -> Conciliation:
    return _start(
        actor, f"DES-{month_key(month)}", month.replace(day=1), add_months(month, 1) - timedelta(days=1)
    )


def start_again(*, actor: User, conciliation: Conciliation) -> Conciliation:
    return _start(actor, conciliation.code, conciliation.first_day, conciliation.last_day)


def periods_of(day: ConciliatedDay) -> list[Record]:
    return documents.read_json(day.detail)


@transaction.atomic
def _start(actor: User, code: str, first: date, last: date) -> Conciliation:
    require(actor, *STAFF)
    if last >= clock.today():
        raise RuleError(_("A day or a month is conciliated once it has ended."))
    if not MeteringPoint.objects.filter(
        Q(last_day=None) | Q(last_day__gte=first), first_day__lte=last
    ).exists():
        raise RuleError(_("The meter register has no tie line in service on those days."))
    revisions.take_turn()
    if Conciliation.objects.filter(
        code=code, job__status__in=(Job.Status.QUEUED, Job.Status.RUNNING)
    ).exists():
        raise RuleError(_("%(code)s is already being calculated.") % {"code": code})
    conciliation = Conciliation.objects.create(
        code=code,
        first_day=first,
        last_day=last,
        depends_from=first,
        started_by=actor,
        started_at=clock.now(),
    )
    conciliation.job = jobs.enqueue(kind=JOB, subject_id=conciliation.pk, steps=(last - first).days + 1)
    conciliation.save(update_fields=["job"])
    summary = message(gettext_noop("The conciliation %(code)s was started."), code=code)
    audit.record(actor=actor, action="deviations.conciliation_started", subject=conciliation, summary=summary)
    return conciliation


@jobs.handler(JOB)
def conciliate(conciliation_id: int, progress: jobs.Progress) -> Callable[[], None]:
    conciliation = Conciliation.objects.get(pk=conciliation_id)
    first, last = conciliation.first_day, conciliation.last_day
    # Taken first: a figure that arrives while the rest is read then marks the result as outdated.
    conciliation.revision, conciliation.price_day_id = revisions.latest()
    evidence, faults = Evidence(first=first, last=last), Faults(first=first, last=last)
    days, settled = periods.days_from(first, last), {}
    for done, day in enumerate(days, start=1):
        settled[day] = periods.settle_day(evidence, faults, day)
        progress(done, len(days))
    conciliation.depends_from = first - LOOK_BACK if evidence.looked_back else first
    return lambda: _save(conciliation, settled)


def _save(conciliation: Conciliation, settled: dict[date, list[Record]]) -> None:
    days = ConciliatedDay.objects.bulk_create(
        ConciliatedDay(
            conciliation=conciliation,
            day=day,
            totals=periods.added_up((area["area"], area) for record in records for area in record["areas"]),
            held_periods=[record["period"] for record in records if record["holds"]],
            fault_periods=[record["period"] for record in records if record["faults"]],
            detail=documents.store_json(name=f"deviations-{day}.json", content=records),
        )
        for day, records in settled.items()
    )
    conciliation.totals = periods.added_up(row for day in days for row in day.totals.items())
    conciliation.held_count = sum(len(day.held_periods) for day in days)
    conciliation.held_areas = sorted(
        {hold["area"] for records in settled.values() for record in records for hold in record["holds"]}
    )
    conciliation.sha256 = content_hash([day.detail.sha256 for day in days])
    conciliation.finished_at = clock.now()
    conciliation.save()
    notify(
        users=parties.operators_of(*conciliation.held_areas),
        subject=message(
            gettext_noop("%(code)s has periods held for your area's figures"), code=conciliation.code
        ),
        body=message(
            gettext_noop("A figure is missing or was sent twice. Each period waits until it is mended.")
        ),
        url=f"{reverse('deviations:holds')}?month={month_key(conciliation.first_day)}",
    )
