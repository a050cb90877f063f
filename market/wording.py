"""Stored text: kept as a template with its values, and translated for whoever reads it."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.utils.translation import gettext

from tables.messages import Message


def message(template: str, /, **values: object) -> Message:
    """Mark `template` with `gettext_noop` where it is written. Dates are kept day first."""

    def kept(value: object) -> "str | Message":
        if isinstance(value, date):
            return f"{value:%d/%m/%Y}"
        return value if isinstance(value, Message) else str(value)

    return Message(template, {name: kept(value) for name, value in values.items()})


def translated(text: Message | Mapping[str, Any]) -> str:
    return (text if isinstance(text, Message) else Message.from_json(text)).render(gettext)
