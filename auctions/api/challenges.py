"""Challenges. Who filed one, its ground and its outcome are public; what was written is not."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, ChoiceFilter, FilterSet
from rest_framework import serializers

from auctions import challenges, parties
from auctions.api.calls import AUCTION, called, issued
from auctions.api.requests import READERS
from auctions.models import Auction, Challenge, Correction
from auctions.views.lookups import called_or_404
from market.access import SignedInRequest
from market.api.endpoints import PUBLIC, Endpoints
from market.api.fields import Code, Scan
from market.api.serializers import Body, Record
from market.models import Document, Scope

api = Endpoints("Challenges")
CORRECTIONS = "corrections__amendment"


class CorrectionSerializer(Record):
    changes = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField()),
        help_text="The request's fields, each as [before, after].",
    )

    class Meta:
        model = Correction
        fields = ["note", "changes", "amendment", "made_at"]


class PublicChallengeSerializer(Record):
    auction = serializers.CharField(source="run.auction.code")
    corrections = CorrectionSerializer(many=True)

    class Meta:
        model = Challenge
        fields = ["code", "auction", "run", "agent", "ground", "filed_at", "state", "corrections"]
        related = ["run__auction"]


class ChallengeSerializer(PublicChallengeSerializer):
    class Meta(PublicChallengeSerializer.Meta):
        fields = [*PublicChallengeSerializer.Meta.fields, "request", "statement", "evidence", "filed_by"]
        fields += ["ruling", "ruled_at", "ruled_by"]


class ObjectionSerializer(Body):
    ground = serializers.ChoiceField(Challenge.Ground.choices)
    request = Code(parties.requests_for, source="purchase", required=False, help_text="For `request_data`.")
    statement = serializers.CharField(max_length=5000)
    evidence = Scan(required=False)


class ChallengeFilter(FilterSet):
    auction = CharFilter("run__auction__code")
    agent = CharFilter("agent__code")
    state = ChoiceFilter("status", choices=Challenge.Status.choices)

    class Meta:
        model = Challenge
        fields = ["ground"]


@api.lists(f"{AUCTION}/challenges/", PublicChallengeSerializer, roles=PUBLIC)
def auction_challenges(request: HttpRequest, code: str) -> QuerySet[Challenge]:
    """The challenges to an auction's results, and the corrections that followed."""
    return Challenge.objects.filter(run__auction=called_or_404(code)).prefetch_related(CORRECTIONS)


@api.writes(
    f"{AUCTION}/challenges/", ObjectionSerializer, ChallengeSerializer, scope=Scope.CHALLENGES, about=called
)
def file_challenge(request: SignedInRequest, auction: Auction, **objection: Any) -> Challenge:
    """Challenge the preliminary results (3.3.5). It cannot be taken back."""
    return challenges.file_challenge(actor=request.user, auction=auction, **objection)


@api.lists("challenges/", ChallengeSerializer, roles=READERS, filters=ChallengeFilter, named="challenges")
def challenge_list(request: SignedInRequest) -> QuerySet[Challenge]:
    """Your agent's challenges, in full."""
    return parties.challenges_for(request.user).prefetch_related(CORRECTIONS)


@api.reads("challenges/<slug:code>/", ChallengeSerializer, roles=READERS)
def challenge(request: SignedInRequest, code: str) -> Challenge:
    """A challenge and its ruling (3.3.6)."""
    return get_object_or_404(parties.challenges_for(request.user), code=code)


@api.downloads("challenges/<slug:code>/evidence/", "*/*", roles=READERS)
def challenge_evidence(request: SignedInRequest, code: str) -> Document:
    """Its evidence."""
    return issued(challenge(request, code).evidence)
