"""Settling a month on a worker. A change in its inputs gives a reversing entry and a new version."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import partial

import numpy as np
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import audit, clock, documents, jobs
from market.access import require
from market.calendar import month_key
from market.errors import RuleError
from market.hashing import content_hash
from market.models import Role, User
from market.notifications import notify
from market.wording import message, translated
from settlement import ledger
from settlement.models import LineIncome, OperatingRun, OperatingStatement, RightRent, SettledDay
from settlement.operation import books, hours, inputs, statements, turns
from settlement.operation.energy import HeldUpError
from settlement.operation.hours import DayResult
from settlement.operation.inputs import MonthInputs
from settlement.operation.owners import Owner
from settlement.operation.statements import dollars
from solver.contract_reduction import NOT_REDUCED
from tables.hourly import PLACES

JOB = "operating_month.settle"
MAX_OBSTACLES_KEPT = 100
AMOUNTS = ("cvt", "rent", "ivdt")


def is_up_to_date(statement: OperatingStatement | None, now: MonthInputs) -> bool:
    if statement is None:
        return False
    owners = [Owner(*owner) for owner in statement.owners]
    return content_hash(now.to_json(owners)) == statement.inputs.sha256


@transaction.atomic
def start_run(*, actor: User, month: date) -> OperatingRun:
    require(actor, Role.APPROVER)
    month = month.replace(day=1)
    turns.take()
    last = OperatingRun.objects.filter(month=month).last()
    if last and last.job and last.job.is_pending:
        raise RuleError(_("This month is being settled right now."))
    now = inputs.gather(month)
    if gaps := list(now.gaps()):
        raise RuleError([translated(gap) for gap in gaps])
    if is_up_to_date(statements.in_force(month), now):
        raise RuleError(_("This month is settled, and nothing has changed since."))
    run = OperatingRun.objects.create(month=month, started_by=actor, started_at=clock.now())
    run.job = jobs.enqueue(kind=JOB, subject_id=run.pk, steps=2 * len(now.predispatches))
    run.save()
    summary = message(gettext_noop("The settlement of %(month)s was started."), month=month_key(month))
    audit.record(actor=actor, action="operating_month.started", subject=run, summary=summary)
    return run


@jobs.handler(JOB)
def work_out(run_id: int, progress: jobs.Progress) -> Callable[[], None]:
    run = OperatingRun.objects.get(pk=run_id)
    used = inputs.gather(run.month)
    try:
        days = hours.work_out(used, progress)
    except HeldUpError as error:
        kept = [obstacle.to_json() for obstacle in error.obstacles[:MAX_OBSTACLES_KEPT]]
        OperatingRun.objects.filter(pk=run.pk).update(obstacles=kept)
        text = gettext_noop("The month was not settled. Things to mend: %(count)s.")
        raise jobs.JobError(message(text, count=len(error.obstacles))) from error
    return partial(_save, run, used, days, [(day.rights.to_bytes(), day.lines.to_bytes()) for day in days])


def _save(
    run: OperatingRun, used: MonthInputs, days: Sequence[DayResult], packed: Sequence[tuple[bytes, bytes]]
) -> None:
    ledger.lock()
    turns.take()
    owners = sorted({owner for day in days for owner in day.owners})
    if inputs.gather(run.month).to_json(owners) != used.to_json(owners):
        raise jobs.JobError(message(gettext_noop("The month's data changed meanwhile. Settle it again.")))
    last = statements.in_force(run.month)
    if is_up_to_date(last, used):
        return
    version = last.version + 1 if last else 1
    totals = [[int(day.lines[name].sum()) for name in AMOUNTS] for day in days]
    statement = OperatingStatement.objects.create(
        month=run.month,
        version=version,
        run=run,
        inputs=documents.store_json(
            name=f"inputs-{month_key(run.month)}-v{version}.json", content=used.to_json(owners)
        ),
        owners=owners,
        settled_at=clock.now(),
        **_amounts(np.sum(totals, axis=0)),
    )
    SettledDay.objects.bulk_create(
        SettledDay(
            statement=statement,
            day=day.day,
            predispatch=used.predispatches[day.day],
            network=used.networks[day.day],
            rights=documents.store(name=f"rents-{day.day}-v{version}.npz", content=rights),
            lines=documents.store(name=f"incomes-{day.day}-v{version}.npz", content=lines),
            limits=day.limits,
            **_amounts(cents),
        )
        for day, cents, (rights, lines) in zip(days, totals, packed, strict=True)
    )
    RightRent.objects.bulk_create(_rents(statement, used, days))
    LineIncome.objects.bulk_create(_incomes(statement, days), batch_size=2000)
    books.post(actor=run.started_by, statement=statement)
    _announce(run.started_by, statement, last)


def _amounts(cents: Sequence[int]) -> dict[str, Decimal]:
    return {f"{name}_usd": dollars(amount) for name, amount in zip(AMOUNTS, cents, strict=True)}


def _rents(statement: OperatingStatement, used: MonthInputs, days: Sequence[DayResult]) -> list[RightRent]:
    def whole_month(column: str) -> np.ndarray:
        return np.concatenate([day.rights[column] for day in days])

    rent, energy = whole_month("rent").sum(axis=0), whole_month("energy").sum(axis=0)
    reduced = (whole_month("cause") != NOT_REDUCED).sum(axis=0)
    return [
        RightRent(
            statement=statement,
            right=row.right,
            agent=row.right.agent,
            mwh=Decimal(int(energy[position])).scaleb(-PLACES),
            reduced_hours=int(reduced[position]),
            rent_usd=dollars(rent[position]),
        )
        for position, row in enumerate(used.rights)
    ]


def _incomes(statement: OperatingStatement, days: Sequence[DayResult]) -> list[LineIncome]:
    totals: defaultdict[tuple[str, int], np.ndarray] = defaultdict(lambda: np.zeros(len(AMOUNTS), np.int64))
    for day in days:
        sums = np.array([day.lines[name].sum(axis=0) for name in AMOUNTS]).T
        for line, agent, cents in zip(day.lines.keys, day.lines["agent"][0].tolist(), sums, strict=True):
            totals[line, agent] += cents
    return [
        LineIncome(statement=statement, line=line, agent_id=agent, **_amounts(totals[line, agent].tolist()))
        for line, agent in sorted(totals)
    ]


def _announce(actor: User, statement: OperatingStatement, last: OperatingStatement | None) -> None:
    values = {"month": month_key(statement.month), "version": statement.version}
    subject = message(gettext_noop("Operating month %(month)s is settled (version %(version)s)"), **values)
    body = gettext_noop("Congestion rent and transmission income can be opened down to the hour.")
    agents = {total.agent.pk for one in (statement, last) if one for total in statements.agent_totals(one)}
    url = statement.get_absolute_url()
    notify(users=User.objects.filter(agent__in=agents), subject=subject, body=message(body), url=url)
    if statement.is_net_charge:
        warning = gettext_noop("In %(month)s the rights' rent exceeded the CVT: the net CVT is a charge")
        regulators = User.objects.filter(role=Role.REGULATOR)
        notify(users=regulators, subject=message(warning, **values), body=message(body), url=url)
    details = {"inputs_sha256": statement.inputs.sha256}
    audit.record(
        actor=actor, action="operating_month.settled", subject=statement, summary=subject, details=details
    )
