"""Maintenance requests: the list, the SOLMANT form, and the decisions on a request."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from market import clock, maintenance, maintenance_outages, networks
from market.access import SignedInRequest, allow
from market.forms import NumberField, ReasonField
from market.models import STAFF, Area, MaintenanceRequest, User
from market.views.acts import form_page, posted
from market.views.listing import Column, Listing

COLUMNS = (
    Column("code", "SOLMANT"),
    Column("line", _("Line")),
    Column("area", _("Area"), "area__name"),
    Column("starts_at", _("Start")),
    Column("ends_at", _("End")),
    Column(
        "disconnects",
        _("Kind"),
        value=lambda work: _("With disconnection") if work.disconnects else _("Without disconnection"),
    ),
    Column("status", _("Status"), value=lambda work: work.get_status_display()),
)


class MomentInput(forms.DateTimeInput):
    input_type = "datetime-local"


class MomentField(forms.DateTimeField):
    widget = MomentInput

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        if value and not 2000 <= value.year <= 2099:
            raise forms.ValidationError(_("Give a year from 2000 to 2099."))


class EitherField(forms.TypedChoiceField):
    """One of the form's pairs of tick boxes."""

    def __init__(self, *, label: Any, yes: Any, no: Any, initial: str) -> None:
        choices = [("yes", yes), ("no", no)]
        super().__init__(
            label=label, choices=choices, coerce="yes".__eq__, initial=initial, widget=forms.RadioSelect
        )


class RequestForm(forms.Form):
    """The boxes of Anexo C that the applicant fills in."""

    area = forms.ModelChoiceField(Area.objects.all(), label=_("On behalf of the operator of"))
    line = forms.CharField(
        label=_("Line"),
        max_length=200,
        widget=forms.TextInput({"list": "lines", "autocomplete": "off"}),
        help_text=_("Type its code or the name of a substation, and pick it from the list."),
    )
    equipment = forms.CharField(
        label=_("Equipment"),
        max_length=200,
        required=False,
        help_text=_("If the work is on a part, such as a breaker."),
    )
    place = forms.CharField(label=_("Place"), max_length=200)
    disconnects = EitherField(
        label=_("Disconnection"), yes=_("With disconnection"), no=_("Without disconnection"), initial="yes"
    )
    is_programmed = EitherField(
        label=_("Programming"), yes=_("Programmed"), no=_("Not programmed"), initial="yes"
    )
    is_daily = EitherField(
        label=_("Work period"), yes=_("Daily, between the same hours"), no=_("Continuous"), initial="no"
    )
    starts_at = MomentField(label=_("Start"), help_text=_("Official time"))
    ends_at = MomentField(label=_("End"), help_text=_("Official time"))
    restoration_hours = NumberField(
        label=_("Time to restore"),
        unit="h",
        max_digits=6,
        decimal_places=2,
        help_text=_("How long it would take to put the equipment back in service if it were needed."),
    )
    description = ReasonField(label=_("Work to be done"))
    urgency = ReasonField(
        label=_("Reason for the urgency"),
        required=False,
        help_text=_("Needed if the work is not programmed."),
    )
    switching = ReasonField(label=_("Switching operations"), required=False)
    remarks = ReasonField(label=_("Remarks"), required=False)
    applicant = forms.CharField(label=_("Applicant's name"), max_length=150)
    company = forms.CharField(label=_("Company"), max_length=200)

    def __init__(self, user: User, **kwargs: Any) -> None:
        super().__init__(initial={} if user.is_eor else {"applicant": user.name}, **kwargs)
        if not user.is_eor:
            del self.fields["area"]


class FilterForm(forms.Form):
    q = forms.CharField(
        label=_("Number, line or substation"), required=False, max_length=100, widget=forms.SearchInput
    )
    status = forms.ChoiceField(
        label=_("Status"), required=False, choices=[("", _("All")), *MaintenanceRequest.Status.choices]
    )
    area = forms.ModelChoiceField(Area.objects.all(), label=_("Area"), required=False, empty_label=_("All"))


class ConditionsForm(forms.Form):
    conditions = ReasonField(label=_("Conditions for carrying out the work"), required=False)


class ReasonForm(forms.Form):
    reason = ReasonField(label=_("Reason"))


@allow(*maintenance.READERS)
def requests(request: SignedInRequest) -> HttpResponseBase:
    found, form = maintenance.visible_to(request.user), FilterForm(request.GET)
    form.is_valid()
    for word in form.cleaned_data.get("q", "").split():
        found = found.filter(Q(code__icontains=word) | Q(line__icontains=word) | Q(line_ends__icontains=word))
    if status := form.cleaned_data.get("status"):
        found = found.filter(status=status)
    if area := form.cleaned_data.get("area"):
        found = found.filter(Q(area=area) | Q(neighbour=area))
    listing = Listing(request, found, COLUMNS, name=gettext("Maintenance"))
    return listing.response(
        "market/maintenance.html", {"form": form, "may_file": request.user.role in maintenance.FILERS}
    )


@allow(*maintenance.FILERS)
def file(request: SignedInRequest) -> HttpResponse:
    def act(data: dict[str, Any]) -> str:
        work = maintenance.Work(
            **{name: value for name, value in data.items() if name not in ("area", "line")}
        )
        filed = maintenance.file(actor=request.user, area=data.get("area"), line=data["line"], work=work)
        return filed.get_absolute_url()

    return form_page(
        request,
        form=RequestForm(request.user, **posted(request)),
        act=act,
        done=gettext("The request was filed."),
        template="market/maintenance_form.html",
        context={
            "title": _("Request maintenance (SOLMANT)"),
            "submit": _("File the request"),
            "back": reverse("market:maintenance"),
            "lines": _lines_offered(request.user),
        },
    )


@allow(*maintenance.READERS)
def detail(request: SignedInRequest, code: str) -> HttpResponse:
    item = _found(request, code)
    context = {
        "item": item,
        "months": maintenance_outages.by_month(item) if item.disconnects else (),
        "others": maintenance.overlapping(reader=request.user, request=item)[:20],
        "may_decide": request.user.is_eor and item.status == MaintenanceRequest.Status.FILED,
        "may_cancel": maintenance.acts_for_applicant(request.user, item)
        and maintenance.can_be_cancelled(item),
    }
    return render(request, "market/maintenance_request.html", context)


@allow(*STAFF)
def approve(request: SignedInRequest, code: str) -> HttpResponse:
    return _decision(
        request,
        _found(request, code),
        maintenance.approve,
        ConditionsForm,
        submit=gettext("Approve the request"),
        done=gettext("The request was approved."),
        warning=gettext(
            "The operators are told at once. An approved disconnection is offered to the next call."
        ),
    )


@allow(*STAFF)
def refuse(request: SignedInRequest, code: str) -> HttpResponse:
    return _decision(
        request,
        _found(request, code),
        maintenance.refuse,
        ReasonForm,
        submit=gettext("Refuse the request"),
        done=gettext("The request was refused."),
        warning=gettext("This cannot be undone. The operators are told the reason."),
    )


@allow(*maintenance.FILERS)
def cancel(request: SignedInRequest, code: str) -> HttpResponse:
    item = _found(request, code)
    if not maintenance.acts_for_applicant(request.user, item):
        raise PermissionDenied
    return _decision(
        request,
        item,
        maintenance.cancel,
        ReasonForm,
        submit=gettext("Cancel the request"),
        done=gettext("The request was cancelled."),
        warning=gettext(
            "This cannot be undone. A call that is already published keeps the outage until it is amended."
        ),
    )


def _found(request: SignedInRequest, code: str) -> MaintenanceRequest:
    return get_object_or_404(maintenance.visible_to(request.user), code=code)


def _decision(
    request: SignedInRequest,
    item: MaintenanceRequest,
    rule: Callable[..., MaintenanceRequest],
    form: type[forms.Form],
    *,
    submit: str,
    done: str,
    warning: str,
) -> HttpResponse:
    return form_page(
        request,
        form=form(**posted(request)),
        act=lambda data: rule(actor=request.user, request=item, **data).get_absolute_url(),
        done=done,
        template="market/maintenance_decision.html",
        context={
            "title": submit,
            "submit": submit,
            "warning": warning,
            "back": item.get_absolute_url(),
            "item": item,
        },
    )


def _lines_offered(user: User) -> list[tuple[str, str]]:
    """The lines in force that the user may ask for, tie lines first."""
    if (version := networks.in_force(clock.today())) is None:
        return []
    content = networks.content(version)
    lines = [line for line in content.lines if user.is_eor or user.area_id in content.areas_of(line)]
    lines.sort(key=lambda line: -len(content.areas_of(line)))
    return [(line.line, content.ends_in_words(line)) for line in lines]
