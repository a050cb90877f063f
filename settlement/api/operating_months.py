"""Settled months: congestion rent by right and income by line, down to the hour."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, FilterSet
from rest_framework import serializers

from auctions.api.requests import READERS
from market import documents
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Figure, Month, Mwh, Price, Usd
from market.api.filters import MonthFilter
from market.api.serializers import Record
from market.calendar import month_key
from market.models import OVERSIGHT, NetworkVersion
from settlement.api.dispatch import OperatingLimitSerializer
from settlement.models import LineIncome, OperatingStatement, RightRent, SettledDay
from settlement.operation import breakdown, exports, owners, statements

api = Endpoints("Operating months")
MONTH = "operating-months/<iso_month:month>/<int:version>"
RENT, INCOME = "right-rents/<int:id>", "line-incomes/<int:id>"
HOURS = "days/<iso_day:day>/periods"
AMOUNTS = ["cvt_usd", "rent_usd", "net_cvt_usd", "ivdt_usd"]


class OperatingMonthSerializer(Record):
    month = Month()
    net_cvt_usd = Usd()

    class Meta:
        model = OperatingStatement
        fields = ["month", "version", *AMOUNTS, "settled_at"]


class IncomeSerializer(serializers.Serializer):
    cvt_usd = Usd()
    rent_usd = Usd()
    net_cvt_usd = Usd()
    ivdt_usd = Usd()


class DayIncomeSerializer(IncomeSerializer):
    day = serializers.DateField()


class PeriodIncomeSerializer(IncomeSerializer):
    period = serializers.IntegerField()


class LinePeriodSerializer(PeriodIncomeSerializer):
    flow_mw = Figure()
    loss_mw = Figure()
    prices_usd_per_mwh = serializers.ListField(child=Price(), source="prices", help_text="At its two ends.")


class AgentTotalSerializer(serializers.Serializer):
    agent = serializers.CharField(source="agent.code")
    rent_usd = Usd()
    net_cvt_usd = Usd()
    ivdt_usd = Usd()
    total_usd = Usd(help_text="Positive if it is a credit.")


class RightRentSerializer(Record):
    class Meta:
        model = RightRent
        fields = ["id", "right", "agent", "mwh", "reduced_hours", "rent_usd"]


class DayRentSerializer(serializers.Serializer):
    day = serializers.DateField()
    mwh = Mwh()
    reduced_hours = serializers.IntegerField()
    rent_usd = Usd()


class PeriodRentSerializer(serializers.Serializer):
    period = serializers.IntegerField()
    declared_mwh = Mwh(source="declared", allow_null=True)
    mwh = Mwh()
    limit = OperatingLimitSerializer(allow_null=True, help_text="The one that reduced the contract.")
    prices_usd_per_mwh = serializers.ListField(
        child=Price(allow_null=True), source="prices", help_text="At injection and at withdrawal."
    )
    rent_usd = Usd()


class LineIncomeSerializer(Record):
    net_cvt_usd = Usd()

    class Meta:
        model = LineIncome
        fields = ["id", "line", "agent", *AMOUNTS]


class LineOwnerSerializer(serializers.Serializer):
    owner = serializers.CharField(help_text="As the network names it. Empty for an area's unowned lines.")
    area = serializers.CharField()
    line_count = serializers.IntegerField()
    agent = serializers.CharField(source="agent.code", allow_null=True)


class MonthsFilter(FilterSet):
    month = MonthFilter()

    class Meta:
        model = OperatingStatement
        fields: list[str] = []


class RentFilter(FilterSet):
    agent = CharFilter("agent__code")
    right = CharFilter("right__code")

    class Meta:
        model = RightRent
        fields: list[str] = []


class IncomeFilter(FilterSet):
    agent = CharFilter("agent__code")

    class Meta:
        model = LineIncome
        fields = ["line"]


def _statement(month: date, version: int) -> OperatingStatement:
    return get_object_or_404(OperatingStatement, month=month, version=version)


@api.lists("operating-months/", OperatingMonthSerializer, roles=READERS, filters=MonthsFilter)
def operating_months(request: HttpRequest) -> QuerySet[OperatingStatement]:
    """Each version of each settled month, newest first. A month's highest version stands."""
    return OperatingStatement.objects.reverse()


@api.lists(f"{MONTH}/days/", DayIncomeSerializer, roles=READERS)
def operating_days(request: HttpRequest, month: date, version: int) -> QuerySet[SettledDay]:
    """The market's income by day."""
    return _statement(month, version).days.all()


@api.lists(f"{MONTH}/{HOURS}/", PeriodIncomeSerializer, roles=READERS)
def operating_periods(request: HttpRequest, month: date, version: int, day: date) -> list[breakdown.Row]:
    """The market's income in each hour of a day."""
    return list(breakdown.market_by_hour(get_object_or_404(_statement(month, version).days, day=day)))


@api.lists(f"{MONTH}/agents/", AgentTotalSerializer, roles=READERS)
def operating_totals(request: SignedInRequest, month: date, version: int) -> list[statements.AgentTotal]:
    """Your agent's totals."""
    totals = statements.agent_totals(_statement(month, version))
    return [total for total in totals if statements.may_see(request.user, total.agent)]


@api.downloads(f"{MONTH}/statement.xlsx", documents.XLSX, roles=READERS)
def operating_workbook(request: SignedInRequest, month: date, version: int) -> FileResponse:
    """Your rights and lines, as a workbook."""
    return documents.attachment(
        name=f"operating-month-{month_key(month)}-v{version}.xlsx",
        content=exports.statement_workbook(_statement(month, version), request.user),
        content_type=documents.XLSX,
    )


@api.lists(f"{MONTH}/right-rents/", RightRentSerializer, roles=READERS, filters=RentFilter)
def right_rents(request: SignedInRequest, month: date, version: int) -> QuerySet[RightRent]:
    """The congestion rent of each of your rights."""
    return statements.rents_for(request.user).filter(statement=_statement(month, version))


@api.lists(f"{RENT}/days/", DayRentSerializer, roles=READERS)
def right_rent_days(request: SignedInRequest, id: int) -> list[breakdown.Row]:
    """A right's rent by day."""
    return list(breakdown.rent_by_day(get_object_or_404(statements.rents_for(request.user), pk=id)))


@api.lists(f"{RENT}/{HOURS}/", PeriodRentSerializer, roles=READERS)
def right_rent_periods(request: SignedInRequest, id: int, day: date) -> list[breakdown.Row]:
    """A right's rent in each hour of a day."""
    rent = get_object_or_404(statements.rents_for(request.user), pk=id)
    return list(breakdown.rent_by_hour(rent, get_object_or_404(rent.statement.days, day=day)))


@api.lists(f"{MONTH}/line-incomes/", LineIncomeSerializer, roles=READERS, filters=IncomeFilter)
def line_incomes(request: SignedInRequest, month: date, version: int) -> QuerySet[LineIncome]:
    """The income of each of your lines."""
    return statements.incomes_for(request.user).filter(statement=_statement(month, version))


@api.lists(f"{INCOME}/days/", DayIncomeSerializer, roles=READERS)
def line_income_days(request: SignedInRequest, id: int) -> list[breakdown.Row]:
    """A line's income by day."""
    return list(breakdown.income_by_day(get_object_or_404(statements.incomes_for(request.user), pk=id)))


@api.lists(f"{INCOME}/{HOURS}/", LinePeriodSerializer, roles=READERS)
def line_income_periods(request: SignedInRequest, id: int, day: date) -> list[breakdown.Row]:
    """A line's income in each hour of a day."""
    income = get_object_or_404(statements.incomes_for(request.user), pk=id)
    return list(breakdown.income_by_hour(income, get_object_or_404(income.statement.days, day=day)))


@api.lists("line-owners/", LineOwnerSerializer, roles=OVERSIGHT)
def line_owners(request: HttpRequest) -> list[dict[str, Any]]:
    """The transmission agent behind each owner that a network names."""
    counts = owners.line_counts(NetworkVersion.objects.select_related("content").reverse())
    agents = owners.agents_by_owner()
    return [
        {"owner": name, "area": area, "line_count": count, "agent": agents.get(owners.Owner(name, area))}
        for (name, area), count in counts.items()
    ]
