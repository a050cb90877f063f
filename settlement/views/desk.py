"""The EOR's view of the money: what is due, the settlements and the ledger."""

from typing import Any

from django.db.models import Prefetch
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from auctions.models import Review
from market import documents
from market.access import SignedInRequest, allow
from market.models import OVERSIGHT, STAFF
from market.money import ZERO
from market.views.acts import form_page, outcome_shown, page_of, posted
from market.views.listing import Listing
from settlement import agenda, application, due_work, ledger, settling, standing
from settlement.forms import FundsCheckForm
from settlement.models import Account, Entry, Payment, Posting, Settlement
from settlement.standing import State
from settlement.views import columns


@allow(*OVERSIGHT)
def desk(request: SignedInRequest) -> HttpResponse:
    standings = [found for found in standing.of_all(standing.open_debts()) if found.owed_usd]
    late = [found for found in standings if found.overdue_usd and found.state != State.MISSED]
    credits = application.credits()
    context = {
        "missed": [found for found in standings if found.state == State.MISSED],
        "overdue": late,
        "due": [found for found in standings if not found.overdue_usd and found.state != State.MISSED],
        "owed_usd": sum((found.owed_usd for found in standings), ZERO),
        "overdue_usd": sum((found.overdue_usd for found in standings), ZERO),
        "bank_usd": ledger.balance(*ledger.IN_THE_BANK),
        "creditors_usd": -ledger.balance(Account.IVDT_OWED),
        "credits": credits,
        "payments": Payment.objects.filter(code__in=list(credits)).select_related("agent"),
        "guarantees": standing.performance_guarantees()
        .filter(review=Review.PENDING)
        .select_related("auction"),
        "held_up": agenda.held_up(),
    }
    return render(request, "settlement/desk.html", context)


@allow(*STAFF)
@require_POST
def produce_due(request: SignedInRequest) -> HttpResponse:
    with outcome_shown(request, _("Everything that is due has been produced.")):
        due_work.produce(actor=request.user)
    return redirect("settlement:desk")


@allow(*OVERSIGHT)
def settlement_list(request: SignedInRequest) -> HttpResponseBase:
    found = Settlement.objects.select_related("settled_by")
    listing = Listing(request, found, columns.settlements(), name=_("Settlements"))
    return listing.response("settlement/settlements.html", {})


@allow(*STAFF)
def settle(request: SignedInRequest) -> HttpResponse:
    back = reverse("settlement:settlements")

    def act(data: dict[str, Any]) -> str:
        settling.settle(actor=request.user, **data)
        return back

    page = {
        "title": _("Funds check and settlement"),
        "warning": _("A settlement orders payments, and cannot be undone."),
        "submit": _("Settle"),
        "back": back,
        "plan": settling.plan(),
    }
    return form_page(
        request,
        form=FundsCheckForm(**posted(request)),
        act=act,
        done=_("The funds are checked and the settlement is made."),
        template="settlement/settle.html",
        context=page,
    )


@allow(*OVERSIGHT)
def settlement_document(request: SignedInRequest, code: str) -> HttpResponseBase:
    return documents.download(get_object_or_404(Settlement, code=code).document)


@allow(*OVERSIGHT)
def ledger_page(request: SignedInRequest) -> HttpResponseBase:
    postings = Posting.objects.select_related("agent", "right", "guarantee")
    entries = (
        Entry.objects.reverse().select_related("voucher").prefetch_related(Prefetch("postings", postings))
    )
    if reference := request.GET.get("reference", "").replace("\0", "").strip().upper():
        entries = entries.filter(reference=reference)
    rows = postings.filter(entry__in=entries).select_related("entry")
    if export := Listing(request, rows, columns.postings(), name=_("Ledger")).export():
        return export
    balances = ledger.balances(*Account, by="account")
    context = {
        "page": page_of(request, entries),
        "balances": [(account.label, balances[account]) for account in Account if balances[account]],
        "total": sum(balances.values(), ZERO),
    }
    return render(request, "settlement/ledger.html", context)
