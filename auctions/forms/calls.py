import re
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from auctions import call_sheets, call_terms
from auctions.call_drafts import Choices
from auctions.call_terms import Rules
from auctions.models import Auction, CallData, Term
from market import maintenance_outages, networks
from market.calendar import month_from_key, month_key
from market.forms import DateField, MonthField, NumberField, ReasonField, SpreadsheetField
from market.money import written
from solver.case import Outage


class RulesForm(forms.Form):
    max_loss_percent = NumberField(
        label=_("Maximum loss percentage"),
        unit="%",
        min_value=0,
        max_value=50,
        decimal_places=2,
        help_text=_("Of each bid's MW (D4.1.2). Zero clears without losses."),
    )
    loss_segment_mw = NumberField(
        label=_("Loss segment"),
        unit="MW",
        min_value=Decimal("0.5"),
        max_value=500,
        decimal_places=1,
        initial=5,
    )
    pricing = forms.ChoiceField(
        label=_("Pricing rule"), choices=[(rule, _(name)) for rule, name in call_terms.PRICING_RULES.items()]
    )
    cap_at_offer = forms.BooleanField(label=_("Payments capped at the offer"), required=False, initial=True)

    def rules(self) -> Rules:
        data = self.cleaned_data
        return Rules(
            float(data["max_loss_percent"]),
            float(data["loss_segment_mw"]),
            data["pricing"],
            data["cap_at_offer"],
        )


def initial_rules(data: CallData) -> dict[str, Any]:
    rules = vars(call_terms.terms_of(data).rules)
    return {name: f"{value:g}" if isinstance(value, float) else value for name, value in rules.items()}


class NewAuctionForm(RulesForm):
    term = forms.ChoiceField(
        label=_("Term"), choices=Term.choices, widget=forms.RadioSelect, initial=Term.MONTHLY
    )
    first_month = MonthField(
        label=_("First month of validity"),
        help_text=_("The auction is held in the month before. An annual right starts in January or July."),
    )

    field_order = ["term", "first_month"]


class CallForm(RulesForm):
    nodes = ReasonField(
        label=_("Enabled nodes"),
        required=False,
        max_length=200_000,
        help_text=_(
            "Numbers, separated by commas or on separate lines. Leave it empty for every node that has a "
            "price history."
        ),
    )
    outages = forms.MultipleChoiceField(
        label=_("Lines out of service"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("From approved maintenance. A line that you tick is out for that whole month (D5)."),
    )
    indicative_prices = SpreadsheetField(
        label=_("Indicative prices"),
        required=False,
        help_text=_(
            "From the operating plan (3.2.6 g), in the monthly template of Price history. Leave it empty "
            "to keep the present ones."
        ),
    )

    def __init__(
        self, *, auction: Auction, start_from: CallData, initial: dict[str, Any] | None = None, **kwargs: Any
    ) -> None:
        terms = call_terms.terms_of(start_from)
        is_every_node = len(terms.prices) == len(networks.content(start_from.network).nodes)
        held = {f"{outage.month}|{outage.line}": outage for outage in terms.outages}
        present = {
            "nodes": "" if is_every_node else ", ".join(call_terms.enabled_nodes(start_from)),
            "outages": list(held),
        }
        super().__init__(initial=initial_rules(start_from) | present | (initial or {}), **kwargs)

        offered = {key: _outage_label(o.line, month_from_key(o.month or "")) for key, o in held.items()}
        for work in maintenance_outages.approved_outages(months=auction.months):
            key = f"{month_key(work.month)}|{work.line}"
            label = offered.get(key) or _outage_label(work.line, work.month)
            offered[key] = f"{label} · {work.code}, {written(work.hours, 0)} h"
        if offered:
            self.fields["outages"].choices = sorted(offered.items())  # type: ignore[attr-defined]
        else:
            del self.fields["outages"]

    def choices(self) -> Choices:
        data, upload = self.cleaned_data, self.cleaned_data["indicative_prices"]
        return Choices(
            rules=self.rules(),
            nodes=[node.strip() for node in re.split(r"[,;\t\n]", data["nodes"]) if node.strip()],
            outages=[
                Outage(line, month) for month, line in (key.split("|", 1) for key in data.get("outages", ()))
            ],
            indicative_prices=call_sheets.read_indicative_prices(name=upload.name, content=upload.read())
            if upload
            else None,
        )


class AmendmentForm(CallForm):
    reason = ReasonField(
        label=_("Reason"), help_text=_("It is published with the amendment, so write it in Spanish.")
    )
    refresh = forms.MultipleChoiceField(
        label=_("Read again from the market's data"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        choices=[
            ("network", _("Network")),
            ("capacities", _("Capacities")),
            ("prices", _("Projected prices")),
        ],
        help_text=_(
            "What you leave unticked stays as published. You will see every change before it goes out."
        ),
    )
    extends_to = DateField(label=_("Move the close to"), required=False)

    field_order = ["reason", "refresh", "extends_to"]

    def __init__(self, *, auction: Auction, **kwargs: Any) -> None:
        super().__init__(auction=auction, **kwargs)
        if not auction.is_open:
            del self.fields["extends_to"]
            self.fields["refresh"].choices = self.fields["refresh"].choices[:2]  # type: ignore[attr-defined]
            self.fields["nodes"].disabled = True


def _outage_label(line: str, month: date) -> str:
    return f"{date_format(month, 'YEAR_MONTH_FORMAT')} · {line}"
