"""The auctions that were loaded from spreadsheets."""

from typing import Any

from django.conf import settings
from django.db.models import Count
from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from auctions.models import PastAuction
from auctions.register import past_auctions, past_sheets
from auctions.register.forms import RemovalForm
from market import documents
from market.access import SignedInRequest, allow
from market.models import OVERSIGHT, STAFF, Area
from market.views.acts import form_page, posted
from market.views.listing import Column, Listing
from market.views.spreadsheets import ImportForm
from tables import template

COLUMNS = (
    Column("code", gettext_lazy("Auction")),
    Column("first_month", gettext_lazy("Valid from")),
    Column("awarded_on", gettext_lazy("Final award")),
    Column("request_count", gettext_lazy("Requests"), is_number=True),
    Column("loaded_at", gettext_lazy("Loaded on")),
    Column("source", gettext_lazy("File"), "source__name"),
)


@allow(*OVERSIGHT)
def loaded(request: SignedInRequest) -> HttpResponseBase:
    found = PastAuction.objects.select_related("source", "loaded_by").annotate(
        request_count=Count("requests")
    )
    listing = Listing(
        request, found.order_by("-first_month", "-term"), COLUMNS, name=_("Past auctions"), search=["code"]
    )
    return listing.response("auctions/register/past.html", {"tab": "past"})


@allow(*STAFF)
def load(request: SignedInRequest) -> HttpResponse:
    back = reverse("auctions:past_auctions")

    def act(data: dict[str, Any]) -> str:
        upload = data["file"]
        past_auctions.load(
            actor=request.user, name=upload.name, content=upload.read(past_sheets.MAX_BYTES + 1)
        )
        return back

    context = {
        "title": _("Load past auctions"),
        "lead": _("Auctions held before the portal go into the public register, marked as loaded."),
        "warning": _(
            "A loaded right that is still valid counts as an existing right in every auction that is not yet "
            "final. The portal never invoices it or pays its congestion rent."
        ),
        "templates": {_("Download the template"): reverse("auctions:past_auctions_template")},
        "submit": _("Import"),
        "back": back,
    }
    form, done = ImportForm(**posted(request)), _("The auctions are in the register.")
    return form_page(request, form=form, act=act, done=done, template="market/import.html", context=context)


@allow(*STAFF)
def blank_workbook(request: SignedInRequest) -> FileResponse:
    content = template(
        past_sheets.tables(Area.objects.all()), get_language() or settings.LANGUAGE_CODE, translate=_
    )
    return documents.attachment(
        name=f"{_('Past auctions')}.xlsx", content=content, content_type=documents.XLSX
    )


@allow(*OVERSIGHT)
def source_file(request: SignedInRequest, code: str) -> FileResponse:
    return documents.download(get_object_or_404(PastAuction, code=code).source)


@allow(*STAFF)
def remove(request: SignedInRequest, code: str) -> HttpResponse:
    auction, back = get_object_or_404(PastAuction, code=code), reverse("auctions:past_auctions")

    def act(data: dict[str, Any]) -> str:
        past_auctions.remove(actor=request.user, auction=auction, reason=data["reason"])
        return back

    context = {
        "title": _("Remove past auction %(code)s") % {"code": auction},
        "warning": _("Its requests and rights leave the register, and no longer count as existing rights."),
        "submit": _("Remove"),
        "back": back,
    }
    form = RemovalForm(**posted(request))
    return form_page(request, form=form, act=act, done=_("The auction was removed."), context=context)
