"""The API's values. Money, power and energy are decimal strings, so that no client rounds them on the way."""

import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.fields import empty

from market import documents
from market.calendar import month_from_key, month_key
from market.errors import RuleError
from market.models import User
from market.wording import translated
from tables.limits import MAX_FILE_BYTES

MONTH = "20[0-9]{2}-(0[1-9]|1[0-2])"


class Figure(serializers.Field):
    """Written with `places` decimals. With None, it is written exactly as it is held."""

    places: int | None = None

    @property
    def pattern(self) -> str:
        return rf"^-?[0-9]{{1,15}}(\.[0-9]{{1,{self.places or 30}}})?$"

    def to_representation(self, value: Any) -> str:
        number = Decimal(str(value))
        if self.places:
            number = number.quantize(Decimal(1).scaleb(-self.places), ROUND_HALF_UP)
        return f"{number:zf}"

    def to_internal_value(self, data: Any) -> Decimal:
        if not (isinstance(data, str) and re.fullmatch(self.pattern, data)):
            text = _('Give a number in quotes, with a point and at most %(places)s decimals, such as "12.5".')
            raise ValidationError(text % {"places": self.places})
        return Decimal(data)


class Usd(Figure):
    places = 2


class Hours(Figure):
    places = 2


class Mw(Figure):
    places = 3


class Mwh(Figure):
    places = 6


class Price(Figure):
    """US$ for each MW or MWh."""

    places = 6


class FigureSchema(OpenApiSerializerFieldExtension):
    target_class = Figure
    match_subclasses = True

    def map_serializer_field(self, auto_schema: Any, direction: str) -> dict[str, Any]:
        return {"type": "string", "format": "decimal", "pattern": self.target.pattern, "example": "12.5"}


@extend_schema_field({"type": "string", "pattern": "^[0-9]{4}-(0[1-9]|1[0-2])$", "example": "2027-01"})
class Month(serializers.Field):
    """It is read as the month's first day."""

    def to_representation(self, value: date | str) -> str:
        return value if isinstance(value, str) else month_key(value)

    def to_internal_value(self, data: Any) -> date:
        if not (isinstance(data, str) and re.fullmatch(MONTH, data)):
            raise ValidationError(_("Write the month as year and number, such as 2027-01."))
        return month_from_key(data)


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        _check_year(day)
        return day


class Moment(serializers.DateTimeField):
    """One with no offset is in official time."""

    def enforce_timezone(self, value: datetime) -> datetime:
        _check_year(value)
        return super().enforce_timezone(value)


class Text(serializers.CharField):
    """A stored message, in the caller's language."""

    def to_representation(self, value: Any) -> str:
        return translated(value)


class Code(serializers.CharField):
    """Names a record among those that the caller may read. Another party's is as unknown as a wrong code."""

    def __init__(self, among: Callable[[User], QuerySet], **kwargs: Any) -> None:
        self.among = among
        super().__init__(max_length=40, **kwargs)

    def run_validation(self, data: Any = empty) -> Any:
        if (code := super().run_validation(data)) is None:
            return None
        if found := self.among(self.context["request"].user).filter(code=code).first():
            return found
        raise ValidationError(_("Nothing that you may use has the code “%(code)s”.") % {"code": code})


class Scan(serializers.FileField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(help_text=f"PDF, PNG or JPEG, up to {documents.MAX_SCAN_MB} MB.", **kwargs)

    def to_internal_value(self, data: Any) -> Any:
        upload: Any = super().to_internal_value(data)
        try:
            documents.scan_type(upload)
        except RuleError as error:
            raise ValidationError(error.messages) from None
        return upload


class Spreadsheet(serializers.FileField):
    """It is read as its name and its bytes. One byte past the limit is enough for the reader to refuse it."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(help_text="Excel, OpenDocument or CSV, in Spanish or English.", **kwargs)

    def to_internal_value(self, data: Any) -> Any:
        upload = super().to_internal_value(data)
        return upload.name, upload.read(MAX_FILE_BYTES + 1)


def _check_year(value: date) -> None:
    if not 2000 <= value.year <= 2099:
        raise ValidationError(_("Give a year from 2000 to 2099."))
