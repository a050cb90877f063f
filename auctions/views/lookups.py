"""Finding the record that an address names, among those that the visitor may read."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from auctions import parties
from auctions.models import Auction, Run


def auction_or_404(request: HttpRequest, code: str) -> Auction:
    return get_object_or_404(parties.auctions_for(request.user), code=code)


def called_or_404(code: str) -> Auction:
    return get_object_or_404(Auction.objects.called(), code=code)


def run_or_404(request: HttpRequest, code: str, number: int) -> Run:
    # With its job in one query, or a job that ends in between would show as done with no result.
    runs = parties.runs_for(request.user).select_related("job")
    return get_object_or_404(runs, auction__code=code, number=number)


def auction_tab(request: HttpRequest, auction: Auction, tab: str, context: dict[str, Any]) -> HttpResponse:
    return render(request, f"auctions/{tab}.html", {"auction": auction, "tab": tab, **context})
