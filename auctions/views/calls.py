from itertools import pairwise
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from auctions import call_sheets, call_terms, request_sheets
from auctions.models import Auction, Call, CallData
from auctions.views.lookups import auction_tab, called_or_404
from market import documents
from market.access import public
from market.calendar import month_key


@public
def call(request: HttpRequest, code: str) -> HttpResponse:
    auction = called_or_404(code)
    calls = list(auction.calls.select_related("data__network"))
    amendments = [(after, call_terms.changes(before.data, after.data)) for before, after in pairwise(calls)]
    context = {"original": calls[0], "amendments": amendments, **frozen_data(auction, calls[-1].data)}
    return auction_tab(request, auction, "call", context)


def frozen_data(auction: Auction, data: CallData) -> dict[str, Any]:
    terms, months = call_terms.terms_of(data), [month_key(month) for month in auction.months]
    return {
        "data": data,
        "terms": terms,
        "months": months,
        "pricing_rule": _(call_terms.PRICING_RULES[terms.rules.pricing]),
        "limits": call_terms.limits_by_month(terms),
        "nodes": call_terms.enabled_nodes(data).values(),
        "history_ends": sorted(set(terms.history_end.values())),
    }


@public
def call_document(request: HttpRequest, code: str, number: int) -> HttpResponseBase:
    return documents.download(get_object_or_404(Call, auction__code=code, number=number).document)


@public
def call_workbook(request: HttpRequest, code: str, number: int) -> HttpResponseBase:
    found = get_object_or_404(Call, auction__code=code, number=number)
    content = call_sheets.call_workbook(found.auction, found.data)
    return documents.attachment(name=f"{code}-{number}.xlsx", content=content, content_type=documents.XLSX)


@public
def request_form(request: HttpRequest, code: str) -> HttpResponseBase:
    content = request_sheets.blank_form(called_or_404(code))
    return documents.attachment(name=f"SDT-{code}.xlsx", content=content, content_type=documents.XLSX)
