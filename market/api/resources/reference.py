"""Areas, agents, users, holidays, capacities and the history of prices."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, ChoiceFilter, FilterSet
from rest_framework import serializers

from market import capacities, capacity_files, clock, holidays, prices
from market.api.endpoints import PUBLIC, Endpoints
from market.api.fields import Month, Mw, Price
from market.api.filters import DayFilter, FlagFilter, MonthFilter
from market.api.resources.account import UserSerializer
from market.api.serializers import Record
from market.calendar import add_months
from market.documents import XLSX
from market.models import OVERSIGHT, Agent, Area, Capacity, Holiday, MonthlyPrice, Role, User
from market.views.spreadsheets import workbook

api = Endpoints("Market data")


class AreaSerializer(Record):
    class Meta:
        model = Area
        fields = ["code", "name", "position"]


class AgentSerializer(Record):
    class Meta:
        model = Agent
        fields = ["code", "name", "area", "kind", "is_authorised", "defaulted_on"]


class HolidaySerializer(Record):
    day = serializers.DateField(source="date")

    class Meta:
        model = Holiday
        fields = ["day", "name"]


class CapacitySerializer(Record):
    month = Month(allow_null=True, help_text="Null for a standing row.")
    limit_mw = Mw(allow_null=True, help_text="Null for a standing row that one of the month overrides.")

    class Meta:
        model = Capacity
        fields = ["area", "kind", "direction", "to_area", "month"]
        fields += ["maximum_mw", "medium_mw", "minimum_mw", "limit_mw"]


class MonthlyPriceSerializer(Record):
    month = Month()
    price_usd_per_mwh = Price(source="price")

    class Meta:
        model = MonthlyPrice
        fields = ["node", "month", "price_usd_per_mwh", "hours"]


class ProjectedPriceSerializer(serializers.Serializer):
    node = serializers.CharField()
    month = Month()
    price_usd_per_mwh = Price()


class MonthQuery(serializers.Serializer):
    month = Month(required=False, help_text="Next month unless given.")


class NodeQuery(serializers.Serializer):
    node = serializers.CharField(max_length=64)


class AgentFilter(FilterSet):
    area = CharFilter("area_id")
    kind = ChoiceFilter(choices=Agent.Kind.choices)
    name = CharFilter(lookup_expr="icontains", help_text="Any part of it.")
    is_authorised = FlagFilter()

    class Meta:
        model = Agent
        fields: list[str] = []


class UserFilter(FilterSet):
    agent = CharFilter("agent__code")
    role = ChoiceFilter(choices=Role.choices)
    is_active = FlagFilter()

    class Meta:
        model = User
        fields = ["email"]


class HolidayFilter(FilterSet):
    from_day = DayFilter("date", "gte")
    to_day = DayFilter("date", "lte")

    class Meta:
        model = Holiday
        fields: list[str] = []


class PriceFilter(FilterSet):
    from_month = MonthFilter("month", "gte")
    to_month = MonthFilter("month", "lte")

    class Meta:
        model = MonthlyPrice
        fields = ["node"]


@api.lists("areas/", AreaSerializer, roles=PUBLIC)
def areas(request: HttpRequest) -> QuerySet[Area]:
    """The control areas, from north to south."""
    return Area.objects.all()


@api.lists("agents/", AgentSerializer, roles=OVERSIGHT, filters=AgentFilter)
def agents(request: HttpRequest) -> QuerySet[Agent]:
    """The agents."""
    return Agent.objects.all()


@api.reads("agents/<slug:code>/", AgentSerializer, roles=OVERSIGHT)
def agent(request: HttpRequest, code: str) -> Agent:
    """An agent."""
    return get_object_or_404(Agent, code=code)


@api.lists("users/", UserSerializer, roles=OVERSIGHT, filters=UserFilter)
def users(request: HttpRequest) -> QuerySet[User]:
    """The portal's accounts."""
    return User.objects.all()


@api.lists("holidays/", HolidaySerializer, roles=PUBLIC, filters=HolidayFilter, named="holidays")
def holiday_list(request: HttpRequest) -> QuerySet[Holiday]:
    """The holidays, which do not count as business days."""
    holidays.load_coming_years()
    return Holiday.objects.all()


@api.lists("capacities/", CapacitySerializer, roles=PUBLIC, query=MonthQuery, named="capacities")
def capacity_list(request: HttpRequest, month: date | None = None) -> list[dict[str, Any]]:
    """The operating capacities of a month, each with the limit that follows from it (3.1)."""
    month = month or add_months(clock.today(), 1)
    rows = list(capacities.rows_for([month]))
    limits = capacities.limits_in(month, rows)
    return [{**vars(row), "limit_mw": limits.get(row)} for row in rows]


@api.downloads("capacities.xlsx", XLSX, roles=PUBLIC)
def capacities_workbook(request: HttpRequest) -> FileResponse:
    """Every capacity, as a workbook."""
    return workbook(capacity_files.table(), capacity_files.exported_rows())


@api.lists("prices/", MonthlyPriceSerializer, roles=PUBLIC, filters=PriceFilter)
def price_history(request: HttpRequest) -> QuerySet[MonthlyPrice]:
    """Mean ex-ante prices by node and month (3.4.1)."""
    return MonthlyPrice.objects.all()


@api.lists("prices/projection/", ProjectedPriceSerializer, roles=PUBLIC, query=NodeQuery)
def price_projection(request: HttpRequest, node: str) -> list[dict[str, Any]]:
    """A node's prices projected over the next twelve months.

    An auction's minimum prices come from those that its call froze, not from these.
    """
    today = clock.today()
    months = [add_months(today, ahead) for ahead in range(1, 13)]
    found = prices.projection(nodes=[node], months=months, history_end=add_months(today, -1)).get(node)
    if found is None:
        raise Http404
    return [{"node": node, "month": month, "price_usd_per_mwh": usd} for month, usd in found.prices.items()]
