from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from auctions import call_terms, filing, guarantees, parties, request_sheets, requirements
from auctions.forms.fields import KeyedForm
from auctions.forms.filing import RequestForm, SheetForm
from auctions.models import Auction, PurchaseRequest, Receipt
from auctions.views import detours
from auctions.views.lookups import called_or_404
from market import clock
from market.access import SignedInRequest, allow
from market.forms import errors_shown_on
from market.models import Role
from market.views.acts import outcome_shown, posted


@allow(Role.TRADER)
def new_request(request: SignedInRequest, code: str) -> HttpResponse:
    auction = called_or_404(code)
    initial = {}
    if request.method == "GET":
        initial["guarantee"] = guarantees.usable(
            auction=auction, agent=parties.acting_agent(request.user)
        ).first()

    def send(offer: filing.Offer, key: str) -> Receipt:
        return filing.file_request(actor=request.user, auction=auction, offer=offer, key=key)

    return _request_page(request, auction, send, initial=initial, replacing=None)


@allow(Role.TRADER)
def replace_request(request: SignedInRequest, code: str) -> HttpResponse:
    purchase = get_object_or_404(parties.requests_for(request.user), code=code)

    def send(offer: filing.Offer, key: str) -> Receipt:
        return filing.replace_request(actor=request.user, purchase=purchase, offer=offer, key=key)

    initial = {name: getattr(purchase, name) for name in RequestForm.base_fields if name != "key"}
    return _request_page(request, purchase.auction, send, initial=initial, replacing=purchase)


def _request_page(
    request: SignedInRequest,
    auction: Auction,
    send: Callable[[filing.Offer, str], Receipt],
    *,
    initial: dict[str, Any],
    replacing: PurchaseRequest | None,
) -> HttpResponse:
    if (field := request.POST.get("detour")) in detours.FIELDS:
        detours.leave(request, auction=auction.code, field=field)
        page = (
            reverse("auctions:new_guarantee", args=[auction.code])
            if field == "guarantee"
            else reverse("auctions:new_certificate")
        )
        return redirect(f"{page}?detour")
    initial |= detours.typed_before(request)
    form = RequestForm(
        auction=auction, agent=parties.acting_agent(request.user), initial=initial, **posted(request)
    )
    if filed := _sent(request, form, lambda: [send(form.offer(), form.cleaned_data["key"])]):
        return redirect(filed[0].request)
    return render(
        request, "auctions/request_form.html", {"auction": auction, "form": form, "replacing": replacing}
    )


@allow(Role.TRADER)
def upload_requests(request: SignedInRequest, code: str) -> HttpResponse:
    auction, form = called_or_404(code), SheetForm(**posted(request))

    def send() -> list[Receipt]:
        sheet, key = form.cleaned_data["sheet"], form.cleaned_data["key"]
        return request_sheets.file_sheet(
            actor=request.user, auction=auction, name=sheet.name, content=sheet.read(), key=key
        )

    if _sent(request, form, send):
        return redirect("auctions:requests", code)
    agent = parties.acting_agent(request.user)
    context = {
        "auction": auction,
        "form": form,
        "most": request_sheets.MAX_REQUESTS,
        "guarantees": guarantees.usable(auction=auction, agent=agent),
        "certificates": agent.firm_energy_certificates.filter(valid_to__gte=auction.last_day),
    }
    return render(request, "auctions/request_upload.html", context)


def _sent(request: SignedInRequest, form: KeyedForm, send: Callable[[], list[Receipt]]) -> list[Receipt]:
    """Send a valid form and say how it went. Returns no receipt if the form has to be shown again."""
    if not (form.is_bound and form.is_valid()):
        return []
    with errors_shown_on(form):
        try:
            filed = send()
        except filing.KeyReusedError:
            form.renew_key()
            raise
        codes = {"codes": filed[0].code if len(filed) == 1 else f"{filed[0]} … {filed[-1]}"}
        if filed[0].is_late:
            messages.error(
                request, _("This came after the close, so it is invalid (3.2.4). Receipt: %(codes)s.") % codes
            )
        elif overtaken := [receipt.code for receipt in filed if _is_overtaken(receipt)]:
            text = _(
                "Nothing was filed: this form was already sent, as receipt %(codes)s, and the request "
                "has since been replaced or withdrawn. Open a new form to send it again."
            )
            messages.error(request, text % {"codes": ", ".join(overtaken)})
        else:
            messages.success(request, _("Received on time. Receipt: %(codes)s.") % codes)
        return filed
    return []


def _is_overtaken(receipt: Receipt) -> bool:
    """The back button can send a form whose figures no longer stand."""
    return receipt.request.receipts.filter(pk__gt=receipt.pk, is_late=False).exists()


@allow(Role.TRADER)
@require_POST
def withdraw_request(request: SignedInRequest, code: str) -> HttpResponse:
    purchase = get_object_or_404(parties.requests_for(request.user), code=code)
    with outcome_shown(request, _("The request is withdrawn.")):
        filing.withdraw_request(actor=request.user, purchase=purchase, key=f"withdraw:{code}")
    return redirect(purchase)


@allow(Role.TRADER)
@require_POST
def quote(request: SignedInRequest, code: str) -> HttpResponse:
    """The minimum price and the guarantee for what is typed so far. A POST keeps amounts out of the logs."""
    auction, agent = called_or_404(code), parties.acting_agent(request.user)
    form = RequestForm(auction=auction, agent=agent, data=request.POST)
    form.is_valid()
    typed, labels = form.cleaned_data, call_terms.node_labels(call_terms.data_in_force(auction))
    percent = guarantees.percent_needed(agent=agent, term=auction.term, on=clock.today())
    context: dict[str, Any] = {
        "percent": percent,
        "ends": [labels.get(typed.get(f"{end}_node", "")) for end in ("injection", "withdrawal")],
    }
    if all(name in typed for name in ("injection_node", "withdrawal_node", "mw")):
        context["least"] = requirements.least_amount(
            auction, **{name: typed[name] for name in ("injection_node", "withdrawal_node", "mw")}
        )
    if (amount := typed.get("amount_usd")) is not None:
        context |= {
            "needed": guarantees.amount_needed(amount, percent),
            "is_too_low": amount < context.get("least", 0),
        }
    if guarantee := typed.get("guarantee"):
        context["free"] = guarantee.value_usd - guarantees.committed(
            guarantee, but_for=request.POST.get("replacing", "")
        )
        context["is_short"] = context.get("needed", 0) > context["free"]
    return render(request, "auctions/quote.html", context)
