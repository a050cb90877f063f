"""Where the register's rows come from. This is the only module that decides what is public.

Own records and loaded ones are in different tables. Each is a `Source` with the same columns,
so that one search, one order and one sum serve both.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.db.models import (
    Case,
    CharField,
    DateField,
    F,
    IntegerField,
    Max,
    Min,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Sum,
    Value,
    When,
)
from django.db.models.functions import Cast, TruncDate
from django.db.models.lookups import Exact, IContains

from auctions import parties
from auctions.models import (
    Auction,
    Correction,
    PastAuction,
    PastRequest,
    PastRightMonth,
    PurchaseRequest,
    Right,
    RightMonth,
)
from auctions.register import countries
from auctions.register.selection import Selection
from market.models import Agent, AuditEvent

AWARDED, ANNULLED = "awarded", "annulled"
MOST_WORDS = 8


@dataclass(frozen=True)
class Source:
    rows: QuerySet
    columns: Mapping[str, Any]  # name: expression
    months: QuerySet | None = None  # of rights: every row of their table of months

    def values(self, *names: str) -> QuerySet:
        """Tuples of those columns, which an order may name as `column_0`, `column_1` and so on."""
        wanted = {f"column_{position}": self.columns[name] for position, name in enumerate(names)}
        return self.rows.annotate(**wanted).values_list(*wanted).order_by()

    def where(self, *conditions: Any) -> "Source":
        return replace(self, rows=self.rows.filter(*conditions))


def listed_auctions(selection: Selection) -> QuerySet[Auction]:
    """3.2.10: an auction's requests become public with its lists."""
    return _reached(selection, "lists_published_at")


def requests(selection: Selection) -> list[Source]:
    own = PurchaseRequest.objects.filter(
        auction__in=listed_auctions(selection),
        status__in=parties.LISTED,
        filed_at__lte=F("auction__lists_published_at"),  # one sent after the lists is not in them
    )
    terms = {
        "mw": F("mw"),
        "amount_usd": F("amount_usd"),
        "state": F("status"),
        "numeral": F("rejection_numeral"),
    }
    columns = _own_columns() | terms
    if cut_off := selection.cut_off:
        columns |= _before_corrections(columns, cut_off)
    sources = Source(own, columns), Source(_past_requests(selection), _past_columns() | terms)
    return [_narrowed(source, selection) for source in sources]


def rights(selection: Selection) -> list[Source]:
    own = Right.objects.filter(auction__in=_reached(selection, "awarded_at"))
    is_annulled = Q(annulled_at__lt=selection.cut_off) if selection.as_of else Q(annulled_at__isnull=False)
    own_columns = {
        **_own_columns(),
        **_right_columns(RightMonth.objects.all(), is_annulled, TruncDate("annulled_at")),
        "annulment_reason": Case(When(is_annulled, "annulment_reason"), default=Value("")),
        "run": F("auction__published_run__number"),
    }
    past = _past_requests(selection).filter(pk__in=PastRightMonth.objects.values("right"))
    is_annulled = Q(annulled_on__lte=selection.as_of) if selection.as_of else Q(annulled_on__isnull=False)
    past_columns = {
        **_past_columns(),
        **_right_columns(PastRightMonth.objects.all(), is_annulled, F("annulled_on")),
        "annulment_reason": Value(""),
        "run": Cast(Value(None), IntegerField()),
    }
    sources = (
        Source(own, own_columns, RightMonth.objects.all()),
        Source(past, past_columns, PastRightMonth.objects.all()),
    )
    return [_narrowed(source, selection) for source in sources]


def standing_months(selection: Selection) -> list[QuerySet]:
    """The months of the selected rights that are not annulled."""
    return [
        source.months.filter(right__in=source.rows.values("pk")).order_by()
        for source in rights(replace(selection, state=AWARDED))
        if source.months is not None
    ]


def _reached(selection: Selection, moment: str) -> QuerySet[Auction]:
    auctions = Auction.objects.exclude(**{moment: None})
    if selection.cut_off:
        auctions = auctions.filter(**{f"{moment}__lt": selection.cut_off})
    return auctions.filter(code=selection.auction.upper()) if selection.auction else auctions


def _past_requests(selection: Selection) -> QuerySet[PastRequest]:
    auctions = PastAuction.objects.all()
    if selection.as_of:
        auctions = auctions.filter(awarded_on__lte=selection.as_of)
    if selection.auction:
        auctions = auctions.filter(code=selection.auction.upper())
    return PastRequest.objects.filter(auction__in=auctions)


def _own_columns() -> dict[str, Any]:
    """Countries are looked up afterwards: see `countries`."""
    return {
        **{name: F(name) for name in ("code", "kind", "injection_node", "withdrawal_node")},
        "auction": F("auction__code"),
        "term": F("auction__term"),
        "first_month": F("auction__first_month"),
        "agent": F("agent__code"),
        "agent_name": F("agent__name"),
        "from_country": Value(""),
        "to_country": Value(""),
        "is_loaded": Value(False),
    }


def _past_columns() -> dict[str, Any]:
    stated = {"from_country": F("from_country"), "to_country": F("to_country"), "is_loaded": Value(True)}
    return _own_columns() | stated


def _right_columns(months: QuerySet, is_annulled: Q, annulled_on: Any) -> dict[str, Any]:
    def over_its_months(total: Any) -> Subquery:
        of_the_right = months.filter(right=OuterRef("pk")).order_by().values("right")
        return Subquery(of_the_right.annotate(total=total).values("total"))

    return {
        "least_mw": over_its_months(Min("mw")),
        "most_mw": over_its_months(Max("mw")),
        "payment_usd": over_its_months(Sum("payment_usd")),
        "state": Case(When(is_annulled, Value(ANNULLED)), default=Value(AWARDED)),
        "annulled_on": Case(When(is_annulled, annulled_on), output_field=DateField()),
    }


def _before_corrections(columns: Mapping[str, Any], cut_off: datetime) -> dict[str, Any]:
    """Columns that undo the corrections made since: of several to one field, the first has what it was."""
    earlier: dict[str, dict[int, str]] = defaultdict(dict)
    later = Correction.objects.filter(made_at__gte=cut_off).exclude(challenge__request=None).order_by("-pk")
    for request, changes in later.values_list("challenge__request", "changes"):
        for name, (before, _after) in changes.items():
            earlier[name][request] = before
    if statuses := earlier.get("status"):
        # Accepting a request clears its numeral, which the audit trail still has.
        rejections = AuditEvent.objects.filter(
            action="request.rejected",
            subject_type=PurchaseRequest._meta.label_lower,
            subject_id__in=[str(pk) for pk, status in statuses.items() if status == "rejected"],
        )
        for subject, details in rejections.order_by("number").values_list("subject_id", "details"):
            earlier["rejection_numeral"][int(subject)] = details["numeral"]
    undone = {}
    for name, values in earlier.items():
        column = {"status": "state", "rejection_numeral": "numeral"}.get(name, name)
        field: Any = PurchaseRequest._meta.get_field(name)
        output = CharField() if isinstance(field, CharField) else field
        cases = [When(pk=pk, then=Value(field.to_python(value), output)) for pk, value in values.items()]
        undone[column] = Case(*cases, default=columns[column], output_field=output)
    return undone


def _narrowed(source: Source, selection: Selection) -> Source:
    column, conditions = source.columns, list[Any]()
    ends = column["injection_node"], column["withdrawal_node"]
    if selection.agent:
        conditions.append(Q(agent__in=Agent.objects.filter(code__iexact=selection.agent)))
    if selection.node:
        conditions.append(Q(Exact(ends[0], selection.node)) | Q(Exact(ends[1], selection.node)))
    for name in ("kind", "state"):
        if wanted := getattr(selection, name):
            conditions.append(Exact(column[name], wanted))
    for name, end in zip(("from_country", "to_country"), ends, strict=True):
        if not (country := getattr(selection, name)):
            continue
        if source.rows.model is PastRequest:
            conditions.append(Q(**{name: country}))
        else:
            nodes = [node for node, at in countries.of_nodes().items() if at == country]
            source = replace(source, rows=source.rows.alias(**{name: end}).filter(**{f"{name}__in": nodes}))
    for word in selection.q.split()[:MOST_WORDS]:
        agents = Agent.objects.filter(Q(code__icontains=word) | Q(name__icontains=word))
        in_a_text = (IContains(text, word) for text in (column["code"], *ends))
        conditions.append(Q(Q(agent__in=agents), *in_a_text, _connector=Q.OR))
    return source.where(*conditions)
