"""The predispatch, and the firm contracts that it names."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django_filters import CharFilter, FilterSet
from rest_framework import serializers

from auctions.api.requests import READERS
from market import documents
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Code, Day, Mw, Mwh
from market.api.filters import DayFilter
from market.api.serializers import Body, Record
from market.errors import RuleError
from market.models import OVERSIGHT, Scope
from market.wording import translated
from settlement.models import FirmContract, Predispatch, PredispatchImport
from settlement.operation import contracts, exports
from settlement.operation.energy import HeldUpError
from settlement.operation.views.predispatch import reductions
from tables import Problem

api = Endpoints("Predispatch and firm contracts")
DAY = "predispatches/<iso_day:day>/<int:version>"


class PredispatchSerializer(Record):
    changed_periods = serializers.ListField(child=serializers.IntegerField())
    is_complete = serializers.BooleanField()

    class Meta:
        model = Predispatch
        fields = ["day", "version", "is_complete", "changed_periods", "price_hours", "flow_hours"]
        fields += ["node_count", "line_count", "contract_count"]


class PredispatchImportSerializer(Record):
    problems = serializers.SerializerMethodField(help_text="Why nothing was saved.")

    class Meta:
        model = PredispatchImport
        fields = ["id", "is_redispatch", "job", "problems", "uploaded_by", "uploaded_at"]

    def get_problems(self, upload: PredispatchImport) -> list[str]:
        return [Problem.from_json(problem).render(_) for problem in upload.problems]


class OperatingLimitSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(["line", "group"])
    name = serializers.CharField()
    mw = Mw()


class ReductionSerializer(serializers.Serializer):
    period = serializers.IntegerField()
    right = serializers.CharField(source="right.code")
    contract = serializers.CharField()
    declared_mwh = Mwh(source="declared")
    mwh = Mwh()
    limit = OperatingLimitSerializer(help_text="The one that reduced it.")


class FirmContractSerializer(Record):
    agent = serializers.CharField(source="right.agent.code")

    class Meta:
        model = FirmContract
        fields = ["id", "code", "right", "agent", "first_day", "last_day", "registered_at"]
        related = ["right__agent"]


class ContractTermsSerializer(Body):
    right = Code(contracts.firm_rights_of, help_text="A DF of your own.")
    code = serializers.CharField(max_length=64, help_text="As the predispatch names it.")
    first_day = Day()
    last_day = Day()


class ContractEndSerializer(Body):
    from_day = Day(help_text="The first day without the contract. Its own first day removes it.")


class PredispatchFilter(FilterSet):
    from_day = DayFilter("day", "gte")
    to_day = DayFilter("day", "lte")

    class Meta:
        model = Predispatch
        fields: list[str] = []


class ContractFilter(FilterSet):
    right = CharFilter("right__code")
    agent = CharFilter("right__agent__code")

    class Meta:
        model = FirmContract
        fields = ["code"]


@api.lists("predispatches/", PredispatchSerializer, roles=READERS, filters=PredispatchFilter)
def predispatches(request: HttpRequest) -> QuerySet[Predispatch]:
    """Each version of each day's predispatch. A day's last one stands."""
    return Predispatch.objects.all()


@api.lists(f"{DAY}/reductions/", ReductionSerializer, roles=READERS)
def predispatch_reductions(request: SignedInRequest, day: date, version: int) -> list[dict[str, Any]]:
    """The hours in which your firm contracts were reduced. It answers 422 while they cannot be worked out."""
    try:
        return list(reductions(get_object_or_404(Predispatch, day=day, version=version), request.user))
    except HeldUpError as error:
        # The causes may name other agents' contracts.
        causes = map(translated, error.obstacles if request.user.has_oversight else [])
        raise RuleError([_("The reductions of this day cannot be worked out yet."), *causes]) from None


@api.downloads(f"{DAY}/tables.zip", "application/zip", roles=OVERSIGHT)
def predispatch_tables(request: HttpRequest, day: date, version: int) -> HttpResponseBase:
    """Its prices, flows and contracts, as CSV files."""
    content = exports.predispatch_zip(get_object_or_404(Predispatch, day=day, version=version))
    name = f"predispatch-{day}-v{version}.zip"
    return documents.attachment(name=name, content=content, content_type="application/zip")


@api.lists("predispatch-imports/", PredispatchImportSerializer, roles=OVERSIGHT)
def predispatch_imports(request: HttpRequest) -> QuerySet[PredispatchImport]:
    """The uploads of the predispatch, newest first."""
    return PredispatchImport.objects.all()


@api.lists("firm-contracts/", FirmContractSerializer, roles=READERS, filters=ContractFilter)
def firm_contracts(request: SignedInRequest) -> QuerySet[FirmContract]:
    """The firm contracts that your rights back."""
    return contracts.visible_to(request.user)


@api.writes("firm-contracts/", ContractTermsSerializer, FirmContractSerializer, scope=Scope.CONTRACTS)
def register_firm_contract(request: SignedInRequest, **terms: Any) -> FirmContract:
    """Register a firm contract against a DF."""
    return contracts.register(actor=request.user, **terms)


def _contract(request: SignedInRequest, id: int) -> FirmContract:
    return get_object_or_404(contracts.visible_to(request.user), pk=id)


@api.writes(
    "firm-contracts/<int:id>/end/",
    ContractEndSerializer,
    None,
    scope=Scope.CONTRACTS,
    about=_contract,
    status=204,
)
def end_firm_contract(request: SignedInRequest, contract: FirmContract, from_day: date) -> None:
    """End a firm contract."""
    contracts.end(actor=request.user, contract=contract, from_day=from_day)
