from typing import Any

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from market.access import SignedInRequest, allow, has_role
from market.models import AGENTS, OVERSIGHT
from market.views.acts import form_page, posted
from market.views.listing import Column, Listing
from settlement.operation import contracts
from settlement.operation.forms import ContractForm, EndContractForm


@allow(*AGENTS, *OVERSIGHT)
def contract_list(request: SignedInRequest) -> HttpResponseBase:
    visible = contracts.visible_to(request.user).select_related(
        "right__agent",
        "right__request__seller_certificate__holder",
        "right__request__buyer_certificate__holder",
    )
    columns = (
        Column("code", _("Contract")),
        Column("right", _("Right"), "right__code"),
        Column("holder", _("Holder"), "right__agent__code"),
        Column("seller", _("Seller"), "right__request__seller_certificate__holder__code"),
        Column("buyer", _("Buyer"), "right__request__buyer_certificate__holder__code"),
        Column("first_day", _("First day")),
        Column("last_day", _("Last day")),
    )
    title, search = _("Firm contracts"), ["code", "right__code", "right__agent__code"]
    context = {"title": title, "may_register": has_role(request.user, *contracts.REGISTRARS)}
    listing = Listing(request, visible, columns, name=title, search=search)
    return listing.response("settlement/operation/contracts.html", context)


@allow(*contracts.REGISTRARS)
def register(request: SignedInRequest) -> HttpResponse:
    back = reverse("settlement:firm_contracts")

    def act(data: dict[str, Any]) -> str:
        contracts.register(actor=request.user, **data)
        return back

    return form_page(
        request,
        form=ContractForm(user=request.user, **posted(request)),
        act=act,
        done=_("The contract is registered."),
        context={
            "title": _("Register a firm contract"),
            "lead": _(
                "In each hour for which the predispatch gives this contract's energy, the DF earns or pays "
                "rent on that energy instead of on its MW."
            ),
            "submit": _("Register the contract"),
            "back": back,
        },
    )


@allow(*contracts.REGISTRARS)
def end(request: SignedInRequest, pk: int) -> HttpResponse:
    contract = get_object_or_404(contracts.visible_to(request.user), pk=pk)
    back = reverse("settlement:firm_contracts")

    def act(data: dict[str, Any]) -> str:
        contracts.end(actor=request.user, contract=contract, **data)
        return back

    return form_page(
        request,
        form=EndContractForm(**posted(request)),
        act=act,
        done=_("The contract is ended."),
        context={
            "title": _("End contract %(code)s") % {"code": contract.code},
            "warning": _("From that day, the DF earns or pays rent on all its MW."),
            "submit": _("End the contract"),
            "back": back,
        },
    )
