from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from auctions import call_drafts, call_terms, calls
from auctions.forms.calls import AmendmentForm, CallForm, NewAuctionForm, initial_rules
from auctions.models import Auction, Call, CallDraft, Challenge, Term
from auctions.views.calls import frozen_data
from auctions.views.lookups import auction_or_404, auction_tab
from market import clock
from market.access import SignedInRequest, allow
from market.calendar import Calendar, add_months
from market.errors import RuleError
from market.models import STAFF, Role
from market.views.acts import form_page, outcome_shown, posted


@allow(*STAFF)
def new_auction(request: SignedInRequest) -> HttpResponse:
    last_call, last = Call.objects.order_by("pk").last(), Auction.objects.filter(term=Term.MONTHLY).first()
    month = max(add_months(clock.today(), 2), add_months(last.first_month if last else clock.today(), 1))
    initial = {"first_month": month, **(initial_rules(last_call.data) if last_call else {})}
    form = NewAuctionForm(initial=initial, **posted(request))

    def create(data: dict[str, Any]) -> str:
        choices = call_drafts.Choices(form.rules())
        auction = call_drafts.create_auction(
            actor=request.user, term=data["term"], first_month=data["first_month"], choices=choices
        )
        return reverse("auctions:draft", args=[auction.code])

    page = {
        "title": _("Prepare a call"),
        "lead": _(
            "The draft takes today's network, capacities and price history. You can then choose its "
            "nodes and outages."
        ),
        "submit": _("Prepare the draft"),
        "back": reverse("auctions:list"),
    }
    return form_page(
        request, form=form, act=create, done=_("The draft is ready for an approver."), context=page
    )


@allow(*STAFF)
def draft(request: SignedInRequest, code: str) -> HttpResponse:
    auction, calendar = auction_or_404(request, code), Calendar.load()
    found = CallDraft.objects.filter(auction=auction).first()
    if found is None:
        return redirect("auctions:call", code)
    context = {
        "draft": found,
        "closes_on": calls.close_if_published_today(found, calendar),
        "obstacles": calls.obstacles(found, calendar),
        "changes": call_terms.changes(auction.call.data, found.data) if auction.call else [],
        **frozen_data(auction, found.data),
    }
    return auction_tab(request, auction, "draft", context)


@allow(*STAFF)
def edit_draft(request: SignedInRequest, code: str) -> HttpResponse:
    auction = auction_or_404(request, code)
    if auction.call:
        return _amend(request, auction)
    form = CallForm(auction=auction, start_from=auction.draft.data, **posted(request))
    back = reverse("auctions:draft", args=[code])

    def save(data: dict[str, Any]) -> str:
        call_drafts.prepare_call(actor=request.user, auction=auction, choices=form.choices())
        return back

    page = {
        "title": _("Edit the draft of %(code)s") % {"code": code},
        "lead": _("Saving reads the network, the capacities and the price history again."),
        "submit": _("Save the draft"),
        "back": back,
    }
    return form_page(
        request, form=form, act=save, done=_("The draft is ready for an approver."), context=page
    )


def _amend(request: SignedInRequest, auction: Auction) -> HttpResponse:
    waiting = CallDraft.objects.filter(auction=auction).first()
    challenge = waiting.challenge if waiting else None
    if challenge_code := request.GET.get("challenge"):
        challenge = get_object_or_404(Challenge, code=challenge_code, run__auction=auction)
    try:
        call_drafts.ensure_amendable(auction, challenge)
    except RuleError as refusal:
        messages.error(request, refusal.messages[0])
        return redirect("auctions:call", auction.code)
    form = AmendmentForm(
        auction=auction,
        start_from=call_terms.data_in_force(auction),
        initial={"reason": waiting.reason, "extends_to": waiting.extends_to} if waiting else {},
        **posted(request),
    )

    def save(data: dict[str, Any]) -> str:
        call_drafts.prepare_amendment(
            actor=request.user,
            auction=auction,
            choices=form.choices(),
            reason=data["reason"],
            refresh=data["refresh"],
            extends_to=data.get("extends_to"),
            challenge=challenge,
        )
        return reverse("auctions:draft", args=[auction.code])

    page = {
        "title": _("Amend the call for %(code)s") % {"code": auction},
        "lead": _("This starts from the published call, and takes the place of any draft of an amendment."),
        "submit": _("Prepare the amendment"),
        "back": reverse("auctions:call", args=[auction.code]),
    }
    return form_page(
        request, form=form, act=save, done=_("The draft is ready for an approver."), context=page
    )


@allow(Role.APPROVER)
@require_POST
def publish_draft(request: SignedInRequest, code: str, draft_id: int) -> HttpResponse:
    auction = auction_or_404(request, code)
    # A draft that has gone is the rule's to refuse, in words.
    read = CallDraft.objects.filter(auction=auction, pk=draft_id).first() or CallDraft(auction=auction)
    with outcome_shown(request, _("It is published, and every agent has been told.")):
        calls.publish_call(actor=request.user, draft=read)
        return redirect(auction)
    return redirect("auctions:draft", code)


@allow(*STAFF)
@require_POST
def discard_draft(request: SignedInRequest, code: str) -> HttpResponse:
    auction = auction_or_404(request, code)
    with outcome_shown(request, _("The draft is discarded.")):
        call_drafts.discard_draft(actor=request.user, auction=auction)
    return redirect(auction if auction.call else "auctions:list")
