"""Loading a past week, recomputing it on a worker, and sharing it with the national operators."""

from collections.abc import Callable
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from deviations import parties
from deviations.models import RecomputedWeek
from deviations.rules_2002 import records, rule_set
from deviations.rules_2002.week_reader import read_week
from market import audit, clock, documents, jobs
from market.access import require
from market.errors import RuleError
from market.models import OVERSIGHT, Document, User
from market.notifications import notify
from market.numbering import next_number
from market.wording import message
from solver import ClearingError

JOB = "deviations.recompute_2002_week"


def weeks_for(reader: User) -> QuerySet[RecomputedWeek]:
    require(reader, *parties.READERS)
    weeks = RecomputedWeek.objects.select_related("job", "file", "result", "started_by")
    return weeks if reader.has_oversight else weeks.exclude(shared_at=None)


def load(*, actor: User, file: tuple[str, bytes]) -> RecomputedWeek:
    """Raises `TableError`, and then keeps nothing. A week that is loaded again gets its next version."""
    require(actor, *OVERSIGHT)
    week = read_week(file)
    with transaction.atomic():
        return _start(actor, week.starts_on, documents.store(name=file[0], content=file[1]), len(week.hours))


@transaction.atomic
def recompute(*, actor: User, week: RecomputedWeek) -> RecomputedWeek:
    """The next version, from the same file."""
    require(actor, *OVERSIGHT)
    assert week.job is not None
    if week.job.is_pending:
        raise RuleError(_("%(code)s is already being calculated.") % {"code": week})
    return _start(actor, week.starts_on, week.file, week.job.steps_total)


@transaction.atomic
def share(*, actor: User, week: RecomputedWeek) -> RecomputedWeek:
    require(actor, *OVERSIGHT)
    week = RecomputedWeek.objects.select_for_update().get(pk=week.pk)
    if week.result is None:
        raise RuleError(_("The calculation has not finished."))
    if week.shared_at:
        raise RuleError(_("The national operators already have this version."))
    week.shared_at = clock.now()
    week.save(update_fields=["shared_at"])
    summary = message(gettext_noop("2002 rules: %(code)s was shared with the national operators."), code=week)
    notify(
        users=parties.operators_of(*week.totals),
        subject=summary,
        body=message(
            gettext_noop("Your area's statement is in the portal. Nothing in it is charged or paid.")
        ),
        url=week.get_absolute_url(),
    )
    details = {"sha256": week.result.sha256}
    audit.record(actor=actor, action="rules_2002.week_shared", subject=week, summary=summary, details=details)
    return week


def _start(actor: User, starts_on: date, file: Document, periods: int) -> RecomputedWeek:
    week = RecomputedWeek.objects.create(
        starts_on=starts_on,
        version=next_number(f"{rule_set.CODE}-{starts_on:%Y%m%d}"),
        file=file,
        started_by=actor,
        started_at=clock.now(),
    )
    week.job = jobs.enqueue(kind=JOB, subject_id=week.pk, steps=periods)
    week.save(update_fields=["job"])
    summary = message(gettext_noop("2002 rules: the calculation of %(code)s was started."), code=week)
    details = {"file_sha256": file.sha256}
    audit.record(
        actor=actor, action="rules_2002.week_started", subject=week, summary=summary, details=details
    )
    return week


@jobs.handler(JOB)
def calculate(week_id: int, progress: jobs.Progress) -> Callable[[], None]:
    week = RecomputedWeek.objects.get(pk=week_id)
    hours, periods = read_week((week.file.name, documents.read(week.file))).hours, []
    for (day, period), hour in hours.items():
        try:
            periods.append(records.record_of(day, period, hour))
        except ClearingError as error:
            text = gettext_noop("%(day)s, period %(period)s: %(cause)s")
            raise jobs.JobError(message(text, day=day, period=period, cause=error.message)) from error
        progress(len(periods), len(hours))
    week.totals = records.totals_of(periods)

    def save() -> None:
        content = {"rule_set": rule_set.CODE, "periods": periods}
        week.result = documents.store_json(name=f"{week}.json", content=content)
        week.finished_at = clock.now()
        week.save(update_fields=["totals", "result", "finished_at"])
        summary = message(gettext_noop("2002 rules: %(code)s was calculated."), code=week)
        details = {"sha256": week.result.sha256}
        audit.record(
            actor=None, action="rules_2002.week_calculated", subject=week, summary=summary, details=details
        )

    return save
