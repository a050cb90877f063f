from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from auctions.forms.backing import GuaranteeForm, GuaranteeReviewForm
from auctions.guarantees import Instrument
from auctions.models import Guarantee
from auctions.parties import acting_agent
from market.access import SignedInRequest, allow
from market.models import STAFF, Role
from market.money import written
from market.views.acts import form_page, posted
from settlement import performance
from settlement.views.auctions import awarded_or_404


@allow(Role.TRADER)
def lodge(request: SignedInRequest, code: str) -> HttpResponse:
    auction = awarded_or_404(code)

    def act(data: dict[str, Any]) -> str:
        return performance.lodge(
            actor=request.user, auction=auction, instrument=Instrument(**data)
        ).get_absolute_url()

    lacking = performance.lacking(acting_agent(request.user), auction)
    lead = _(
        "Your instalments after the first need US$ %(amount)s more in guarantees, lasting until %(day)s "
        "(3.3.10)."
    )
    page = {
        "title": _("Lodge a performance guarantee for %(code)s") % {"code": auction},
        "lead": lead % {"amount": written(lacking), "day": f"{auction.last_day:%d/%m/%Y}"},
        "submit": _("Lodge the guarantee"),
        "back": reverse("settlement:auction", args=[code]),
    }
    form = GuaranteeForm(initial={"value_usd": written(lacking) if lacking else ""}, **posted(request))
    return form_page(request, form=form, act=act, done=_("The guarantee is lodged."), context=page)


@allow(*STAFF)
def review(request: SignedInRequest, code: str) -> HttpResponse:
    guarantee = get_object_or_404(Guarantee, code=code, purpose=Guarantee.Purpose.PERFORMANCE)
    back = reverse("settlement:auction", args=[guarantee.auction.code])

    def act(data: dict[str, Any]) -> str:
        performance.review(
            actor=request.user, guarantee=guarantee, is_valid=data["answer"], note=data["note"]
        )
        return back

    page = {
        "title": _("Check guarantee %(code)s") % {"code": code},
        "submit": _("Save the answer"),
        "back": back,
        "guarantee": guarantee,
    }
    return form_page(
        request,
        form=GuaranteeReviewForm(**posted(request)),
        act=act,
        done=_("The answer is saved."),
        template="auctions/guarantee_review.html",
        context=page,
    )
