from django import forms
from django.utils.translation import gettext_lazy as _

from market.forms import ReasonField


class PublicationForm(forms.Form):
    reason = ReasonField(
        label=_("Reason"),
        required=False,
        help_text=_("Needed for a new version. Every national operator will read it."),
    )
