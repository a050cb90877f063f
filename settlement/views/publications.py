"""What anyone may read: the DTER, and whether a certificate's right stands."""

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from market import documents
from market.access import SignedInRequest, allow, public
from market.calendar import Calendar, month_from_key
from market.models import AGENTS, OVERSIGHT
from market.views.listing import Column, Listing
from settlement import certificates, deadlines, dter, parties, sections
from settlement.models import Certificate, Dter


def _dter(month: str, version: int) -> Dter:
    try:
        return get_object_or_404(Dter, month=month_from_key(month), version=version)
    except ValueError:
        raise Http404 from None


@public
def dter_list(request: HttpRequest) -> HttpResponseBase:
    month = dter.next_month()
    context = {
        "next_month": month,
        "next_due": deadlines.dter_due(month, Calendar.load()) if month else None,
    }
    columns = (
        Column("month", _("Month")),
        Column("version", _("Version"), is_number=True),
        Column("published_at", _("Done at")),
    )
    listing = Listing(request, Dter.objects.defer("sections"), columns, name="DTER-DT")
    return listing.response("settlement/dters.html", context)


@public
def dter_page(request: HttpRequest, month: str, version: int) -> HttpResponse:
    found = _dter(month, version)
    latest = Dter.objects.filter(month=found.month, version__gt=version).first()
    context = {"dter": found, "sections": sections.shown(found.sections), "latest": latest, "key": month}
    return render(request, "settlement/dter.html", context)


@public
def dter_document(request: HttpRequest, month: str, version: int) -> HttpResponseBase:
    return documents.download(_dter(month, version).document)


@public
def dter_workbook(request: HttpRequest, month: str, version: int) -> HttpResponseBase:
    return documents.download(_dter(month, version).workbook)


@public
def find_certificate(request: HttpRequest) -> HttpResponse:
    code = request.GET.get("code", "").replace("\0", "").strip()
    if found := Certificate.objects.filter(code=code.upper()).first():
        return redirect(found)
    return render(request, "settlement/find_certificate.html", {"code": code})


@public
@never_cache
def certificate_check(request: HttpRequest, code: str) -> HttpResponse:
    certificate = get_object_or_404(Certificate, code=code)
    context = {
        "certificate": certificate,
        "right": certificate.right,
        "validity": certificates.validity(certificate),
    }
    return render(request, "settlement/certificate.html", context)


@allow(*AGENTS, *OVERSIGHT)
def certificate_document(request: SignedInRequest, code: str) -> HttpResponseBase:
    return documents.download(get_object_or_404(parties.certificates_for(request.user), code=code).document)
