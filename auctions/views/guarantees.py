from typing import Any

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from auctions import guarantees, parties
from auctions.forms.backing import GuaranteeForm, GuaranteeReviewForm
from auctions.models import Auction, Guarantee
from auctions.views import detours
from auctions.views.lookups import called_or_404
from market import clock, documents
from market.access import SignedInRequest, allow
from market.calendar import Calendar
from market.models import AGENTS, OVERSIGHT, STAFF, Role
from market.views.acts import form_page, outcome_shown, posted
from market.views.listing import Column, Listing

COLUMNS = (
    Column("code", gettext_lazy("Guarantee")),
    Column("auction", gettext_lazy("Auction"), "auction__code"),
    Column("agent", gettext_lazy("Agent"), "agent__code"),
    Column("issuer", gettext_lazy("Bank")),
    Column("value_usd", gettext_lazy("Value, US$"), is_number=True),
    Column("expires_on", gettext_lazy("Expires on")),
    Column("state", gettext_lazy("State"), value=lambda guarantee: guarantee.state.label, sorts=False),
)


def _guarantee(request: SignedInRequest, code: str) -> Guarantee:
    return get_object_or_404(parties.guarantees_for(request.user), code=code)


@allow(*AGENTS, *OVERSIGHT)
def guarantee_list(request: SignedInRequest) -> HttpResponseBase:
    found = parties.guarantees_for(request.user).select_related("agent", "auction")
    search = ("code", "auction__code", "agent__code", "issuer")
    listing = Listing(request, found, COLUMNS, name=_("Guarantees"), search=search)
    return listing.response("auctions/guarantees.html", {"open_auctions": Auction.objects.open()})


@allow(*AGENTS, *OVERSIGHT)
def guarantee_page(request: SignedInRequest, code: str) -> HttpResponse:
    guarantee = _guarantee(request, code)
    context = {
        "guarantee": guarantee,
        "committed": guarantees.committed(guarantee),
        "backed": [
            (p, guarantees.needed_for(p)) for p in guarantee.requests.select_related("agent", "auction")
        ],
    }
    return render(request, "auctions/guarantee.html", context)


@allow(*AGENTS, *OVERSIGHT)
def proof(request: SignedInRequest, code: str) -> HttpResponseBase:
    return documents.download(_guarantee(request, code).proof)


@allow(Role.TRADER)
def new_guarantee(request: SignedInRequest, code: str) -> HttpResponse:
    return _lodging_page(request, called_or_404(code), replaces=None)


@allow(Role.TRADER)
def replace_guarantee(request: SignedInRequest, code: str) -> HttpResponse:
    guarantee = _guarantee(request, code)
    return _lodging_page(request, guarantee.auction, replaces=guarantee)


def _lodging_page(request: SignedInRequest, auction: Auction, *, replaces: Guarantee | None) -> HttpResponse:
    def lodge(data: dict[str, Any]) -> str:
        instrument = guarantees.Instrument(**data)
        guarantee = guarantees.lodge(
            actor=request.user, auction=auction, instrument=instrument, replaces=replaces
        )
        return detours.way_back(request, chosen=guarantee.code) or guarantee.get_absolute_url()

    terms = {
        "percent": guarantees.percent_needed(
            agent=parties.acting_agent(request.user), term=auction.term, on=clock.today()
        ),
        "day": f"{guarantees.must_last_until(auction, Calendar.load()):%d/%m/%Y}",
    }
    initial = (
        {name: getattr(replaces, name) for name in GuaranteeForm.base_fields if name != "proof"}
        if replaces
        else {}
    )
    page = {
        "title": _("Replace guarantee %(code)s") % {"code": replaces}
        if replaces
        else _("Lodge a guarantee for %(code)s") % {"code": auction},
        "lead": _(
            "It must cover %(percent)s%% of all the offers that it backs, and last until %(day)s. The "
            "EOR cannot see it before the close."
        )
        % terms,
        "submit": _("Lodge the guarantee"),
        "back": detours.way_back(request) or reverse("auctions:guarantees"),
    }
    return form_page(
        request,
        form=GuaranteeForm(initial=initial, **posted(request)),
        act=lodge,
        done=_("The guarantee is lodged."),
        context=page,
    )


@allow(Role.TRADER)
@require_POST
def withdraw_guarantee(request: SignedInRequest, code: str) -> HttpResponse:
    guarantee = _guarantee(request, code)
    with outcome_shown(request, _("The guarantee is withdrawn.")):
        guarantees.withdraw(actor=request.user, guarantee=guarantee)
    return redirect(guarantee)


@allow(*STAFF)
def review_guarantee(request: SignedInRequest, code: str) -> HttpResponse:
    guarantee = _guarantee(request, code)
    back = reverse("auctions:verification", args=[guarantee.auction.code])

    def review(data: dict[str, Any]) -> str:
        guarantees.review(
            actor=request.user, guarantees=[guarantee], is_valid=data["answer"], note=data["note"]
        )
        return back

    page = {
        "title": _("Check guarantee %(code)s") % {"code": code},
        "submit": _("Save the answer"),
        "back": back,
        "guarantee": guarantee,
    }
    form = GuaranteeReviewForm(**posted(request))
    return form_page(
        request,
        form=form,
        act=review,
        done=_("The answer is saved."),
        template="auctions/guarantee_review.html",
        context=page,
    )
