from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from market.forms import DateField, NumberField, ReasonField
from settlement import standing
from settlement.models import Debt, Payment, Rate


def _usd_field(**kwargs: Any) -> NumberField:
    return NumberField(unit="US$", max_digits=13, decimal_places=2, **kwargs)


class PaymentForm(forms.Form):
    reference = forms.CharField(
        label=_("The payer's reference"),
        max_length=300,
        required=False,
        help_text=_(
            "Invoice numbers or rights in it match the payment. Without one, it waits to be matched."
        ),
    )
    amount_usd = _usd_field(label=_("Amount"), min_value=Decimal("0.01"))
    value_date = DateField(label=_("Value date"), help_text=_("The day on which the bank credited it."))
    bank_id = forms.CharField(
        label=_("Transaction number"),
        max_length=60,
        help_text=_("As on the bank statement, so that importing the statement does not record it again."),
    )
    payer = forms.CharField(label=_("Payer"), max_length=200, required=False)


class DebtField(forms.ModelChoiceField):
    def label_from_instance(self, debt: Debt) -> str:
        return f"{debt} · {debt.right} · {debt.right.agent}"


class AssignForm(forms.Form):
    debt = DebtField(Debt.objects.none(), label=_("Invoice"), empty_label=_("Choose one"))

    def __init__(self, *, payment: Payment, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        debts = standing.open_debts().exclude(invoice=None).select_related("invoice", "right__agent")
        self.fields["debt"].queryset = debts.filter(right__agent=payment.agent) if payment.agent else debts  # type: ignore[attr-defined]


class ReversalForm(forms.Form):
    reason = ReasonField(label=_("Reason"), help_text=_("The agent will read it."))


class FundsCheckForm(forms.Form):
    bank_usd = _usd_field(
        label=_("Balance of the collection account"),
        min_value=Decimal(0),
        help_text=_("As the bank states it now."),
    )


class RateForm(forms.Form):
    kind = forms.ChoiceField(label=_("What it is for"), choices=Rate.Kind.choices, widget=forms.RadioSelect)
    percent = NumberField(label=_("Yearly rate"), unit="%", max_digits=7, decimal_places=4)
    days_in_year = forms.TypedChoiceField(
        label=_("Days in a year"), choices=[(360, "360"), (365, "365")], coerce=int, widget=forms.RadioSelect
    )
    in_force_from = DateField(label=_("In force from"))
    source = forms.CharField(
        label=_("Source"), max_length=300, help_text=_("The numeral, resolution or bank notice that sets it.")
    )


class InstructionsForm(forms.Form):
    beneficiary = forms.CharField(label=_("Beneficiary"), max_length=200)
    bank = forms.CharField(label=_("Bank"), max_length=120)
    account = forms.CharField(label=_("Account number"), max_length=60)
    swift = forms.CharField(label="SWIFT", max_length=11, required=False)
