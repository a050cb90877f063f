from typing import Any

from django.db.models import Q
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from auctions import firm_energy, parties
from auctions.forms.backing import CertificateForm, CertificateReviewForm
from auctions.models import FirmEnergyCertificate, Review
from auctions.views import detours
from auctions.views.lookups import called_or_404
from market import documents
from market.access import SignedInRequest, allow
from market.models import AGENTS, OVERSIGHT, STAFF, Role
from market.node_names import node_label
from market.views.acts import form_page, posted
from market.views.listing import Column, Listing

READERS = (*AGENTS, *OVERSIGHT, Role.AUTHORITY)
Side = FirmEnergyCertificate.Side

COLUMNS = (
    Column("code", gettext_lazy("Certificate")),
    Column("holder", gettext_lazy("Agent that it names"), "holder__code"),
    Column("country", gettext_lazy("Country"), "area__name"),
    Column(
        "injection_node",
        gettext_lazy("Nodes"),
        value=lambda paper: f"{paper.injection_node} → {paper.withdrawal_node}",
    ),
    Column("max_mwh", "MWh/h", is_number=True),
    Column("valid_from", gettext_lazy("Validity")),
    Column("valid_to", gettext_lazy("Valid until"), sorts=False, is_shown=False),
    Column("review", gettext_lazy("State"), value=lambda paper: paper.get_review_display()),
)


def _certificate(request: SignedInRequest, code: str) -> FirmEnergyCertificate:
    return get_object_or_404(parties.certificates_for(request.user), code=code)


def _shown(certificate: FirmEnergyCertificate) -> dict[str, Any]:
    labels = {node.node: node_label(node) for node in firm_energy.known_nodes().values()}
    return {"certificate": certificate, "labels": labels}


@allow(*READERS)
def certificate_list(request: SignedInRequest) -> HttpResponseBase:
    certificates = parties.certificates_for(request.user).select_related("holder", "area")
    pending_first = certificates.alias(is_answered=~Q(review=Review.PENDING)).order_by("is_answered", "-pk")
    search = ("code", "reference", "holder__code", "injection_node", "withdrawal_node")
    listing = Listing(request, pending_first, COLUMNS, name=_("Firm-energy certificates"), search=search)
    return listing.response("auctions/certificates.html", {})


@allow(*READERS)
def certificate_page(request: SignedInRequest, code: str) -> HttpResponse:
    return render(request, "auctions/certificate.html", _shown(_certificate(request, code)))


@allow(*READERS)
def scan(request: SignedInRequest, code: str) -> HttpResponseBase:
    return documents.download(_certificate(request, code).scan)


@allow(Role.TRADER)
def new_certificate(request: SignedInRequest) -> HttpResponse:
    initial = {}
    if detour := detours.under_way(request):
        auction, typed = called_or_404(detour["auction"]), detour["typed"]
        initial = {
            "side": Side.SELL if detour["field"] == "seller_certificate" else Side.BUY,
            "injection_node": typed.get("injection_node"),
            "withdrawal_node": typed.get("withdrawal_node"),
        }
        needs = {"first": f"{auction.first_month:%d/%m/%Y}", "last": f"{auction.last_day:%d/%m/%Y}"}
        lead = (
            _("Copy what the certificate says. For your request it must be valid from %(first)s to %(last)s.")
            % needs
        )
    else:
        lead = _("Copy what the certificate says. One certificate can back requests in several auctions.")

    def register(data: dict[str, Any]) -> str:
        certificate = firm_energy.register(actor=request.user, content=firm_energy.CertificateContent(**data))
        return detours.way_back(request, chosen=certificate.code) or certificate.get_absolute_url()

    page = {
        "title": _("Register a firm-energy certificate"),
        "lead": lead,
        "submit": _("Register the certificate"),
        "back": detours.way_back(request) or reverse("auctions:certificates"),
    }
    form, done = (
        CertificateForm(initial=initial, **posted(request)),
        _("The certificate is registered, and its authority has been asked to confirm it."),
    )
    return form_page(
        request, form=form, act=register, done=done, template="auctions/path_form.html", context=page
    )


@allow(Role.AUTHORITY, *STAFF)
def review_certificate(request: SignedInRequest, code: str) -> HttpResponse:
    certificate, back = _certificate(request, code), reverse("auctions:certificates")

    def review(data: dict[str, Any]) -> str:
        firm_energy.review(
            actor=request.user, certificate=certificate, is_valid=data["answer"], note=data["note"]
        )
        return back

    page = {
        "title": _("Confirm certificate %(code)s") % {"code": code},
        "submit": _("Save the answer"),
        "back": back,
        **_shown(certificate),
    }
    form = CertificateReviewForm(**posted(request))
    return form_page(
        request,
        form=form,
        act=review,
        done=_("The answer is saved."),
        template="auctions/certificate_review.html",
        context=page,
    )
