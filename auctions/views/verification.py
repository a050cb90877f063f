from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from auctions import guarantees, parties, requirements, verification
from auctions.forms.decisions import RejectionForm
from auctions.models import PurchaseRequest, Review
from auctions.views.lookups import auction_tab, called_or_404
from market.access import SignedInRequest, allow
from market.errors import RuleError
from market.models import OVERSIGHT, STAFF, Role
from market.views.acts import form_page, outcome_shown, posted
from market.wording import translated


@allow(*OVERSIGHT)
def verification_page(request: SignedInRequest, code: str) -> HttpResponse:
    auction = called_or_404(code)
    context: dict[str, Any] = {}
    if auction.is_closed and not auction.lists_published_at:
        checklists = verification.checklists(auction)
        held = auction.guarantees.filter(requests__in=[checklist.purchase for checklist in checklists])
        context = {
            "checklists": checklists,
            "passing": sum(c.purchase.status == c.purchase.Status.FILED and not c.unmet for c in checklists),
            "unchecked": held.filter(review=Review.PENDING).distinct().select_related("agent").order_by("pk"),
            "obstacles": verification.obstacles(checklists),
        }
    return auction_tab(request, auction, "verification", context)


@allow(*STAFF)
@require_POST
def confirm_guarantees(request: SignedInRequest, code: str) -> HttpResponse:
    codes = set(request.POST.getlist("guarantee"))
    ticked = [
        g for g in parties.guarantees_for(request.user).filter(auction=called_or_404(code)) if g.code in codes
    ]
    with outcome_shown(request, _("The ticked guarantees are marked as checked.")):
        if not ticked:
            raise RuleError(_("Tick each guarantee whose proof you have read."))
        guarantees.review(actor=request.user, guarantees=ticked, is_valid=True)
    return redirect("auctions:verification", code)


@allow(*STAFF)
@require_POST
def accept_passing(request: SignedInRequest, code: str) -> HttpResponse:
    with outcome_shown(request, _("Every request that passes all its checks is accepted.")):
        verification.accept_all_that_pass(actor=request.user, auction=called_or_404(code))
    return redirect("auctions:verification", code)


@allow(*STAFF)
@require_POST
def accept(request: SignedInRequest, code: str) -> HttpResponse:
    purchase = get_object_or_404(PurchaseRequest, code=code)
    with outcome_shown(request, _("The request is accepted.")):
        verification.accept(actor=request.user, purchase=purchase)
    return redirect("auctions:verification", purchase.auction.code)


@allow(*STAFF)
def reject(request: SignedInRequest, code: str) -> HttpResponse:
    purchase = get_object_or_404(PurchaseRequest, code=code)
    back = reverse("auctions:verification", args=[purchase.auction.code])
    if not purchase.auction.is_closed:  # The suggested reason could give away a sealed amount.
        messages.error(request, _("Verification starts when the window for requests has closed."))
        return redirect(back)

    def save(data: dict[str, Any]) -> str:
        verification.reject(actor=request.user, purchase=purchase, **data)
        return back

    page = {
        "title": _("Reject request %(code)s") % {"code": code},
        "submit": _("Reject the request"),
        "back": back,
    }
    form = RejectionForm(initial=_suggested_rejection(purchase), **posted(request))
    return form_page(
        request,
        form=form,
        act=save,
        done=_("The request is rejected. Its agent is told when the lists are published."),
        context=page,
    )


@translation.override("es")
def _suggested_rejection(purchase: PurchaseRequest) -> dict[str, str]:
    checklist = verification.checklist_of(purchase)
    causes = (requirements.failures(checklist.checks) or checklist.unmet) if checklist else []
    return (
        {"numeral": causes[0].numeral, "reason": " ".join(translated(c.text) for c in causes)}
        if causes
        else {}
    )


@allow(Role.APPROVER)
@require_POST
def publish_lists(request: SignedInRequest, code: str) -> HttpResponse:
    with outcome_shown(request, _("The lists are published, and each rejection has been notified.")):
        verification.publish_lists(actor=request.user, auction=called_or_404(code))
        return redirect("auctions:requests", code)
    return redirect("auctions:verification", code)
