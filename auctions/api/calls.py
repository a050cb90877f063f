"""Auctions and their calls. All of it is public."""

from itertools import pairwise
from typing import Any

from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django_filters import ChoiceFilter, FilterSet
from rest_framework import serializers

from auctions import bid_books, call_terms, parties, timeline, year_ahead
from auctions.models import Auction, Call, Stage, Term
from auctions.views import calls as pages
from auctions.views.lookups import auction_or_404, called_or_404
from market import clock
from market.api.endpoints import PUBLIC, Endpoints
from market.api.fields import Month, Mw, Price, Text
from market.api.filters import MonthFilter
from market.api.resources.networks import GroupLineSerializer, GroupSerializer, NodeSerializer
from market.api.serializers import Record
from market.calendar import Calendar
from market.documents import PDF, XLSX
from market.models import Document, Role

api = Endpoints("Auctions")
AUCTION = "auctions/<slug:code>"
CALL = f"{AUCTION}/calls/<int:number>"


class AuctionSerializer(Record):
    first_month = Month()
    last_day = serializers.DateField(help_text="Of the rights' validity.")
    stage = serializers.ChoiceField(Stage.choices)

    class Meta:
        model = Auction
        fields = ["code", "term", "first_month", "last_day", "stage", "closes_on", "call"]
        fields += ["lists_published_at", "published_run", "awarded_at"]


class StepSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.CharField(source="label")
    numeral = serializers.CharField()
    role = serializers.ChoiceField(Role.choices)
    due_on = serializers.DateField(source="due", help_text="For an upcoming step, a forecast.")
    state = serializers.ChoiceField(["done", "done_late", "open", "due", "late", "upcoming"])
    done_at = serializers.DateTimeField(allow_null=True)


class CallSerializer(Record):
    network = serializers.IntegerField(source="data.network_id")
    sha256 = serializers.CharField(source="data.sha256", help_text="Of all that the call freezes.")

    class Meta:
        model = Call
        fields = ["auction", "number", "reason", "published_at", "network", "sha256"]
        related = ["data"]


class RulesSerializer(serializers.Serializer):
    pricing = serializers.ChoiceField(list(call_terms.PRICING_RULES))
    cap_at_offer = serializers.BooleanField()
    max_loss_percent = serializers.FloatField()
    loss_segment_mw = Mw()


class AreaLimitSerializer(serializers.Serializer):
    area = serializers.CharField()
    kind = serializers.ChoiceField(["export", "import", "wheeling"])
    direction = serializers.ChoiceField(["north_south", "south_north", "total"])
    month = Month(allow_null=True)
    limit_mw = Mw(allow_null=True)


class OutageSerializer(serializers.Serializer):
    line = serializers.CharField()
    month = Month(allow_null=True)


class CallTermsSerializer(serializers.Serializer):
    call = CallSerializer()
    changes = serializers.ListField(child=Text(), help_text="From the call before.")
    rules = RulesSerializer()
    area_limits = AreaLimitSerializer(many=True)
    groups = GroupSerializer(many=True)
    group_lines = GroupLineSerializer(many=True)
    outages = OutageSerializer(many=True)


class CallNodeSerializer(NodeSerializer):
    projected_prices = serializers.DictField(child=Price(), help_text="US$/MWh by month (3.4.1).")
    indicative_prices = serializers.DictField(child=Price(), help_text="US$/MWh by month.")
    filled_months = serializers.ListField(child=Month(), help_text="Of history, which had no price.")


class AuctionFilter(FilterSet):
    term = ChoiceFilter(choices=Term.choices)
    stage = ChoiceFilter(choices=Stage.choices, method="at_stage")
    from_month = MonthFilter("first_month", "gte")
    to_month = MonthFilter("first_month", "lte")

    class Meta:
        model = Auction
        fields: list[str] = []

    def at_stage(self, auctions: QuerySet, name: str, stage: str) -> QuerySet:
        unlisted, today = Q(lists_published_at=None), clock.today()
        stages: dict[str, Q] = {
            Stage.DRAFT: Q(closes_on=None),
            Stage.OPEN: unlisted & Q(closes_on__gte=today),
            Stage.VERIFICATION: unlisted & Q(closes_on__lt=today),
            Stage.CLEARING: ~unlisted & Q(published_run=None),
            Stage.PRELIMINARY: Q(published_run__isnull=False, awarded_at=None),
            Stage.FINAL: Q(awarded_at__isnull=False),
        }
        return auctions.filter(stages[stage])


def called(request: HttpRequest, code: str) -> Auction:
    return called_or_404(code)


def issued(document: Document | None) -> Document:
    if document is None:
        raise Http404
    return document


def _call(code: str, number: int) -> Call:
    return get_object_or_404(Call, auction__code=code, number=number)


@api.lists("auctions/", AuctionSerializer, roles=PUBLIC, filters=AuctionFilter)
def auctions(request: HttpRequest) -> QuerySet[Auction]:
    """The auctions, latest first."""
    return parties.auctions_for(request.user)


@api.reads(f"{AUCTION}/", AuctionSerializer, roles=PUBLIC)
def auction(request: HttpRequest, code: str) -> Auction:
    """An auction. `call` and `published_run` are the numbers of those that stand."""
    return auction_or_404(request, code)


@api.lists(f"{AUCTION}/steps/", StepSerializer, roles=PUBLIC)
def auction_steps(request: HttpRequest, code: str) -> list[timeline.Step]:
    """Its steps and their deadlines."""
    return timeline.all_steps(auction_or_404(request, code), Calendar.load())


@api.lists(f"{AUCTION}/calls/", CallSerializer, roles=PUBLIC)
def calls(request: HttpRequest, code: str) -> QuerySet[Call]:
    """Its call, which is number 0, and the amendments (3.2.6)."""
    return called_or_404(code).calls.all()


@api.reads(f"{CALL}/", CallTermsSerializer, roles=PUBLIC)
def call(request: HttpRequest, code: str, number: int) -> dict[str, Any]:
    """The rules, limits and outages that a call froze."""
    found = _call(code, number)
    last_two = found.auction.calls.filter(number__in=[number - 1, number])
    changes = [change for old, new in pairwise(last_two) for change in call_terms.changes(old.data, new.data)]
    return {**vars(call_terms.terms_of(found.data)), "call": found, "changes": changes}


@api.lists(f"{CALL}/nodes/", CallNodeSerializer, roles=PUBLIC)
def call_nodes(request: HttpRequest, code: str, number: int) -> list[dict[str, Any]]:
    """The nodes that a request may name, with their prices."""
    data = _call(code, number).data
    terms = call_terms.terms_of(data)
    return [
        {
            **vars(node),
            "projected_prices": terms.prices[name],
            "indicative_prices": terms.indicative_prices.get(name, {}),
            "filled_months": terms.filled_history.get(name, ()),
        }
        for name, node in call_terms.enabled_nodes(data).items()
    ]


@api.downloads(f"{CALL}/call.pdf", PDF, roles=PUBLIC)
def call_document(request: HttpRequest, code: str, number: int) -> Document:
    """The call as it was issued."""
    return _call(code, number).document


@api.downloads(f"{CALL}/call.xlsx", XLSX, roles=PUBLIC)
def call_workbook(request: HttpRequest, code: str, number: int) -> HttpResponseBase:
    """The call's data, as a workbook."""
    return pages.call_workbook(request, code, number)


class PlannedAuctionSerializer(serializers.Serializer):
    code = serializers.CharField()
    term = serializers.ChoiceField(Term.choices)
    first_month = Month()
    call_due_on = serializers.DateField(source="call_due")
    closes_on = serializers.DateField()
    results_due_on = serializers.DateField(source="results_due")
    award_due_on = serializers.DateField(source="award_due")


@api.lists("planned-auctions/", PlannedAuctionSerializer, roles=PUBLIC)
def planned_auctions(request: HttpRequest) -> list[year_ahead.PlannedAuction]:
    """A year of auctions that are not yet called, with their dates if no step is late (3.2.3)."""
    return year_ahead.planned_auctions()


@api.downloads(f"{AUCTION}/form.xlsx", XLSX, roles=PUBLIC)
def request_form(request: HttpRequest, code: str) -> HttpResponseBase:
    """The blank form for requests."""
    return pages.request_form(request, code)


@api.downloads(f"{AUCTION}/bid-book.json", "application/json", roles=PUBLIC)
def bid_book(request: HttpRequest, code: str) -> Document:
    """The hash of each receipt that stood at the close. The SHA-256 of these bytes is the published one."""
    book = bid_books.book_of(called_or_404(code))
    return issued(book.document if book else None)


@api.downloads(f"{AUCTION}/lists.pdf", PDF, roles=PUBLIC)
def lists_document(request: HttpRequest, code: str) -> Document:
    """The lists of accepted and rejected requests, as issued (3.2.10)."""
    return issued(called_or_404(code).lists_document)


@api.downloads(f"{AUCTION}/award.pdf", PDF, roles=PUBLIC)
def award_document(request: HttpRequest, code: str) -> Document:
    """The final award, as issued (3.3.7)."""
    return issued(called_or_404(code).award_document)
