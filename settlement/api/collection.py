"""What an agent owes for its rights, and what it has paid."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, FilterSet
from rest_framework import serializers

from auctions.api.calls import AUCTION
from auctions.api.guarantees import GuaranteeSerializer, InstrumentSerializer
from auctions.api.requests import READERS
from auctions.guarantees import Instrument
from auctions.models import Auction, Guarantee
from market.access import SignedInRequest
from market.api.endpoints import Endpoints
from market.api.fields import Month, Usd
from market.api.filters import DayFilter, FlagFilter
from market.api.serializers import Record
from market.documents import PDF
from market.models import Document, Scope
from market.money import ZERO
from settlement import application, interest, parameters, parties, performance, standing
from settlement.models import Debt, Payment, PaymentInstructions, Rate, Voucher
from settlement.views.auctions import awarded_or_404

api = Endpoints("Collection")


class InstalmentSerializer(serializers.Serializer):
    number = serializers.IntegerField(source="instalment.number")
    month = Month(source="instalment.month")
    due_on = serializers.DateField(source="instalment.due_on")
    amount_usd = Usd()
    unpaid_usd = Usd()


class DebtSerializer(serializers.Serializer):
    right = serializers.CharField(source="debt.right.code")
    auction = serializers.CharField(source="debt.right.auction.code")
    agent = serializers.CharField(source="debt.right.agent.code")
    invoice = serializers.CharField(source="debt.invoice.code", allow_null=True, help_text="Quote it to pay.")
    state = serializers.ChoiceField(standing.State.choices)
    due_on = serializers.DateField(source="debt.due_on", help_text="The last day for the first payment.")
    total_usd = Usd()
    unpaid_usd = Usd()
    interest_usd = Usd()
    forfeit_usd = Usd()
    owed_usd = Usd(help_text="The sum of the three before it.")
    overdue_usd = Usd()
    instalments = InstalmentSerializer(source="parts", many=True)


class DebtOutlookSerializer(serializers.Serializer):
    debt = DebtSerializer()
    running_interest_usd = Usd(allow_null=True, help_text="If paid today. Null while no rate is entered.")
    performance_guarantee_lacking_usd = Usd(help_text="For all the agent's rights of this auction.")


class VoucherSerializer(Record):
    class Meta:
        model = Voucher
        fields = ["code", "kind", "agent", "right", "amount_usd", "issued_at"]


class PaymentSerializer(Record):
    unapplied_usd = Usd()
    rights = serializers.SerializerMethodField(help_text="Those that it was matched to.")

    class Meta:
        model = Payment
        fields = ["code", "agent", "bank_id", "value_date", "amount_usd", "unapplied_usd", "rights"]
        fields += ["reference", "payer", "recorded_at", "reversed_at", "reversal_reason"]

    def get_rights(self, payment: Payment) -> list[str]:
        return [debt.right.code for debt in payment.debts.all()]


class RateSerializer(Record):
    class Meta:
        model = Rate
        fields = ["kind", "in_force_from", "percent", "days_in_year", "source"]


class PaymentInstructionsSerializer(Record):
    class Meta:
        model = PaymentInstructions
        fields = ["bank", "account", "swift", "beneficiary"]


class DebtFilter(FilterSet):
    auction = CharFilter("right__auction__code")
    agent = CharFilter("right__agent__code")
    is_open = FlagFilter(method="open_or_not", help_text="Something is owed, or it awaits its settlement.")

    class Meta:
        model = Debt
        fields: list[str] = []

    def open_or_not(self, debts: QuerySet, name: str, is_open: bool) -> QuerySet:
        return (debts.filter if is_open else debts.exclude)(pk__in=standing.open_debts())


class VoucherFilter(FilterSet):
    agent = CharFilter("agent__code")
    right = CharFilter("right__code")

    class Meta:
        model = Voucher
        fields = ["kind"]


class PaymentFilter(FilterSet):
    agent = CharFilter("agent__code")
    right = CharFilter("debts__right__code")
    from_day = DayFilter("value_date", "gte")
    to_day = DayFilter("value_date", "lte")

    class Meta:
        model = Payment
        fields: list[str] = []


def _standings(page: list[Debt]) -> list[standing.Standing]:
    return standing.of_all(Debt.objects.filter(pk__in=[debt.pk for debt in page]))


def _with_unapplied(page: list[Any]) -> list[Any]:
    left = application.credits(entry__reference__in=[payment.code for payment in page])
    for payment in page:
        payment.unapplied_usd = left.get(payment.code, ZERO)
    return page


def _awarded(request: HttpRequest, code: str) -> Auction:
    return awarded_or_404(code)


@api.lists("debts/", DebtSerializer, roles=READERS, filters=DebtFilter, each_page=_standings)
def debts(request: SignedInRequest) -> QuerySet[Debt]:
    """Where the payment of each of your rights stands."""
    return parties.debts_for(request.user)


@api.reads("debts/<slug:code>/", DebtOutlookSerializer, roles=READERS)
def debt(request: SignedInRequest, code: str) -> dict[str, Any]:
    """The debt for a right, by the right's code, and what meeting it today would take."""
    found = standing.of(get_object_or_404(parties.debts_for(request.user), right__code=code))
    right = found.debt.right
    return {
        "debt": found,
        "running_interest_usd": interest.running(found) if found.state == standing.State.OVERDUE else ZERO,
        "performance_guarantee_lacking_usd": performance.lacking(right.agent, right.auction),
    }


@api.writes(
    f"{AUCTION}/performance-guarantees/",
    InstrumentSerializer,
    GuaranteeSerializer,
    scope=Scope.FILING,
    about=_awarded,
)
def lodge_performance_guarantee(request: SignedInRequest, auction: Auction, **instrument: Any) -> Guarantee:
    """Guarantee the instalments of your rights in an annual auction (3.3.10)."""
    return performance.lodge(actor=request.user, auction=auction, instrument=Instrument(**instrument))


@api.lists("vouchers/", VoucherSerializer, roles=READERS, filters=VoucherFilter)
def vouchers(request: SignedInRequest) -> QuerySet[Voucher]:
    """Your invoices, notes and payment documents (3.6.1), newest first."""
    return parties.vouchers_for(request.user)


@api.downloads("vouchers/<slug:code>/voucher.pdf", PDF, roles=READERS)
def voucher_document(request: SignedInRequest, code: str) -> Document:
    """One of them as it was issued."""
    return get_object_or_404(parties.vouchers_for(request.user), code=code).document


@api.lists("payments/", PaymentSerializer, roles=READERS, filters=PaymentFilter, each_page=_with_unapplied)
def payments(request: SignedInRequest) -> QuerySet[Payment]:
    """Your payments, newest first."""
    return parties.payments_for(request.user).prefetch_related("debts__right")


@api.reads("payments/<slug:code>/", PaymentSerializer, roles=READERS)
def payment(request: SignedInRequest, code: str) -> Any:
    """A payment."""
    return _with_unapplied([get_object_or_404(payments(request), code=code)])[0]


@api.lists("rates/", RateSerializer, roles=READERS)
def rates(request: HttpRequest) -> QuerySet[Rate]:
    """The yearly rates of late interest and of yield, newest first."""
    return Rate.objects.reverse()


@api.reads("payment-instructions/", PaymentInstructionsSerializer, roles=READERS)
def payment_instructions(request: HttpRequest) -> PaymentInstructions:
    """Where to pay."""
    if found := parameters.instructions():
        return found
    raise Http404
