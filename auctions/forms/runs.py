"""Cuts, changes to limits, and bids to try."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from auctions import call_terms, limits
from auctions.forms.fields import PathForm
from auctions.models import RightKind
from market.forms import NumberField, ReasonField
from market.money import written
from market.templatetags.portal import month as month_name
from market.wording import translated
from solver import Case


def _month_choices(case: Case) -> list[tuple[str, str]]:
    return [("", gettext("All months")), *((month, month_name(month)) for month in case.months)]


def _suggesting(datalist: str) -> forms.TextInput:
    return forms.TextInput({"list": datalist, "autocomplete": "off"})


class SuggestedCutForm(forms.Form):
    reason = ReasonField(label=_("Reason"), help_text=_("It is published with the results."))


class CutForm(SuggestedCutForm):
    bids = forms.CharField(
        label=_("Requests"),
        required=False,
        help_text=_("Their codes, with spaces or commas between. Leave it empty to cut every award."),
    )
    month = forms.ChoiceField(label=_("Month"), required=False)
    percent = NumberField(
        label=_("Cut"),
        unit="%",
        min_value=0,
        max_value=10,
        decimal_places=2,
        help_text=_("Of the award as it was cleared, up to 10. Zero undoes an earlier cut."),
    )
    field_order = ["bids", "month", "percent", "reason"]

    def __init__(self, *, case: Case, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["month"].choices = _month_choices(case)  # type: ignore[attr-defined]


class LimitForm(forms.Form):
    """Lines are typed, since a network may have thousands."""

    limit = forms.ChoiceField(label=_("Limit"))
    line = forms.CharField(
        label=_("Line"),
        required=False,
        widget=_suggesting("suggestions"),
        help_text=_("Only for a line's limit."),
    )
    month = forms.ChoiceField(label=_("Month"), required=False)
    limit_mw = NumberField(label=_("New limit"), unit="MW", min_value=0, decimal_places=3)

    def __init__(self, *, case: Case, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        choices = [
            ("", "—"),
            ("line:forward:", gettext("A line, from its first node to its second")),
            ("line:reverse:", gettext("A line, from its second node to its first")),
        ]
        for kind, element, direction in limits.area_and_group_limits(case):
            values = [limits.value_in(case, month, kind, element, direction) for month in case.months]
            if known := [mw for mw in values if mw is not None]:
                span = " – ".join(written(mw, 1) for mw in sorted({min(known), max(known)}))
                name = capfirst(translated(limits.place(kind, element, direction)))
                choices.append((f"{kind}:{direction}:{element}", f"{name} ({span} MW)"))
        self.fields["limit"].choices = choices  # type: ignore[attr-defined]
        self.fields["month"].choices = _month_choices(case)  # type: ignore[attr-defined]

    def change(self) -> limits.LimitChange:
        data = self.cleaned_data
        kind, direction, element = data["limit"].split(":", 2)
        return limits.LimitChange(
            kind, element or data["line"], direction, float(data["limit_mw"]), data["month"] or None
        )


class TighteningForm(LimitForm):
    reason = ReasonField(label=_("Reason"), help_text=_("It is published with the results."))


class RerunForm(LimitForm):
    pricing = forms.ChoiceField(
        label=_("Pricing rule"), choices=[(key, _(name)) for key, name in call_terms.PRICING_RULES.items()]
    )

    def __init__(self, *, case: Case, **kwargs: Any) -> None:
        super().__init__(case=case, **kwargs)
        self.fields["limit"].required = self.fields["limit_mw"].required = False

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("limit") and "limit_mw" in data and data["limit_mw"] is None:
            self.add_error("limit_mw", gettext("Give the new limit."))
        elif data.get("limit") == "" and (data.get("limit_mw") is not None or data.get("line")):
            self.add_error("limit", gettext("Choose the limit to change."))


class TrialBidForm(PathForm):
    field_order = ["kind"]
    kind = forms.ChoiceField(label=_("Kind"), choices=RightKind.choices)
    mw = NumberField(label=_("MW asked"), unit="MW", min_value=0, max_value=10_000, decimal_places=3)
    amount_usd = NumberField(
        label=_("Offer, US$"),
        unit="US$",
        min_value=0,
        max_value=10**10,
        decimal_places=2,
        help_text=_("For all the MW and all the auction's months."),
    )
    instead_of = forms.ChoiceField(label=_("In place of"), required=False)

    def __init__(self, *, own_bids: Sequence[str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        choices = [("", gettext("None: add it to the other bids")), *((bid, bid) for bid in own_bids)]
        self.fields["instead_of"].choices = choices  # type: ignore[attr-defined]
