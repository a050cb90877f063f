"""Days and months in addresses: `<iso_day:day>` and `<iso_month:month>`."""

from datetime import date

from django.urls import register_converter

from market.calendar import month_from_key


class DayConverter:
    regex = "20[0-9]{2}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(value)

    def to_url(self, value: date | str) -> str:
        return str(value)


class MonthConverter:
    regex = "20[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return month_from_key(value)

    def to_url(self, value: date | str) -> str:
        return str(value)[:7]


register_converter(DayConverter, "iso_day")
register_converter(MonthConverter, "iso_month")
