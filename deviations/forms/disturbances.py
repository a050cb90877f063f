from collections.abc import Mapping
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from deviations.disturbances import FINAL_SECTIONS, MAX_SECTION_LENGTH, NOTICE_SECTIONS
from deviations.forms.fields import PeriodField, ScansField
from market.forms import DateField, ReasonField
from market.models import Area
from market.views.maintenance import MomentField
from market.views.spreadsheets import ImportForm


def _report_fields(sections: Mapping[str, Any]) -> dict[str, forms.Field]:
    texts = {
        name: ReasonField(label=label, max_length=MAX_SECTION_LENGTH) for name, label in sections.items()
    }
    return {**texts, "attachments": ScansField(label=_("Single-line diagrams, records and oscillograms"))}


class NoticeForm(forms.Form):
    title = forms.CharField(label=_("title"), max_length=200)
    occurred_at = MomentField(label=_("When it began, in official time"))

    def __init__(self, *, areas: QuerySet[Area], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        area = forms.ModelChoiceField(areas, label=_("Area"), empty_label=None)
        self.fields = {"area": area, **self.fields, **_report_fields(NOTICE_SECTIONS)}


class FinalReportForm(ImportForm):
    is_provisional = forms.BooleanField(
        label=_("This report is provisional: further studies are needed"),
        required=False,
        help_text=_("The definitive one is then due within 7 business days."),
    )

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["file"].label = _("The report's tables")
        self.fields["file"].help_text = _("The template, filled in.")
        self.fields = {**_report_fields(FINAL_SECTIONS), **self.fields}


class ClassificationForm(forms.Form):
    responsible = forms.ModelMultipleChoiceField(
        Area.objects.all(), label=_("Responsible areas"), required=False, widget=forms.CheckboxSelectMultiple
    )
    affected = forms.ModelMultipleChoiceField(
        Area.objects.all(), label=_("Affected areas"), required=False, widget=forms.CheckboxSelectMultiple
    )
    first_day = DateField(label=_("First day"))
    first_period = PeriodField(label=_("First period"))
    last_day = DateField(label=_("Last day"))
    last_period = PeriodField(label=_("Last period"))
    reason = ReasonField(label=_("Reason"))
    replaces = forms.IntegerField(widget=forms.HiddenInput, initial=0)


class ObservationsForm(forms.Form):
    observations = ReasonField(label=_("The EOR's observations"), required=False)
