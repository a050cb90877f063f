from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from auctions import firm_energy
from auctions.forms.fields import PathForm, YesNoField, mw_field, usd_field
from auctions.models import FirmEnergyCertificate, Guarantee
from market.forms import DateField, ReasonField, ScanField
from market.models import Agent


class GuaranteeForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("Kind of guarantee"), choices=Guarantee.Kind.choices, widget=forms.RadioSelect
    )
    issuer = forms.CharField(label=_("Bank"), max_length=120)
    reference = forms.CharField(label=_("The bank's reference"), max_length=60)
    value_usd = usd_field(label=_("Value"), min_value=Decimal("0.01"))
    expires_on = DateField(
        label=_("Expires on"), required=False, help_text=_("Needed unless it is a cash deposit.")
    )
    proof = ScanField(label=_("Proof"))


class CertificateForm(PathForm):
    side = forms.ChoiceField(
        label=_("What it authorises"), choices=FirmEnergyCertificate.Side.choices, widget=forms.RadioSelect
    )
    holder = forms.ModelChoiceField(
        Agent.objects.all(),
        label=_("Agent that it names"),
        to_field_name="code",
        empty_label=_("Choose one"),
        help_text=_("The authority of that agent's country is asked to confirm it."),
    )
    reference = forms.CharField(label=_("The authority's reference"), max_length=60)
    issued_on = DateField(label=_("Issued on"))
    issued_in = forms.CharField(label=_("Place of issue"), max_length=120)
    valid_from = DateField(label=_("Valid from"))
    valid_to = DateField(label=_("Valid to"))
    max_mwh = mw_field(label=_("Greatest firm energy in each hour"), unit="MWh")
    scan = ScanField(label=_("Signed and sealed copy"))

    field_order = ["side", "holder", "injection_node", "withdrawal_node", "max_mwh", "valid_from", "valid_to"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(nodes=firm_energy.known_nodes(), **kwargs)


class GuaranteeReviewForm(forms.Form):
    answer = YesNoField(label=_("Does the proof match what was declared?"), yes=_("Yes"), no=_("No"))
    note = ReasonField(
        label=_("Note"), required=False, help_text=_("Needed for a no. The agent will read it.")
    )


class CertificateReviewForm(forms.Form):
    answer = YesNoField(
        label=_("Did the authority issue, sign and seal this certificate, with this content?"),
        yes=_("Yes"),
        no=_("No"),
    )
    note = ReasonField(
        label=_("Note"),
        required=False,
        help_text=_("Needed for a no, and when EOR staff record the authority's answer."),
    )
