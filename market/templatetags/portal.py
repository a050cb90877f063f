"""Filters that every template has without loading them."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms, template
from django.utils.formats import date_format
from django.utils.safestring import SafeString

from market import money, wording
from market.calendar import month_from_key

register = template.Library()
register.filter("translated", wording.translated)

Number = Decimal | float | str | None


@register.filter
def number(value: Number, places: int = 2) -> str:
    return "—" if value is None or value == "" else money.written(value, places)


@register.filter
def usd(value: Number) -> str:
    return number(value, 2)


@register.filter
def mw(value: Number) -> str:
    return number(value, 3)


@register.filter
def month(value: date | str) -> str:
    return date_format(month_from_key(value) if isinstance(value, str) else value, "YEAR_MONTH_FORMAT")


@register.filter
def get(mapping: Any, key: Any) -> Any:
    return mapping.get(key)


@register.filter
def control(field: forms.BoundField) -> SafeString:
    """The field's widget, dressed for the CSS kit."""
    widget = field.field.widget
    if isinstance(widget, forms.RadioSelect | forms.CheckboxSelectMultiple):
        return field.as_widget(attrs={"class": "choices"})
    if isinstance(widget, forms.CheckboxInput):
        css = "form-check-input"
    else:
        css = "form-select" if isinstance(widget, forms.Select) else "form-control"
    return field.as_widget(attrs={"class": f"{css} is-invalid" if field.errors else css})
