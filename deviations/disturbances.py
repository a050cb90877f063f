"""Reporting a disturbance: the first notice, the final report and its publication (Anexo B)."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from deviations import deadlines, parties, report_sheets, revisions
from deviations.models import Disturbance, Report
from market import audit, clock, documents
from market.access import require
from market.calendar import Calendar
from market.errors import RuleError
from market.models import STAFF, Area, Role, User
from market.notifications import notify
from market.numbering import next_number
from market.validation import check_fields
from market.wording import message

MAX_SECTION_LENGTH = 20_000
# B2 to B10, in order.
FINAL_SECTIONS = {
    "summary": gettext_lazy("Summary of the event, conclusions and actions"),
    "before": gettext_lazy("Configuration before the fault"),
    "events": gettext_lazy("Events in chronological order"),
    "after": gettext_lazy("Configuration after the fault"),
    "restoration": gettext_lazy("Switching to restore service"),
    "protections": gettext_lazy("Analysis of the protections"),
    "unserved": gettext_lazy("Energy not supplied"),
    "measures": gettext_lazy("Measures taken"),
    "conclusions": gettext_lazy("Conclusions, and actions taken or to be taken"),
}
NOTICE_SECTIONS = {
    name: label
    for name, label in FINAL_SECTIONS.items()
    if name not in ("summary", "protections", "conclusions")
}


def report_due(disturbance: Disturbance, calendar: Calendar) -> date | None:
    """The last day for the report that is still owed, if one is. Prefetch `reports` to ask often."""
    filed = {report.kind: report for report in disturbance.reports.all()}
    if Report.Kind.FINAL in filed:
        return None
    if provisional := filed.get(Report.Kind.PROVISIONAL):
        return deadlines.definitive_report(clock.day_of(provisional.filed_at), calendar)
    return deadlines.final_report(clock.day_of(disturbance.occurred_at), calendar)


@transaction.atomic
def file_notice(
    *,
    actor: User,
    area: Area,
    title: str,
    occurred_at: datetime,
    sections: Mapping[str, str],
    attachments: Sequence[UploadedFile] = (),
) -> Disturbance:
    parties.require_acting_for(actor, area.code)
    if occurred_at > clock.now():
        raise RuleError({"occurred_at": _("This moment has not come yet.")})
    disturbance = Disturbance(area=area, title=title.strip(), occurred_at=occurred_at)
    check_fields(disturbance, exclude=["code"])
    revisions.take_turn()
    if twin := Disturbance.objects.filter(
        area=area, title=disturbance.title, occurred_at=occurred_at
    ).first():
        raise RuleError(_("This disturbance is already reported, as %(code)s.") % {"code": twin.code})
    year = clock.day_of(occurred_at).year
    disturbance.code = f"PER-{year}-{next_number(f'disturbances {year}'):03}"
    disturbance.save()
    _file(actor, disturbance, Report.Kind.NOTICE, _complete(sections, NOTICE_SECTIONS), attachments)
    return disturbance


@transaction.atomic
def file_final_report(
    *,
    actor: User,
    disturbance: Disturbance,
    sections: Mapping[str, str],
    tables: tuple[str, bytes],
    is_provisional: bool = False,
    attachments: Sequence[UploadedFile] = (),
) -> Report:
    """A late report is taken, and shown as late."""
    parties.require_acting_for(actor, disturbance.area_id)
    complete, rows = _complete(sections, FINAL_SECTIONS), report_sheets.read(tables)
    revisions.take_turn()
    disturbance = Disturbance.objects.get(pk=disturbance.pk)
    due_on = report_due(disturbance, Calendar.load())
    if due_on is None:
        raise RuleError(_("The final report has already been filed."))
    kind = Report.Kind.PROVISIONAL if is_provisional else Report.Kind.FINAL
    if disturbance.reports.filter(kind=kind).exists():
        raise RuleError(
            {"is_provisional": _("A provisional report is already filed. This one must be definitive.")}
        )
    return _file(actor, disturbance, kind, complete, attachments, tables=rows, due_on=due_on)


@transaction.atomic
def publish(*, actor: User, disturbance: Disturbance, observations: str = "") -> None:
    """Open the reports to every national operator, with the EOR's observations."""
    require(actor, *STAFF)
    revisions.take_turn()
    if not disturbance.reports.filter(kind=Report.Kind.FINAL).exists():
        raise RuleError(_("The final report has not been filed."))
    unpublished = Disturbance.objects.filter(pk=disturbance.pk, published_at=None)
    if not unpublished.update(published_at=clock.now(), observations=observations.strip()):
        raise RuleError(_("Someone has already published these reports."))
    summary = message(
        gettext_noop("The reports on disturbance %(code)s were published."), code=disturbance.code
    )
    notify(
        users=User.objects.filter(role=Role.OPERATOR),
        subject=summary,
        body=message("%(title)s", title=disturbance.title),
        url=disturbance.get_absolute_url(),
    )
    audit.record(actor=actor, action="disturbance.published", subject=disturbance, summary=summary)


def _complete(sections: Mapping[str, str], wanted: Mapping[str, object]) -> dict[str, str]:
    """Note 1 of each model: every point must appear, if only to say that nothing is known."""
    texts = {name: sections.get(name, "").strip() for name in wanted}
    if empty := [name for name, text in texts.items() if not text]:
        raise RuleError(dict.fromkeys(empty, _("Fill this in, or say that there is no information.")))
    if long := [name for name, text in texts.items() if len(text) > MAX_SECTION_LENGTH]:
        raise RuleError(dict.fromkeys(long, _("This is too long. Attach the detail as a PDF.")))
    return texts


def _file(
    actor: User,
    disturbance: Disturbance,
    kind: Report.Kind,
    sections: Mapping[str, str],
    attachments: Sequence[UploadedFile],
    **fields: Any,
) -> Report:
    report = Report.objects.create(
        disturbance=disturbance, kind=kind, sections=sections, filed_by=actor, filed_at=clock.now(), **fields
    )
    report.attachments.set([documents.store_scan(upload) for upload in attachments])
    summary = message(gettext_noop("A report on disturbance %(code)s was filed."), code=disturbance.code)
    notify(
        users=User.objects.filter(role__in=STAFF),
        subject=summary,
        body=message("%(area)s: %(title)s", area=disturbance.area, title=disturbance.title),
        url=disturbance.get_absolute_url(),
    )
    audit.record(actor=actor, action=f"disturbance.{kind}_filed", subject=disturbance, summary=summary)
    return report
