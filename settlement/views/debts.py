from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from auctions import guarantees
from auctions.models import Guarantee
from market import documents
from market.access import SignedInRequest, allow
from market.models import AGENTS, OVERSIGHT, STAFF
from market.views.acts import outcome_shown
from market.views.listing import Listing
from settlement import application, defaults, interest, parameters, parties, performance, standing
from settlement.models import Debt, Voucher
from settlement.standing import State
from settlement.views import columns


def _debt(request: SignedInRequest, code: str) -> Debt:
    return get_object_or_404(parties.debts_for(request.user), right__code=code)


@allow(*AGENTS, *OVERSIGHT)
def debt_page(request: SignedInRequest, code: str) -> HttpResponse:
    found = standing.of(_debt(request, code))
    debt, right = found.debt, found.debt.right
    context = {
        "standing": found,
        "debt": debt,
        "right": right,
        "vouchers": right.vouchers.select_related("agent", "right"),
        "payments": debt.payments.select_related("agent"),
        "credits": application.credits(agent=right.agent),
        "guarantees": Guarantee.objects.filter(
            agent=right.agent, auction=right.auction, purpose=Guarantee.Purpose.PERFORMANCE
        ).select_related("auction"),
        "lacking": performance.lacking(right.agent, right.auction),
        "awaited": application.awaited_from_banks(debt),
        "instructions": parameters.instructions(),
    }
    if context["awaited"]:
        context["demand"] = right.vouchers.filter(kind=Voucher.Kind.DEMAND).first()
    if found.state == State.OVERDUE:
        context["running_interest"] = interest.running(found)
    if found.state == State.MISSED:
        context |= {
            "reason": defaults.reason_for(found).label,
            "obstacles": defaults.obstacles(found),
            "forfeit": guarantees.needed_for(right.request),
        }
    return render(request, "settlement/debt.html", context)


@allow(*STAFF)
@require_POST
def confirm_default(request: SignedInRequest, code: str) -> HttpResponse:
    debt = _debt(request, code)
    with outcome_shown(request, _("The right is annulled, and the CRIE has been notified.")):
        defaults.confirm(actor=request.user, debt=debt)
    return redirect(debt)


@allow(*STAFF)
@require_POST
def draw_guarantee(request: SignedInRequest, code: str) -> HttpResponse:
    debt = _debt(request, code)
    with outcome_shown(request, _("The performance guarantee was drawn on.")):
        performance.draw(actor=request.user, debt=debt)
    return redirect(debt)


@allow(*AGENTS, *OVERSIGHT)
def voucher_list(request: SignedInRequest) -> HttpResponseBase:
    found = parties.vouchers_for(request.user).select_related("agent", "right")
    if (kind := request.GET.get("kind")) in Voucher.Kind.values:
        found = found.filter(kind=kind)
    search = ["code", "agent__code", "right__code"]
    listing = Listing(request, found, columns.vouchers(), name=_("Invoices and notes"), search=search)
    return listing.response("settlement/vouchers.html", {"kinds": Voucher.Kind.choices})


@allow(*AGENTS, *OVERSIGHT)
def voucher_document(request: SignedInRequest, code: str) -> HttpResponseBase:
    return documents.download(get_object_or_404(parties.vouchers_for(request.user), code=code).document)
