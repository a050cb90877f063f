"""Filters that several lists share."""

from typing import Any

import django_filters as filters
from django import forms
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field

from market.forms import DateField, MonthField


@extend_schema_field({"type": "string", "example": "2027-01"})
class MonthFilter(filters.Filter):
    field_class = MonthField


@extend_schema_field(OpenApiTypes.DATE)
class DayFilter(filters.Filter):
    field_class = DateField

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, input_formats=["%Y-%m-%d"], **kwargs)


@extend_schema_field(OpenApiTypes.BOOL)
class FlagFilter(filters.Filter):
    """Unlike the library's, it refuses a value that is neither `true` nor `false`."""

    field_class = forms.TypedChoiceField

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(
            *args, choices=[("true", "true"), ("false", "false")], coerce="true".__eq__, **kwargs
        )
