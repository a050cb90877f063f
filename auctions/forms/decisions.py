from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from auctions.forms.fields import YesNoField
from auctions.forms.filing import BidForm
from auctions.models import Challenge, PurchaseRequest
from auctions.verification import GROUNDS
from market.forms import ReasonField, ScanField


def _grounds() -> list[tuple[str, str]]:
    return [
        ("", str(_("Choose one"))),
        *((numeral, f"{numeral} · {name}") for numeral, name in GROUNDS.items()),
    ]


class RejectionForm(forms.Form):
    numeral = forms.ChoiceField(
        label=_("Numeral"), choices=_grounds, help_text=_("It goes in the public list.")
    )
    reason = ReasonField(
        label=_("Reason"), help_text=_("Only the agent is told, when the lists are published.")
    )


class ChallengeForm(forms.Form):
    ground = forms.ChoiceField(label=_("Ground"), choices=Challenge.Ground.choices, widget=forms.RadioSelect)
    purchase: "forms.ModelChoiceField[PurchaseRequest]" = forms.ModelChoiceField(
        None,
        label=_("Request"),
        required=False,
        to_field_name="code",
        empty_label=_("Choose one"),
        help_text=_("Needed if a request was loaded wrongly."),
    )
    statement = ReasonField(label=_("What is wrong"), max_length=5000)
    evidence = ScanField(label=_("Evidence"), required=False)

    def __init__(self, *, purchases: QuerySet[PurchaseRequest], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["purchase"].queryset = purchases  # type: ignore[attr-defined]


class RulingForm(forms.Form):
    is_upheld = YesNoField(
        label=_("Ruling"),
        yes=_("Uphold: correct the error and clear again"),
        no=_("Dismiss: the results stand"),
    )
    reasons = ReasonField(label=_("Reasons"), max_length=5000)


class CorrectionNoteForm(forms.Form):
    note = ReasonField(
        label=_("What the error was"),
        help_text=_("It is published, so write it in Spanish and leave out private data."),
    )


class RequestCorrectionForm(CorrectionNoteForm, BidForm):
    pass
