from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from market.access import SignedInRequest, allow, has_role
from market.models import AGENTS, OVERSIGHT
from market.views.acts import form_page, page_of, posted
from settlement.operation import contracts
from settlement.operation.forms import ContractForm, EndContractForm


@allow(*AGENTS, *OVERSIGHT)
def contract_list(request: SignedInRequest) -> HttpResponse:
    visible = contracts.visible_to(request.user).select_related(
        "right__agent",
        "right__request__seller_certificate__holder",
        "right__request__buyer_certificate__holder",
    )
    context = {
        "title": _("Firm contracts"),
        "page": page_of(request, visible),
        "may_register": has_role(request.user, *contracts.REGISTRARS),
    }
    return render(request, "settlement/operation/contracts.html", context)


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
