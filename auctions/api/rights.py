"""Awarded rights, month by month."""

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, ChoiceFilter, FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from auctions.api.register import RIGHT_STATES
from auctions.models import Right, RightMonth
from auctions.register.sources import ANNULLED, AWARDED
from market.api.endpoints import PUBLIC, Endpoints
from market.api.fields import Month
from market.api.filters import MonthFilter
from market.api.serializers import Record

api = Endpoints("Rights")


class RightMonthSerializer(Record):
    month = Month()

    class Meta:
        model = RightMonth
        fields = ["month", "mw", "loss_mw", "payment_usd"]


class RightSerializer(Record):
    months = RightMonthSerializer(many=True)
    state = serializers.SerializerMethodField()

    class Meta:
        model = Right
        fields = ["code", "auction", "agent", "kind", "injection_node", "withdrawal_node", "months"]
        fields += ["state", "annulled_at", "annulment_reason"]

    @extend_schema_field(serializers.ChoiceField(RIGHT_STATES))
    def get_state(self, right: Right) -> str:
        return ANNULLED if right.annulled_at else AWARDED


class RightFilter(FilterSet):
    auction = CharFilter("auction__code")
    agent = CharFilter("agent__code")
    month = MonthFilter("months__month", help_text="Of validity.")
    state = ChoiceFilter(choices=[(state, state) for state in RIGHT_STATES], method="in_state")

    class Meta:
        model = Right
        fields = ["kind", "injection_node", "withdrawal_node"]

    def in_state(self, found: QuerySet, name: str, state: str) -> QuerySet:
        return found.filter(annulled_at__isnull=state == AWARDED)


@api.lists("rights/", RightSerializer, roles=PUBLIC, filters=RightFilter)
def rights(request: HttpRequest) -> QuerySet[Right]:
    """The rights awarded in the portal's auctions."""
    return Right.objects.prefetch_related("months")


@api.reads("rights/<slug:code>/", RightSerializer, roles=PUBLIC)
def right(request: HttpRequest, code: str) -> Right:
    """A right. It has the code of the request that won it."""
    return get_object_or_404(Right, code=code)
