from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from market import clock, holidays
from market.access import SignedInRequest, allow, public
from market.forms import DateField
from market.models import STAFF, Holiday, HolidayYear
from market.views.acts import form_page, outcome_shown, posted


class HolidayForm(forms.Form):
    day = DateField(label=gettext_lazy("Date"))
    name = forms.CharField(label=gettext_lazy("Name"), max_length=120)


def _address(year: int) -> str:
    return reverse("market:holidays", query={"year": year})


@public
def holiday_list(request: HttpRequest) -> HttpResponse:
    holidays.load_coming_years()
    today = clock.today()
    loaded = set(HolidayYear.objects.values_list("year", flat=True))
    years = sorted({*loaded, *holidays.open_years()})
    year = {str(year): year for year in years}.get(request.GET.get("year", ""), today.year)
    context = {
        "title": _("Holidays"),
        "years": years,
        "year": year,
        "is_loaded": year in loaded,
        "holidays": Holiday.objects.filter(date__year=year),
        "today": today,
    }
    return render(request, "market/holidays/list.html", context)


@allow(*STAFF)
def add(request: SignedInRequest) -> HttpResponse:
    def act(data: dict[str, Any]) -> str:
        return _address(holidays.add_holiday(actor=request.user, **data).date.year)

    return form_page(
        request,
        form=HolidayForm(**posted(request)),
        act=act,
        done=_("The holiday was added."),
        context={
            "title": _("Add a holiday"),
            "warning": _("Deadlines that count this day will move to a later one."),
            "submit": _("Save"),
            "back": reverse("market:holidays"),
        },
    )


@allow(*STAFF)
@require_POST
def remove(request: SignedInRequest, pk: int) -> HttpResponse:
    holiday = get_object_or_404(Holiday, pk=pk)
    with outcome_shown(request, _("The holiday was removed.")):
        holidays.remove_holiday(actor=request.user, holiday=holiday)
    return redirect(_address(holiday.date.year))


@allow(*STAFF)
@require_POST
def load(request: SignedInRequest, year: int) -> HttpResponse:
    with outcome_shown(request, _("The official holidays of %(year)s were loaded.") % {"year": year}):
        holidays.load_year(actor=request.user, year=year)
    return redirect(_address(year))
