from typing import Any

from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from market.access import SignedInRequest, allow
from market.models import AGENTS, OVERSIGHT, STAFF
from market.views.acts import form_page, posted
from settlement import agenda, parameters
from settlement.forms import InstructionsForm, RateForm
from settlement.models import Rate


@allow(*AGENTS, *OVERSIGHT)
def parameter_page(request: SignedInRequest) -> HttpResponse:
    context = {
        "rates": Rate.objects.reverse(),
        "instructions": parameters.instructions(),
        "held_up": agenda.held_up() if request.user.has_oversight else [],
    }
    return render(request, "settlement/parameters.html", context)


@allow(*STAFF)
def enter_rate(request: SignedInRequest) -> HttpResponse:
    back = reverse("settlement:parameters")

    def act(data: dict[str, Any]) -> str:
        parameters.enter_rate(actor=request.user, **data)
        return back

    page = {
        "title": _("Enter a rate"),
        "lead": _(
            "A rate holds until the next of its kind. To correct one, enter another from the same day."
        ),
        "warning": _("A rate for days already charged brings debit or credit notes for the difference."),
        "submit": _("Save"),
        "back": back,
    }
    return form_page(
        request, form=RateForm(**posted(request)), act=act, done=_("The rate is entered."), context=page
    )


@allow(*STAFF)
def enter_instructions(request: SignedInRequest) -> HttpResponse:
    back, current = reverse("settlement:parameters"), parameters.instructions()

    def act(data: dict[str, Any]) -> str:
        parameters.enter_instructions(actor=request.user, **data)
        return back

    page = {
        "title": _("Set the collection account"),
        "lead": _("It is printed on each invoice from now on. Those already issued do not change."),
        "submit": _("Save"),
        "back": back,
    }
    form = InstructionsForm(initial=model_to_dict(current) if current else {}, **posted(request))
    return form_page(request, form=form, act=act, done=_("The collection account is saved."), context=page)
