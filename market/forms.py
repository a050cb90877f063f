"""Form fields and rendering that every page shares."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from market import documents, kept_uploads
from market.errors import RuleError
from tables import TableError

MAX_PROBLEMS_SHOWN = 200


class PortalBoundField(forms.BoundField):
    @cached_property
    def kept(self) -> list[kept_uploads.Kept]:
        """The sound files of a form that is shown again. Showing them is what keeps them."""
        if not (isinstance(self.field, forms.FileField) and self.data) or self.errors:
            return []
        return kept_uploads.keep(self.html_name, self.data if isinstance(self.data, list) else [self.data])

    def build_widget_attrs(self, attrs: Any, widget: forms.Widget | None = None) -> Any:
        attrs = super().build_widget_attrs(attrs, widget)
        return {**attrs, "required": False} if self.kept else attrs


class PortalFormRenderer(TemplatesSetting):
    bound_field_class = PortalBoundField
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"


@contextmanager
def errors_shown_on(form: forms.BaseForm) -> Iterator[None]:
    """Put a rule's refusal, or a spreadsheet's problems, on the form, and go on after the block."""
    try:
        yield
    except RuleError as error:
        for field, messages in error.update_error_dict({}).items():
            form.add_error(field if field in form.fields else NON_FIELD_ERRORS, ValidationError(messages))
    except TableError as error:
        for problem in error.problems[:MAX_PROBLEMS_SHOWN]:
            form.add_error(None, problem.render(_))
        if (more := len(error.problems) - MAX_PROBLEMS_SHOWN) > 0:
            form.add_error(None, _("Further problems, not listed: %(count)s.") % {"count": more})


class NumberField(forms.DecimalField):
    """A number as the market writes it, `1,234.50`. A comma that could be a decimal one is refused."""

    GROUPED = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
    PLAIN = re.compile(r"-?(\d+\.?\d*|\.\d+)", re.ASCII)

    def __init__(self, *, unit: str = "", **kwargs: Any) -> None:
        self.unit = unit
        super().__init__(widget=forms.TextInput({"inputmode": "decimal", "autocomplete": "off"}), **kwargs)

    def to_python(self, value: Any) -> Any:
        text = re.sub(r"^(US)?\$\s*", "", str("" if value is None else value).strip())
        could_be_decimal_comma = (self.decimal_places or 0) >= 3 and re.fullmatch(r"-?\d+,\d{3}", text)
        if self.GROUPED.fullmatch(text) and not could_be_decimal_comma:
            text = text.replace(",", "")
        if text and not self.PLAIN.fullmatch(text):
            raise ValidationError(_("Write a number with a point for decimals, such as 1234.50."))
        return super().to_python(text)


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class DateField(forms.DateField):
    widget: type[forms.DateInput] = DateInput

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and not 2000 <= value.year <= 2099:
            raise ValidationError(_("Give a year from 2000 to 2099."))


class MonthInput(forms.DateInput):
    input_type = "month"

    def __init__(self) -> None:
        super().__init__({"placeholder": "2027-01"}, format="%Y-%m")


class MonthField(DateField):
    """Cleans to the first day of the month."""

    widget = MonthInput
    input_formats = ["%Y-%m", "%m/%Y"]
    default_error_messages = {"invalid": gettext_lazy("Write the month as year and number, such as 2027-01.")}


class ReasonField(forms.CharField):
    def __init__(self, *, max_length: int = 2000, **kwargs: Any) -> None:
        super().__init__(max_length=max_length, widget=forms.Textarea({"rows": 3}), **kwargs)


class UploadField(forms.FileField):
    def to_python(self, data: Any) -> Any:
        if isinstance(data, kept_uploads.LapsedUpload):
            raise ValidationError(_("The file is no longer kept. Attach it again."))
        return super().to_python(data)


class ScanField(UploadField):
    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("help_text", gettext_lazy("PDF, PNG or JPEG, up to 20 MB."))
        super().__init__(widget=forms.FileInput({"accept": ".pdf,.png,.jpg,.jpeg"}), **kwargs)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if value:
            documents.scan_type(value)


class SpreadsheetField(UploadField):
    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("help_text", gettext_lazy("Excel, OpenDocument or CSV, in Spanish or English."))
        super().__init__(widget=forms.FileInput(), **kwargs)
