from datetime import date
from typing import Any

from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from market import capacities, capacity_files, clock
from market.access import SignedInRequest, allow, public
from market.calendar import add_months, month_key
from market.forms import MonthField, NumberField
from market.models import STAFF, Area, Capacity
from market.views.acts import form_page, outcome_shown, posted
from market.views.spreadsheets import ImportForm, import_page, workbook


class CapacityForm(forms.Form):
    area = forms.ModelChoiceField(Area.objects.all(), label=gettext_lazy("Area"))
    kind = forms.ChoiceField(label=gettext_lazy("Kind"), choices=Capacity.Kind.choices)
    direction = forms.ChoiceField(
        label=gettext_lazy("Direction"),
        choices=[("", "---------"), *Capacity.Direction.choices],
        required=False,
        help_text=gettext_lazy(capacity_files.DIRECTION_HELP),
    )
    to_area = forms.ModelChoiceField(
        Area.objects.all(),
        label=gettext_lazy("Destination area"),
        required=False,
        help_text=gettext_lazy(capacity_files.DESTINATION_HELP),
    )
    month = MonthField(
        label=gettext_lazy("Month"), required=False, help_text=gettext_lazy(capacity_files.MONTH_HELP)
    )
    maximum_mw = NumberField(label=gettext_lazy("Maximum demand"), unit="MW", decimal_places=3)
    medium_mw = NumberField(label=gettext_lazy("Medium demand"), unit="MW", decimal_places=3)
    minimum_mw = NumberField(label=gettext_lazy("Minimum demand"), unit="MW", decimal_places=3)


class MonthForm(forms.Form):
    month = MonthField(label=gettext_lazy("Month"), required=False)


def _address(month: date | None) -> str:
    return reverse("market:capacities", query={"month": month_key(month)} if month else None)


@public
def capacity_list(request: HttpRequest) -> HttpResponse:
    this_month, asked = clock.today().replace(day=1), MonthForm(request.GET)
    month = (asked.is_valid() and asked.cleaned_data["month"]) or add_months(this_month, 1)
    rows = list(capacities.rows_for([month]))
    limits = capacities.limits_in(month, rows)
    context = {
        "title": _("Capacities"),
        "month": month,
        "form": MonthForm(initial={"month": month}) if asked.is_valid() else asked,
        "months": Capacity.objects.filter(month__gte=this_month).dates("month", "month"),
        "rows": [(row, limits.get(row)) for row in rows],
    }
    return render(request, "market/capacities/list.html", context)


@allow(*STAFF)
def save(request: SignedInRequest, pk: int | None = None) -> HttpResponse:
    capacity = None if pk is None else get_object_or_404(Capacity, pk=pk)

    def act(data: dict[str, Any]) -> str:
        return _address(capacities.save_capacity(actor=request.user, capacity=capacity, **data).month)

    return form_page(
        request,
        form=CapacityForm(**posted(request), initial=forms.model_to_dict(capacity) if capacity else None),
        act=act,
        done=_("The capacity was saved."),
        context={
            "title": _("Edit a capacity") if capacity else _("Add a capacity"),
            "lead": _("A published call keeps the limits that it was published with."),
            "submit": _("Save"),
            "back": _address(capacity.month if capacity else None),
        },
    )


@allow(*STAFF)
@require_POST
def remove(request: SignedInRequest, pk: int) -> HttpResponse:
    capacity = get_object_or_404(Capacity, pk=pk)
    with outcome_shown(request, _("The capacity was removed.")):
        capacities.remove_capacity(actor=request.user, capacity=capacity)
    return redirect(_address(capacity.month))


@allow(*STAFF)
def import_file(request: SignedInRequest) -> HttpResponse:
    return import_page(
        request,
        form=ImportForm(**posted(request)),
        act=lambda source: capacity_files.import_capacities(actor=request.user, source=source),
        title=_("Import capacities"),
        lead=_("A row that is already in the table takes the file's values. Rows that the file lacks stay."),
        templates={
            _("Download the template"): reverse("market:capacities_template"),
            _("Download the current table"): reverse("market:capacities_export"),
        },
        back=reverse("market:capacities"),
    )


@allow(*STAFF)
def template(request: SignedInRequest) -> FileResponse:
    return workbook(capacity_files.table())


@public
def export(request: HttpRequest) -> FileResponse:
    return workbook(capacity_files.table(), capacity_files.exported_rows())
