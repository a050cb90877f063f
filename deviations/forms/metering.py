from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from deviations import figures
from deviations.intervals import LENGTHS
from deviations.models import Meter, Series
from market.forms import DateField, NumberField, ReasonField
from market.views.spreadsheets import ImportForm


class TieLinesForm(forms.Form):
    first_day = DateField(label=_("In service from"))


class ServiceForm(TieLinesForm):
    last_day = DateField(label=_("In service until"), required=False)


class MeterForm(forms.Form):
    function = forms.ChoiceField(label=_("function"), choices=Meter.Function.choices)
    serial = forms.CharField(label=_("serial number"), max_length=60)
    make = forms.CharField(label=_("make and model"), max_length=120)
    interval_minutes = forms.TypedChoiceField(
        label=_("Interval"), choices=[(length, f"{length} min") for length in LENGTHS], coerce=int, initial=30
    )
    installed_on = DateField(label=_("Installed on"))


class ReviewForm(forms.Form):
    reviewed_on = DateField(label=_("Reviewed on"))
    auditor = forms.CharField(label=_("technical auditor"), max_length=200)
    inaccurate_from = DateField(
        label=_("Inaccurate from"),
        required=False,
        help_text=_(
            "Only if the meter failed. Its readings are set aside from this day until it passes a review."
        ),
    )
    findings = ReasonField(label=_("findings"), required=False)


class UploadForm(ImportForm):
    reason = ReasonField(
        label=_("Reason"), required=False, help_text=_("Needed if the file changes a figure already sent.")
    )


class CorrectionForm(forms.Form):
    def __init__(self, *, series: Iterable[Series], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for one in series:
            unit = "US$/MWh" if one in figures.PRICES else "MWh"
            self.fields[one.value] = NumberField(label=one.label, unit=unit, required=False, decimal_places=6)
        self.fields["reason"] = ReasonField(label=_("Reason"))
