from datetime import date, timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count, Max, QuerySet, Sum
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from deviations import parties
from deviations.criteria import charts, records, shedding, sheets
from deviations.criteria.links import Links
from deviations.forms.metering import UploadForm
from deviations.models import Breach, CriteriaDay, RecordKind
from deviations.rules_2002 import rule_set
from market import clock
from market.access import SignedInRequest, allow
from market.forms import DateField, errors_shown_on
from market.views.acts import posted
from market.views.listing import Column, Listing

MOST_DAYS = 92
UPLOADS = {
    "voltage": gettext_lazy("Upload voltages"),
    "frequency": gettext_lazy("Upload frequencies"),
    "reserve": gettext_lazy("Upload reserves"),
    "shedding": gettext_lazy("Upload a load-shedding scheme"),
}


class SpanForm(forms.Form):
    first = DateField(label=gettext_lazy("First day"))
    last = DateField(label=gettext_lazy("Last day"))

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and not 0 <= (last - first).days < MOST_DAYS:
            self.add_error("last", _("Choose from 1 to %(most)s days.") % {"most": MOST_DAYS})


@allow(*parties.READERS)
def index(request: SignedInRequest) -> HttpResponseBase:
    reader, standing = request.user, records.standing_for(request.user)
    latest = standing.filter(kind__in=charts.MEASURED).aggregate(day=Max("day"))["day"] or clock.today()
    week = {"first": latest - timedelta(days=6), "last": latest}
    form = SpanForm(request.GET if "first" in request.GET else None, initial=week)
    span = form.cleaned_data if form.is_valid() else week
    days = standing.filter(day__range=(span["first"], span["last"]))
    found = records.breaches_for(reader).filter(source__day__range=(span["first"], span["last"]))
    schemes = records.schemes_in_force(reader=reader, day=span["last"])
    areas = [
        {
            "area": area,
            "kinds": _tally(days.filter(area=area), found.filter(source__area=area)),
            "days": days.filter(area=area).dates("day", "day"),
            "scheme": schemes.get(area.code),
            "differing": area.code in schemes and shedding.count_differing(schemes[area.code].records),
        }
        for area in parties.areas_for(reader)
    ]
    chart, by_day = charts.by_day(found, **span)
    context = {"title": _("Operating criteria"), "form": form, "uploads": UPLOADS, "areas": areas}
    context |= {"chart": chart, "by_day": by_day, "kinds": charts.MEASURED, **span}
    return _with_breaches(request, found, "deviations/criteria/index.html", context)


@allow(*parties.READERS)
def day_detail(request: SignedInRequest, area: str, day: date) -> HttpResponseBase:
    reader = request.user
    own = get_object_or_404(parties.areas_for(reader), code=area)
    scheme = records.schemes_in_force(reader=reader, day=day).get(area)
    versions = records.versions_for(reader).filter(area=own, day=day).defer("records")
    context = {
        "title": f"{own}, {date_format(day)}",
        "day": day,
        "profiles": list(charts.profiles(records.standing_for(reader).filter(area=own, day=day))),
        "scheme": scheme,
        "stages": shedding.compare(scheme.records) if scheme else [],
        "versions": versions.select_related("submission__sent_by", "submission__file").order_by("-pk"),
    }
    found = records.breaches_for(reader).filter(source__area=own, source__day=day)
    return _with_breaches(request, found, "deviations/criteria/day.html", context)


@allow(*parties.READERS)
def upload(request: SignedInRequest, kind: str) -> HttpResponse:
    if kind not in UPLOADS:
        raise Http404
    form, back = UploadForm(**posted(request)), reverse("criteria:index")
    if form.is_bound and form.is_valid():
        with errors_shown_on(form):
            file: Any = form.source()
            receipt = records.upload(
                actor=request.user, kind=kind, file=file, reason=form.cleaned_data["reason"]
            )
            done = (
                _("The scheme was checked. Stages that differ from Anexo A: %(differing_stages)s.")
                if kind == RecordKind.SHEDDING
                else _("Records checked: %(records)s. Breaches: %(breaches)s.")
            )
            messages.success(request, done % vars(receipt))
            first = max(receipt.first_day, receipt.last_day - timedelta(days=MOST_DAYS - 1))
            return redirect(f"{back}?first={first}&last={receipt.last_day}")
    context = {"title": UPLOADS[kind], "submit": UPLOADS[kind], "form": form, "kind": kind, "back": back}
    return render(request, "deviations/criteria/upload.html", context)


@allow(*parties.READERS)
def blank_form(request: SignedInRequest, kind: str) -> FileResponse:
    if kind not in UPLOADS:
        raise Http404
    return sheets.blank_form(reader=request.user, kind=kind)


def _tally(days: QuerySet[CriteriaDay], found: QuerySet[Breach]) -> list[dict[str, Any]]:
    sent = days.order_by().values("kind").annotate(sent=Sum("record_count"), emergency=Sum("emergency_count"))
    by_kind = {row["kind"]: row for row in sent}
    breached = dict(found.order_by().values_list("source__kind").annotate(Count("pk")))
    return [{**by_kind.get(kind, {}), "breaches": breached.get(kind, 0)} for kind in charts.MEASURED]


def _with_breaches(
    request: SignedInRequest, found: QuerySet[Breach], template: str, context: dict[str, Any]
) -> HttpResponseBase:
    links = Links(request.user)
    columns = [
        Column("first_at", _("First record")),
        Column("last_at", _("Last record"), is_shown=False),
        Column("area", _("Area"), "source__area_id"),
        Column("criterion", _("Criterion"), value=lambda breach: breach.get_criterion_display()),
        Column("node", _("Node"), is_shown=False),
        Column("record_count", _("Records"), is_number=True),
        Column("worst", _("Worst value"), is_number=True, sorts=False),
        Column("limit", _("Limit"), is_number=True, sorts=False),
        Column("unit", _("Unit"), sorts=False, is_shown=False),
        Column("in_emergency", _("In an emergency"), is_shown=False),
        Column("is_past_emergency_band", _("Past the emergency band"), is_shown=False),
        Column("disturbance", _("Disturbance"), sorts=False, value=lambda b: " ".join(map(str, links.of(b)))),
    ]
    listing = Listing(request, found, columns, name=f"{_('Breaches')} {rule_set.CODE}")
    if exported := listing.export():
        return exported
    context |= listing.context()
    return render(request, template, {**context, "rows": [(b, links.of(b)) for b in context["page"]]})
