"""Importing the predispatch on a worker, all or nothing."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from functools import partial
from typing import NoReturn

import numpy as np
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import audit, clock, documents, hourly_prices, jobs, networks
from market.access import require
from market.errors import RuleError
from market.models import STAFF, User
from market.wording import message
from settlement.models import Predispatch, PredispatchImport
from settlement.operation import contracts, import_notices, predispatch, turns
from settlement.operation.predispatch import Revision, some_of, spans
from tables import Problem, TableError
from tables.hourly import Hourly
from tables.limits import MAX_FILE_BYTES, MEGABYTE
from tables.messages import Message
from tables.predispatch import CONTRACTS, FLOWS, read_predispatch
from tables.predispatch.reader import Fault
from tables.sources import Upload

JOB = "predispatch.import"
MAX_FILES = 100
MAX_PROBLEMS_KEPT = 500
FIRST_YEAR = 2000  # as in the forms and the routes


@transaction.atomic
def start_import(*, actor: User, files: Sequence[Upload], is_redispatch: bool = False) -> PredispatchImport:
    require(actor, *STAFF)
    if not 0 < len(files) <= MAX_FILES or sum(len(content) for _name, content in files) > MAX_FILE_BYTES:
        raise RuleError({"files": size_refusal()})
    upload = PredispatchImport.objects.create(
        is_redispatch=is_redispatch, uploaded_by=actor, uploaded_at=clock.now()
    )
    upload.files.set([documents.store(name=name, content=content) for name, content in files])
    upload.job = jobs.enqueue(kind=JOB, subject_id=upload.pk)
    upload.save()
    summary = message(gettext_noop("Predispatch files were uploaded: %(names)s."), names=some_of(dict(files)))
    audit.record(actor=actor, action="predispatch.uploaded", subject=upload, summary=summary)
    return upload


def size_refusal() -> str:
    text = _("Send from 1 to %(files)s files, of %(limit)s MB in all. Pack large ones in a ZIP.")
    return text % {"files": MAX_FILES, "limit": MAX_FILE_BYTES // MEGABYTE}


@jobs.handler(JOB)
def read_files(upload_id: int, progress: jobs.Progress) -> Callable[[], None]:
    upload = PredispatchImport.objects.get(pk=upload_id)
    files = [(file.name, documents.read(file)) for file in upload.files.order_by("pk")]
    sheets = 0

    def on_sheet() -> None:
        nonlocal sheets
        sheets += 1
        # How many sheets a ZIP holds is not known until the last is read.
        progress(sheets, max(len(files), sheets) + 1)

    try:
        days = read_predispatch(files, check=_faults, on_sheet=on_sheet)
    except TableError as error:
        _refuse(upload, error.problems)
    held, revisions = predispatch.in_force(days), []
    for done, day in enumerate(list(days), start=1):
        revisions.append(Revision.of(day, held.get(day), days.pop(day), is_redispatch=upload.is_redispatch))
        progress(sheets + done, sheets + done + len(days))
    if refusals := [text for revision in revisions for text in _refusals(revision, upload.is_redispatch)]:
        _refuse(upload, [Problem(None, None, None, None, text) for text in refusals])
    notices = list(import_notices.of(revisions))
    changed = [
        revision for revision in revisions if revision.changed_periods.any() or revision.changes_limits
    ]
    packed = [(revision.after.flows.to_bytes(), revision.after.contracts.to_bytes()) for revision in changed]
    return partial(_save, upload, changed, packed, notices)


def _faults(day: date, table: str, rows: Hourly, is_eor: bool) -> Iterator[Fault]:
    def once_each(codes: set[str], text: str) -> Iterator[Fault]:
        present = rows.present
        for code in sorted(codes):
            if (periods := np.flatnonzero(present[:, rows.index[code]])).size:
                yield int(periods[0]), code, message(text, code=code, day=day)

    if table == FLOWS.name and (version := networks.in_force(day)):
        unknown = rows.index.keys() - networks.content(version).line_by_id.keys()
        yield from once_each(
            unknown, gettext_noop("Line %(code)s is not in the network in force on %(day)s.")
        )
    if table == CONTRACTS.name:
        backing = contracts.backing_mw(day)
        yield from contracts.energy_faults(rows, backing)
        if not is_eor:
            text = gettext_noop("No firm contract %(code)s is registered for %(day)s. Register it first.")
            yield from once_each(rows.index.keys() - backing.keys(), text)


def _refusals(revision: Revision, is_redispatch: bool) -> Iterator[Message]:
    day, flows = revision.day, revision.after.flows
    if day > clock.today() + timedelta(days=1):
        yield message(gettext_noop("%(day)s: a predispatch is made one day ahead, no more."), day=day)
    if day.year < FIRST_YEAR:
        text = gettext_noop("%(day)s: days before %(year)s are not taken. Check the date.")
        yield message(text, day=day, year=FIRST_YEAR)
    if flows.keys and networks.in_force(day) is None:
        yield message(gettext_noop("%(day)s: no network is in force. Accept one first."), day=day)
    if revision.superseded_periods.any() and not is_redispatch:
        text = gettext_noop(
            "%(day)s: periods %(periods)s are held with other figures. To supersede them, mark the import "
            "as a redispatch."
        )
        yield message(text, day=day, periods=spans(revision.superseded_periods))
    gaps = flows.periods[:, None] & ~flows.present
    if gaps.any():
        text = gettext_noop(
            "%(day)s: lines %(lines)s have flows in some periods, but lack some of %(periods)s. Give every "
            "line in every period, and mark those that are out of service."
        )
        lines = some_of(flows.keys[position] for position in np.flatnonzero(gaps.any(axis=0)))
        yield message(text, day=day, lines=lines, periods=spans(np.unique(gaps.nonzero()[0]).tolist()))


def _refuse(upload: PredispatchImport, problems: Sequence[Problem]) -> NoReturn:
    kept = [problem.to_json() for problem in problems[:MAX_PROBLEMS_KEPT]]
    PredispatchImport.objects.filter(pk=upload.pk).update(problems=kept)
    raise jobs.JobError(
        message(gettext_noop("Nothing was saved. Problems found: %(count)s."), count=len(problems))
    )


def _save(
    upload: PredispatchImport,
    revisions: Sequence[Revision],
    packed: Sequence[tuple[bytes, bytes]],
    notices: Sequence[Message],
) -> None:
    turns.take()
    held = predispatch.in_force([revision.day for revision in revisions])
    if any(held.get(revision.day) != revision.last for revision in revisions):
        text = gettext_noop("Another import changed these days meanwhile. Nothing was saved: import again.")
        raise jobs.JobError(message(text))
    upload.notices = [text.to_json() for text in notices]
    upload.save(update_fields=["notices"])
    repriced = {
        revision.day: revision.after.prices for revision in revisions if revision.changes["prices"].any()
    }
    prices = hourly_prices.store(actor=None, days=repriced)
    for revision, (flows, energies) in zip(revisions, packed, strict=True):
        day, last, after = revision.day, revision.last, revision.after
        version = last.version + 1 if last else 1
        Predispatch.objects.create(
            day=day,
            version=version,
            source=upload,
            prices=prices.get(day, last.prices if last else None),
            flows=documents.store(name=f"flows-{day}-v{version}.npz", content=flows),
            contracts=documents.store(name=f"contracts-{day}-v{version}.npz", content=energies),
            transfer_limits=revision.transfer_limits,
            changed_periods=np.flatnonzero(revision.changed_periods).tolist(),
            price_hours=int(after.prices.periods.sum()),
            flow_hours=int(after.flows.periods.sum()),
            node_count=len(after.prices.keys),
            line_count=len(after.flows.keys),
            contract_count=len(after.contracts.keys),
        )
    if revisions:
        text = gettext_noop("The predispatch of %(first)s to %(last)s was imported.")
        audit.record(
            actor=upload.uploaded_by,
            action="predispatch.imported",
            subject=upload,
            summary=message(text, first=revisions[0].day, last=revisions[-1].day),
            details={str(revision.day): spans(revision.changed_periods) for revision in revisions},
        )
