from functools import partial
from typing import Any

from django.conf import settings
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language, pgettext
from django.utils.translation import gettext as _

from deviations import disturbances, faults, parties, report_sheets
from deviations.criteria.links import breaches_during
from deviations.forms.disturbances import ClassificationForm, FinalReportForm, NoticeForm, ObservationsForm
from deviations.models import Disturbance, Report
from market import clock, documents
from market.access import SignedInRequest, allow
from market.calendar import Calendar
from market.models import STAFF, Document
from market.views.acts import form_page, page_of, posted
from market.views.listing import Column, Listing
from tables import schema, template


@allow(*parties.READERS)
def index(request: SignedInRequest) -> HttpResponseBase:
    visible = parties.disturbances_for(request.user).prefetch_related("reports", "classifications__areas")
    report_due = partial(disturbances.report_due, calendar=Calendar.load())
    columns = (
        Column("code", _("Disturbance")),
        Column("title", _("Title"), is_shown=False),
        Column("occurred_at", _("Date")),
        Column("area_id", _("Area")),
        Column(
            "report",
            _("Final report"),
            value=lambda row: report_due(row) or pgettext("report", "Filed"),
            sorts=False,
        ),
        Column("classification", _("Classification"), value=_classification_in_words, sorts=False),
    )
    listing = Listing(
        request, visible, columns, name=_("Disturbances"), search=("code", "title", "area__code")
    )
    if export := listing.export():
        return export
    context = listing.context()
    context |= {
        "title": listing.name,
        "rows": [(disturbance, report_due(disturbance)) for disturbance in context["page"]],
        "today": clock.today(),
        "may_send": request.user.role in parties.SENDERS,
    }
    return render(request, "deviations/disturbances.html", context)


def _classification_in_words(disturbance: Disturbance) -> str:
    if (latest := next(iter(disturbance.classifications.all()), None)) is None:
        return _("Not classified yet")
    roles = (
        (_("%(area)s responsible") if named.is_responsible else _("%(area)s affected"))
        % {"area": named.area_id}
        for named in latest.areas.all()
    )
    return ", ".join(roles) or _("Settled as normal")


@allow(*parties.READERS)
def detail(request: SignedInRequest, code: str) -> HttpResponse:
    disturbance = _visible(request, code)
    reports = disturbance.reports.select_related("filed_by").prefetch_related("attachments").order_by("-pk")
    context = {
        "disturbance": disturbance,
        "reports": [_shown(report) for report in reports]
        if parties.may_read_reports(request.user, disturbance)
        else [],
        "classifications": disturbance.classifications.select_related("decided_by").prefetch_related("areas"),
        "due": disturbances.report_due(disturbance, Calendar.load()),
        "today": clock.today(),
        "may_send": parties.acts_for(request.user, disturbance.area_id),
        "breaches": page_of(request, breaches_during(reader=request.user, disturbance=disturbance)),
    }
    return render(request, "deviations/disturbance.html", context)


@allow(*parties.SENDERS)
def file_notice(request: SignedInRequest) -> HttpResponse:
    def act(data: dict[str, Any]) -> str:
        facts = {name: data[name] for name in ("area", "title", "occurred_at", "attachments")}
        return disturbances.file_notice(actor=request.user, sections=data, **facts).get_absolute_url()

    context = {
        "title": _("Report a disturbance"),
        "lead": _("The first notice of Anexo B. Fill in every point; where nothing is known yet, say so."),
        "warning": _("A filed report cannot be changed."),
        "submit": _("File the notice"),
        "back": reverse("deviations:disturbances"),
    }
    form = NoticeForm(areas=parties.areas_for(request.user), **posted(request))
    return form_page(request, form=form, act=act, done=_("The report was filed."), context=context)


@allow(*parties.SENDERS)
def file_final_report(request: SignedInRequest, code: str) -> HttpResponse:
    disturbance = _visible(request, code)
    parties.require_acting_for(request.user, disturbance.area_id)
    form = FinalReportForm(**posted(request), initial=disturbance.reports.latest("pk").sections)

    def act(data: dict[str, Any]) -> str:
        tables: Any = form.source()
        disturbances.file_final_report(
            actor=request.user,
            disturbance=disturbance,
            sections=data,
            tables=tables,
            is_provisional=data["is_provisional"],
            attachments=data["attachments"],
        )
        return disturbance.get_absolute_url()

    context = {
        "title": _("Final report on %(code)s") % {"code": code},
        "lead": _(
            "The last report's text is filled in. Point out what has changed since the first notice (B4)."
        ),
        "templates": {_("Download the template of the tables"): reverse("deviations:report_template")},
        "warning": _("A filed report cannot be changed."),
        "submit": _("File the final report"),
        "back": disturbance.get_absolute_url(),
    }
    return form_page(
        request,
        form=form,
        act=act,
        done=_("The report was filed."),
        template="market/import.html",
        context=context,
    )


@allow(*parties.SENDERS)
def blank_tables(request: SignedInRequest) -> FileResponse:
    content = template(report_sheets.TABLES, get_language() or settings.LANGUAGE_CODE, translate=_)
    return documents.attachment(name="anexo-b.xlsx", content=content, content_type=documents.XLSX)


@allow(*STAFF)
def classify(request: SignedInRequest, code: str) -> HttpResponse:
    disturbance = _visible(request, code)

    def act(data: dict[str, Any]) -> str:
        faults.classify(actor=request.user, disturbance=disturbance, **data)
        return disturbance.get_absolute_url()

    context = {
        "title": _("Classify disturbance %(code)s") % {"code": code},
        "lead": _(
            "For a serious fault, name the responsible and the affected areas. If it is not serious, or "
            "cannot be attributed to an area, name none: its periods are then settled as normal (6.2)."
        ),
        "submit": _("Classify"),
        "back": disturbance.get_absolute_url(),
    }
    form = ClassificationForm(**posted(request), initial=_classification_so_far(disturbance))
    return form_page(request, form=form, act=act, done=_("The disturbance was classified."), context=context)


@allow(*STAFF)
def publish(request: SignedInRequest, code: str) -> HttpResponse:
    disturbance = _visible(request, code)

    def act(data: dict[str, Any]) -> str:
        disturbances.publish(actor=request.user, disturbance=disturbance, **data)
        return disturbance.get_absolute_url()

    context = {
        "title": _("Publish the reports on disturbance %(code)s") % {"code": code},
        "warning": _("Every national operator will be able to read them. This cannot be undone."),
        "submit": _("Publish the reports"),
        "back": disturbance.get_absolute_url(),
    }
    form = ObservationsForm(**posted(request))
    return form_page(request, form=form, act=act, done=_("The reports were published."), context=context)


@allow(*parties.READERS)
def attachment(request: SignedInRequest, code: str, pk: int) -> FileResponse:
    disturbance = _visible(request, code)
    if not parties.may_read_reports(request.user, disturbance):
        raise Http404
    attached = Document.objects.filter(pk__in=disturbance.reports.values("attachments"))
    return documents.download(get_object_or_404(attached, pk=pk))


def _visible(request: SignedInRequest, code: str) -> Disturbance:
    return get_object_or_404(parties.disturbances_for(request.user), code=code)


def _classification_so_far(disturbance: Disturbance) -> dict[str, Any]:
    standing = disturbance.classifications.first()
    if standing is None:
        began = timezone.localtime(disturbance.occurred_at)
        return {
            "first_day": began.date(),
            "first_period": began.hour,
            "last_day": began.date(),
            "last_period": began.hour,
        }
    return {
        **{
            name: getattr(standing, name) for name in ("first_day", "first_period", "last_day", "last_period")
        },
        "responsible": [named.area_id for named in standing.areas.filter(is_responsible=True)],
        "affected": [named.area_id for named in standing.areas.filter(is_responsible=False)],
        "replaces": standing.version,
    }


def _shown(report: Report) -> dict[str, Any]:
    tables = []
    for table in report_sheets.TABLES:
        rows = report.tables.get(table.name, [])
        used = [column for column in table.columns if any(row[column.name] is not None for row in rows)]
        if rows:
            header = [(report_sheets.LABELS[column.name], column.type.is_numeric) for column in used]
            body = [
                [(_worded(column, row[column.name]), column.type.is_numeric) for column in used]
                for row in rows
            ]
            tables.append((report_sheets.LABELS[table.name], header, body))
    return {
        "report": report,
        "is_late": report.due_on is not None and clock.day_of(report.filed_at) > report.due_on,
        "sections": [
            (label, report.sections[name])
            for name, label in disturbances.FINAL_SECTIONS.items()
            if name in report.sections
        ],
        "tables": tables,
    }


def _worded(column: schema.Column, value: Any) -> Any:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return report_sheets.CAUSES[value] if column.name == "cause" else "" if value is None else value
