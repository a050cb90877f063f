from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from auctions.models import Right
from market import clock
from market.calendar import add_months
from market.forms import DateField, MonthField
from market.models import Agent, User
from settlement.operation import contracts, imports
from tables.limits import MAX_FILE_BYTES
from tables.sources import Upload

MONTHS_BACK = 12


class SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = SeveralFiles

    def clean(self, data: Any, initial: Any = None) -> list[Upload]:
        uploads = [super(FilesField, self).clean(upload, initial) for upload in data or [None]]
        if sum(upload.size for upload in uploads) > MAX_FILE_BYTES:
            raise forms.ValidationError(imports.size_refusal())
        return [(upload.name, upload.read()) for upload in uploads]


class PredispatchForm(forms.Form):
    files = FilesField(  # type: ignore[assignment]
        label=_("Files"),
        help_text=_("The EOR's ZIP, or the template's tables as workbooks, CSV files or a ZIP of them."),
    )
    is_redispatch = forms.BooleanField(
        label=_("This is a redispatch: supersede the hours that it covers"), required=False
    )


class MonthForm(forms.Form):
    month = MonthField(label=_("Month"), required=False)


class RightField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Right) -> str:
        return f"{obj.code} · {obj.agent.code} · {obj.injection_node} → {obj.withdrawal_node}"


class ContractForm(forms.Form):
    right = RightField(Right.objects.none(), label=_("Firm right (DF)"))
    code = forms.CharField(
        label=_("Contract code"), max_length=64, help_text=_("As the predispatch names it.")
    )
    first_day = DateField(label=_("First day"))
    last_day = DateField(label=_("Last day"))

    def __init__(self, *, user: User, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        since = add_months(clock.today(), -MONTHS_BACK if user.is_eor else 0)
        rights = contracts.firm_rights_of(user).filter(months__month__gte=since).distinct()
        self.fields["right"].queryset = rights.select_related("agent").order_by("-pk")  # type: ignore[attr-defined]


class EndContractForm(forms.Form):
    from_day = DateField(
        label=_("First day without the contract"),
        help_text=_("Give its own first day to remove it altogether."),
    )


class TieForm(forms.Form):
    agent = forms.ModelChoiceField(
        Agent.objects.filter(kind=Agent.Kind.TRANSMITTER),
        label=_("Transmission agent"),
        help_text=_("If it is not listed, add it under Agents first."),
    )
