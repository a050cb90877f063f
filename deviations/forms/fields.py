from datetime import date
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from market.forms import DateField, MonthField, ScanField

MAX_ATTACHMENTS = 10


class DayForm(forms.Form):
    day = DateField(label=gettext_lazy("Day"))


class MonthForm(forms.Form):
    month = MonthField(label=gettext_lazy("Month"))


def chosen(
    request: HttpRequest, form_class: type[DayForm | MonthForm], default: date
) -> tuple[forms.Form, date]:
    """The date that the query string asks for, or `default`, and a form that shows it."""
    (name,) = form_class.base_fields
    asked = form_class(request.GET)
    value = asked.cleaned_data[name] if asked.is_valid() else default
    return form_class(initial={name: value}), value


class PeriodField(forms.TypedChoiceField):
    def __init__(self, **kwargs: Any) -> None:
        choices = [(hour, f"{hour} · {hour:02}:00–{hour + 1:02}:00") for hour in range(24)]
        super().__init__(choices=choices, coerce=int, **kwargs)


class ScansField(ScanField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(required=False, **kwargs)
        self.widget.allow_multiple_selected = True

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        if len(data or ()) > MAX_ATTACHMENTS:
            raise forms.ValidationError(_("Attach %(count)s files at most.") % {"count": MAX_ATTACHMENTS})
        return [super(ScansField, self).clean(upload) for upload in data or ()]
