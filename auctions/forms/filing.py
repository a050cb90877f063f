from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from auctions import call_terms, guarantees
from auctions.filing import Offer
from auctions.forms.fields import KeyedForm, PathForm, mw_field, usd_field
from auctions.models import Auction, FirmEnergyCertificate, Guarantee, Review, RightKind, Term
from market.forms import SpreadsheetField
from market.models import Agent
from market.money import written

Side = FirmEnergyCertificate.Side


class PaperField(forms.ModelChoiceField):
    """A guarantee or a certificate. Whether the request needs one is for the rules to say."""

    usually_needed = True

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(
            queryset=None, required=False, to_field_name="code", empty_label=_("Choose one"), **kwargs
        )

    def label_from_instance(self, obj: Any) -> str:
        if isinstance(obj, Guarantee):
            return f"{obj.code} · US$ {written(obj.value_usd)} · {obj.issuer}"
        path = f"{obj.injection_node} → {obj.withdrawal_node}"
        return f"{obj.code} · {path} · {written(obj.max_mwh, 3)} MWh · {obj.holder.code}"


class BidForm(PathForm):
    kind = forms.ChoiceField(
        label=_("Kind of right"), choices=RightKind.choices, widget=forms.RadioSelect, initial=RightKind.DF
    )
    mw = mw_field()
    amount_usd = usd_field(label=_("Amount offered"), help_text=_("For all the MW and all the months."))

    field_order = ["kind"]

    def __init__(self, *, auction: Auction, **kwargs: Any) -> None:
        super().__init__(nodes=call_terms.enabled_nodes(call_terms.data_in_force(auction)), **kwargs)
        if auction.term == Term.ANNUAL:
            self.fields["kind"].choices = RightKind.choices[:1]  # type: ignore[attr-defined]


class RequestForm(KeyedForm, BidForm):
    guarantee = PaperField(label=_("Guarantee"))
    seller_certificate = PaperField(label=_("Certificate of the injecting agent"))
    buyer_certificate = PaperField(label=_("Certificate of the withdrawing agent"))
    reference = forms.CharField(label=_("Your own reference"), max_length=40, required=False)

    def __init__(self, *, auction: Auction, agent: Agent, **kwargs: Any) -> None:
        super().__init__(auction=auction, **kwargs)
        certificates = (
            agent.firm_energy_certificates.filter(valid_to__gte=auction.first_month)
            .exclude(review=Review.INVALID)
            .select_related("holder")
        )
        papers = {
            "guarantee": guarantees.usable(auction=auction, agent=agent).select_related("proof"),
            "seller_certificate": certificates.filter(side=Side.SELL),
            "buyer_certificate": certificates.filter(side=Side.BUY),
        }
        for name, queryset in papers.items():
            self.fields[name].queryset = queryset  # type: ignore[attr-defined]

    def offer(self) -> Offer:
        return Offer(**{name: value for name, value in self.cleaned_data.items() if name != "key"})


class SheetForm(KeyedForm):
    sheet = SpreadsheetField(label=_("Completed form"))
