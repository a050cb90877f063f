"""An auction's tab for what follows its final award."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from auctions.models import Auction
from market import documents
from market.access import SignedInRequest, allow, public
from market.calendar import Calendar
from market.models import STAFF, User
from market.views.acts import outcome_shown
from settlement import certificates, due_work, parties, sections, standing, timeline
from settlement.models import Certificate


def awarded_or_404(code: str) -> Auction:
    return get_object_or_404(Auction.objects.exclude(awarded_at=None), code=code)


@public
def auction_page(request: HttpRequest, code: str) -> HttpResponse:
    auction = awarded_or_404(code)
    versions = list(auction.conciliations.reverse())
    context: dict[str, Any] = {
        "auction": auction,
        "tab": "settlement",
        "current": [step for step in timeline.steps(auction, Calendar.load()) if step.is_current],
        "versions": versions,
        "sections": sections.shown(versions[0].sections) if versions else [],
        "certificates": Certificate.objects.filter(right__auction=auction).select_related("right__agent"),
        "awaits_certificates": certificates.awaited().filter(right__auction=auction).exists(),
    }
    if isinstance(request.user, User):
        context["standings"] = standing.of_all(parties.debts_for(request.user).filter(right__auction=auction))
    return render(request, "settlement/auction.html", context)


@allow(*STAFF)
@require_POST
def produce_now(request: SignedInRequest, code: str, step: str) -> HttpResponse:
    auction = awarded_or_404(code)
    done = {
        "conciliation": _("The conciliation is published."),
        "invoices": _("The invoices are issued and on their way."),
        "certificates": _("The certificates are issued and on their way."),
    }
    if step not in done:
        raise Http404
    with outcome_shown(request, done[step]):
        due_work.produce_now(actor=request.user, auction=auction, step=step)
    return redirect("settlement:auction", code)


@public
def conciliation_document(request: HttpRequest, code: str, version: int) -> HttpResponseBase:
    return documents.download(get_object_or_404(awarded_or_404(code).conciliations, version=version).document)
