"""Simulations. A worker answers each: ask, then read it until its job is done."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, FilterSet
from rest_framework import serializers

from auctions import call_terms, comparisons, what_ifs
from auctions.api import result_shapes as shapes
from auctions.api.filing import BidSerializer
from auctions.api.requests import READERS
from auctions.api.results import RUN, explained
from auctions.limits import LimitChange
from auctions.models import Run, WhatIf
from auctions.results import case_of, outcomes, outcomes_in, result_in
from auctions.views.run_frame import cleared_or_404
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Month, Mw, Usd
from market.api.serializers import Body, Record
from market.calendar import month_key
from market.models import AGENTS, OVERSIGHT, Scope

api = Endpoints("Simulations")
MAX_CHANGES = 100


class QuestionSerializer(serializers.Serializer):
    bid = shapes.ClearedBidSerializer(allow_null=True)
    instead_of = serializers.CharField()
    pricing = serializers.ChoiceField(list(call_terms.PRICING_RULES), allow_null=True)
    changes = shapes.LimitChangeSerializer(many=True)


class SimulationSerializer(Record):
    auction = serializers.CharField(source="run.auction.code")
    question = QuestionSerializer()

    class Meta:
        model = WhatIf
        fields = ["id", "auction", "run", "question", "asked_at", "asked_by", "job"]
        related = ["run__auction"]


class ShiftSerializer(serializers.Serializer):
    bid = shapes.ClearedBidSerializer()
    mean_mw_before = Mw(source="mw.before")
    mean_mw_after = Mw(source="mw.after")
    payment_usd_before = Usd(source="payment_usd.before")
    payment_usd_after = Usd(source="payment_usd.after")


class SimulationResultSerializer(serializers.Serializer):
    trial = shapes.ExplainedOutcomeSerializer(allow_null=True, help_text="The bid that was tried.")
    shifts = ShiftSerializer(many=True, help_text="The bids that fare otherwise than in the run.")


class TrialBidSerializer(BidSerializer):
    instead_of = serializers.CharField(max_length=20, required=False, help_text="A request of your own.")


class NewLimitSerializer(Body, shapes.LimitSerializer):
    limit_mw = Mw()
    month = Month(default=None, allow_null=True, help_text="Every month unless given.")


class RerunSerializer(Body):
    pricing = serializers.ChoiceField(list(call_terms.PRICING_RULES), default=None, allow_null=True)
    changes = serializers.ListField(child=NewLimitSerializer(), default=list, max_length=MAX_CHANGES)


class SimulationFilter(FilterSet):
    auction = CharFilter("run__auction__code")

    class Meta:
        model = WhatIf
        fields: list[str] = []


def _change(kind: str, element: str, direction: str, limit_mw: Decimal, month: date | None) -> LimitChange:
    return LimitChange(kind, element, direction, float(limit_mw), month_key(month) if month else None)


ASKING: dict[str, Any] = {"scope": Scope.SIMULATIONS, "about": cleared_or_404, "status": 202}


@api.writes(f"{RUN}/trial-bids/", TrialBidSerializer, SimulationSerializer, roles=AGENTS, **ASKING)
def try_bid(request: SignedInRequest, run: Run, **bid: Any) -> WhatIf:
    """Try a bid against published results. Only your agent can read the answer."""
    return what_ifs.try_bid(actor=request.user, run=run, **bid)


@api.writes(f"{RUN}/reruns/", RerunSerializer, SimulationSerializer, roles=OVERSIGHT, **ASKING)
def rerun(request: SignedInRequest, run: Run, pricing: Any, changes: list[dict[str, Any]]) -> WhatIf:
    """Clear a run again, unofficially, with other limits or the other pricing rule."""
    limits = [_change(**row) for row in changes]
    return what_ifs.rerun(actor=request.user, run=run, pricing=pricing, changes=limits)


@api.lists("simulations/", SimulationSerializer, roles=READERS, filters=SimulationFilter)
def simulations(request: SignedInRequest) -> QuerySet[WhatIf]:
    """Your simulations, newest first."""
    return what_ifs.readable_by(request.user)


@api.reads("simulations/<int:id>/", SimulationSerializer, roles=READERS)
def simulation(request: SignedInRequest, id: int) -> WhatIf:
    """A simulation, and how far its job has got."""
    return get_object_or_404(what_ifs.readable_by(request.user), pk=id)


@api.reads("simulations/<int:id>/result/", SimulationResultSerializer, roles=READERS)
def simulation_result(request: SignedInRequest, id: int) -> dict[str, Any]:
    """What would have changed. Until the job is done, it answers 404."""
    what_if = simulation(request, id)
    if what_if.result is None:
        raise Http404
    question, result = what_ifs.question_of(what_if), result_in(what_if.result)
    after = outcomes_in(question.applied_to(case_of(what_if.run)).bids, result.months)
    # A simulation has no cuts, so it is set beside the awards as they were cleared.
    shifts = comparisons.compare(outcomes(what_if.run.lineage[0]), after)
    return {
        "trial": question.bid and explained(question.bid, result, {}),
        "shifts": [shift for shift in shifts if shift.differs],
    }
