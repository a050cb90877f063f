from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from deviations import deadlines, meters, outages, parties
from deviations.forms.metering import MeterForm, ReviewForm, ServiceForm, TieLinesForm
from deviations.models import Meter, MeteringPoint
from market import clock
from market.access import SignedInRequest, allow
from market.calendar import Calendar
from market.models import STAFF
from market.views.acts import form_page, posted


@allow(*parties.READERS)
def index(request: SignedInRequest) -> HttpResponse:
    today = clock.today()
    points = list(parties.points_for(request.user).prefetch_related("meters__reviews"))
    out = outages.ongoing(points)
    rows = [
        (
            point,
            [_state(meters.in_place(point, function, today), today) for function in Meter.Function],
            out.get(point),
        )
        for point in points
    ]
    missing = sorted({point.line for point in meters.unregistered_ends(today)}) if request.user.is_eor else []
    return render(
        request, "deviations/meters.html", {"title": _("Meter register"), "rows": rows, "missing": missing}
    )


@allow(*parties.READERS)
def detail(request: SignedInRequest, pk: int) -> HttpResponse:
    points = (
        parties.points_for(request.user)
        .select_related("area", "neighbour")
        .prefetch_related("meters__reviews")
    )
    point, today = get_object_or_404(points, pk=pk), clock.today()
    states = [
        {**_state(meter, today), "is_in_place": meter == meters.in_place(point, meter.function, today)}
        for meter in sorted(point.meters.all(), key=lambda meter: meter.installed_on, reverse=True)
    ]
    since = deadlines.earliest_correction(today)
    context = {
        "title": str(point),
        "point": point,
        "states": states,
        "since": since,
        "outages": outages.at_point(point, since=since, calendar=Calendar.load()),
    }
    return render(request, "deviations/point.html", context)


@allow(*STAFF)
def register_tie_lines(request: SignedInRequest) -> HttpResponse:
    back = reverse("deviations:meters")

    def act(data: dict[str, Any]) -> str:
        meters.register_tie_lines(actor=request.user, **data)
        return back

    context = {
        "title": _("Add the network's tie lines"),
        "lead": _(
            "Each end becomes a metering point. From this day, every period needs its schedule and reading."
        ),
        "submit": _("Add the network's tie lines"),
        "back": back,
    }
    form = TieLinesForm(**posted(request), initial={"first_day": clock.today()})
    return form_page(request, form=form, act=act, done=_("The register was updated."), context=context)


@allow(*STAFF)
def set_service(request: SignedInRequest, pk: int) -> HttpResponse:
    point = get_object_or_404(MeteringPoint, pk=pk)

    def act(data: dict[str, Any]) -> str:
        meters.set_service(actor=request.user, point=point, **data)
        return point.get_absolute_url()

    form = ServiceForm(**posted(request), initial={"first_day": point.first_day, "last_day": point.last_day})
    context = _context(point, _("Days of service"), _("They apply to both ends of the line."))
    return form_page(request, form=form, act=act, done=_("The register was updated."), context=context)


@allow(*STAFF)
def install(request: SignedInRequest, pk: int) -> HttpResponse:
    point = get_object_or_404(MeteringPoint, pk=pk)

    def act(data: dict[str, Any]) -> str:
        meters.install(actor=request.user, point=point, **data)
        return point.get_absolute_url()

    context = _context(
        point,
        _("Register a meter"),
        _("From its installation, it replaces the meter with the same function."),
    )
    return form_page(
        request,
        form=MeterForm(**posted(request)),
        act=act,
        done=_("The register was updated."),
        context=context,
    )


@allow(*STAFF)
def record_review(request: SignedInRequest, pk: int) -> HttpResponse:
    meter = get_object_or_404(Meter, pk=pk)

    def act(data: dict[str, Any]) -> str:
        meters.record_review(actor=request.user, meter=meter, **data)
        return meter.point.get_absolute_url()

    form = ReviewForm(**posted(request), initial={"reviewed_on": clock.today()})
    context = _context(meter.point, _("Record a review"), f"{meter.get_function_display()} {meter.serial}.")
    return form_page(request, form=form, act=act, done=_("The register was updated."), context=context)


def _context(point: MeteringPoint, title: str, lead: str) -> dict[str, str]:
    return {"title": title, "lead": f"{point}. {lead}", "submit": _("Save"), "back": point.get_absolute_url()}


def _state(meter: Meter | None, today: date) -> dict[str, Any]:
    if meter is None:
        return {}
    due = meters.review_due(meter)
    return {
        "meter": meter,
        "due": due,
        "is_overdue": due < today,
        "is_believed": meters.is_believed(meter, today),
    }
