"""Awarded rights, month by month."""

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, FilterSet

from auctions.models import Right, RightMonth
from market.api.endpoints import PUBLIC, Endpoints
from market.api.fields import Month
from market.api.filters import FlagFilter, MonthFilter
from market.api.serializers import Record

api = Endpoints("Rights")


class RightMonthSerializer(Record):
    month = Month()

    class Meta:
        model = RightMonth
        fields = ["month", "mw", "loss_mw", "payment_usd"]


class RightSerializer(Record):
    months = RightMonthSerializer(many=True)

    class Meta:
        model = Right
        fields = ["code", "auction", "agent", "kind", "injection_node", "withdrawal_node", "months"]
        fields += ["annulled_at", "annulment_reason"]


class RightFilter(FilterSet):
    auction = CharFilter("auction__code")
    agent = CharFilter("agent__code")
    month = MonthFilter("months__month", help_text="Of validity.")
    stands = FlagFilter("annulled_at", "isnull", help_text="It has not been annulled.")

    class Meta:
        model = Right
        fields = ["kind", "injection_node", "withdrawal_node"]


@api.lists("rights/", RightSerializer, roles=PUBLIC, filters=RightFilter)
def rights(request: HttpRequest) -> QuerySet[Right]:
    """The rights awarded in the portal's auctions."""
    return Right.objects.prefetch_related("months")


@api.reads("rights/<slug:code>/", RightSerializer, roles=PUBLIC)
def right(request: HttpRequest, code: str) -> Right:
    """A right. It has the code of the request that won it."""
    return get_object_or_404(Right, code=code)
