"""The historical register (3.3.13), and what the regulator reads beside it."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from rest_framework import serializers

from auctions import parties
from auctions.models import Deadline, PastAuction, RightKind, Term
from auctions.register import concentration, entries, punctuality, sources, trail, trends
from auctions.register.selection import Selection
from market import clock
from market.access import SignedInRequest
from market.api.endpoints import PUBLIC, Endpoints
from market.api.fields import Day, Figure, Month, Mw, Text, Usd
from market.api.serializers import Record
from market.models import OVERSIGHT, Area, AuditEvent, Document

api = Endpoints("Register")
REQUEST_STATES = [status.value for status in parties.LISTED]
RIGHT_STATES = [sources.AWARDED, sources.ANNULLED]


class EntrySerializer(serializers.Serializer):
    code = serializers.CharField()
    auction = serializers.CharField()
    term = serializers.ChoiceField(Term.choices)
    first_month = Month()
    agent = serializers.CharField()
    agent_name = serializers.CharField()
    kind = serializers.ChoiceField(RightKind.choices)
    injection_node = serializers.CharField()
    withdrawal_node = serializers.CharField()
    from_area = serializers.CharField(source="from_country")
    to_area = serializers.CharField(source="to_country")
    is_loaded = serializers.BooleanField(help_text="From a file of auctions held before the portal.")


class RegisteredRequestSerializer(EntrySerializer):
    state = serializers.ChoiceField(REQUEST_STATES)
    mw = Mw()
    amount_usd = Usd()
    rejection_numeral = serializers.CharField(source="numeral")


class RegisteredRightSerializer(EntrySerializer):
    state = serializers.ChoiceField(RIGHT_STATES)
    least_mw = Mw()
    most_mw = Mw()
    payment_usd = Usd()
    annulled_on = serializers.DateField(allow_null=True)
    annulment_reason = serializers.CharField()


class TrendSerializer(serializers.Serializer):
    month = Month()
    requested_mw = Mw(source="asked_mw")
    awarded_mw = Mw()
    offered_usd_per_mw = Usd(allow_null=True)
    paid_usd_per_mw = Usd(allow_null=True)


class WithdrawnSerializer(serializers.Serializer):
    count = serializers.IntegerField()


class HoldingSerializer(serializers.Serializer):
    agent = serializers.CharField()
    agent_name = serializers.CharField()
    mw = Mw()
    percent = Figure()


class ConcentrationSerializer(serializers.Serializer):
    origin = serializers.CharField(help_text="An area or, with `by_nodes`, a node.")
    destination = serializers.CharField()
    mw = Mw()
    hhi = serializers.IntegerField(help_text="The Herfindahl-Hirschman index, up to 10,000.")
    holdings = HoldingSerializer(many=True)


class DeadlineSerializer(Record):
    name = serializers.CharField()

    class Meta:
        model = Deadline
        fields = ["auction", "step", "name", "numeral", "due_on", "done_at", "outcome", "days_late"]


class AuditEventSerializer(Record):
    auction = serializers.CharField(source="scope")
    record = serializers.SerializerMethodField(help_text="What was acted on. It can be used as a filter.")
    summary = Text()
    details = serializers.DictField()

    class Meta:
        model = AuditEvent
        fields = [
            "number",
            "at",
            "actor",
            "role",
            "action",
            "auction",
            "record",
            "summary",
            "details",
            "sha256",
        ]

    def get_record(self, event: AuditEvent) -> str:
        return f"{event.subject_type}:{event.subject_id}"


class PastAuctionSerializer(Record):
    first_month = Month()

    class Meta:
        model = PastAuction
        fields = ["code", "term", "first_month", "awarded_on", "loaded_at", "source"]


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, max_length=200, **options)


class AreaCode(serializers.CharField):
    """A wrong one is refused, as in the pages: an empty list would say that the path has no rights."""

    def __init__(self, source: str) -> None:
        super().__init__(source=source, required=False, max_length=20, help_text="Such as GUA.")

    def to_internal_value(self, data: Any) -> str:
        code = super().to_internal_value(data).upper()
        if not Area.objects.filter(code=code).exists():
            raise serializers.ValidationError(
                _("Nothing that you may use has the code “%(code)s”.") % {"code": code}
            )
        return code


def _order(names: tuple[str, ...]) -> serializers.ChoiceField:
    return serializers.ChoiceField([sign + name for name in names for sign in ("", "-")], required=False)


class AsOfQuery(serializers.Serializer):
    as_of = Day(
        required=False, help_text="The register at the end of that day. For the EOR and the regulator."
    )


class WithdrawnQuery(AsOfQuery):
    auction = _text()


class PathQuery(AsOfQuery):
    from_area = AreaCode(source="from_country")
    to_area = AreaCode(source="to_country")
    node = _text(help_text="At either end.")
    kind = serializers.ChoiceField(RightKind.choices, required=False)


class SelectionQuery(PathQuery):
    q = _text(help_text="Words, each of which is in a row's code, agent or nodes.")
    auction = _text()
    agent = _text()


class RequestsQuery(SelectionQuery):
    state = serializers.ChoiceField(REQUEST_STATES, required=False)
    order = _order(entries.REQUEST_ORDERS)


class RightsQuery(SelectionQuery):
    state = serializers.ChoiceField(RIGHT_STATES, required=False)
    order = _order(entries.RIGHT_ORDERS)


class ConcentrationQuery(PathQuery):
    month = Month(required=False, help_text="This one unless given.")
    by_nodes = serializers.BooleanField(default=False, help_text="Paths between nodes, not between areas.")


class DeadlineQuery(serializers.Serializer):
    auction = _text()
    outcome = serializers.ChoiceField(Deadline.Outcome.choices, required=False)


class TrailQuery(serializers.Serializer):
    auction = _text()
    user = _text(help_text="Any part of an e-mail address.")
    record = _text(help_text="A code, such as M2702-0001 or G-00001, or an event's `record`. With its parts.")


@api.lists("register/requests/", RegisteredRequestSerializer, roles=PUBLIC, query=RequestsQuery)
def registered_requests(request: HttpRequest, order: str = "", **asked: Any) -> Any:
    """Every request accepted, rejected or late, in the auctions whose lists are out."""
    return entries.requests(visitor=request.user, selection=Selection(**asked), order=order)


@api.reads("register/withdrawn-requests/", WithdrawnSerializer, roles=PUBLIC, query=WithdrawnQuery)
def withdrawn_requests(request: HttpRequest, **asked: Any) -> dict[str, int]:
    """How many requests were withdrawn. They are counted and never listed."""
    return {"count": entries.withdrawn_count(visitor=request.user, selection=Selection(**asked))}


@api.lists("register/rights/", RegisteredRightSerializer, roles=PUBLIC, query=RightsQuery)
def registered_rights(request: HttpRequest, order: str = "", **asked: Any) -> Any:
    """Every right awarded or annulled."""
    return entries.rights(visitor=request.user, selection=Selection(**asked), order=order)


@api.lists("register/trends/", TrendSerializer, roles=PUBLIC, query=SelectionQuery)
def register_trends(request: HttpRequest, **asked: Any) -> list[trends.MonthFigures]:
    """MW and mean prices by month of validity."""
    return trends.by_month(visitor=request.user, selection=Selection(**asked))


@api.lists("register/concentration/", ConcentrationSerializer, roles=OVERSIGHT, query=ConcentrationQuery)
def holdings(
    request: SignedInRequest, by_nodes: bool, month: date | None = None, **asked: Any
) -> list[concentration.Path]:
    """Who holds the rights on each path."""
    selection = Selection(**asked)
    month = month or (selection.as_of or clock.today()).replace(day=1)
    return concentration.by_path(actor=request.user, month=month, selection=selection, by_nodes=by_nodes)


@api.lists("register/deadlines/", DeadlineSerializer, roles=OVERSIGHT, query=DeadlineQuery)
def deadlines(request: SignedInRequest, **asked: str) -> QuerySet[Deadline]:
    """The EOR's deadlines, met and missed."""
    return punctuality.deadlines(actor=request.user, **asked)


@api.lists("register/past-auctions/", PastAuctionSerializer, roles=OVERSIGHT)
def past_auctions(request: HttpRequest) -> QuerySet[PastAuction]:
    """The auctions that were loaded from files."""
    return PastAuction.objects.order_by("-first_month", "-term")


@api.downloads("register/past-auctions/<slug:code>/source/", "*/*", roles=OVERSIGHT)
def past_auction_source(request: HttpRequest, code: str) -> Document:
    """The file that one was loaded from."""
    return get_object_or_404(PastAuction, code=code).source


@api.lists("audit-trail/", AuditEventSerializer, roles=OVERSIGHT, query=TrailQuery)
def audit_trail(request: SignedInRequest, **asked: str) -> QuerySet[AuditEvent]:
    """Who did what, newest first."""
    return trail.events(actor=request.user, **asked)
