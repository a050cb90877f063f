"""What the parts that are on every page need to know."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django import template
from django.db.models import Model
from django.utils.formats import date_format

register = template.Library()


@register.simple_tag
def month_names() -> str:
    """The twelve months as dates are written in the reader's language, with a bar between them."""
    return "|".join(date_format(date(2000, month, 1), "YEAR_MONTH_FORMAT")[:-5] for month in range(1, 13))


@register.simple_tag(takes_context=True)
def page_record(context: template.RequestContext) -> str:
    """The record whose own page this is, as the audit trail names it."""
    values: Iterable[Any] = context.flatten().values()
    for value in values:
        # By type, since `isinstance` would wake every lazy object.
        has_a_page = issubclass(type(value), Model) and hasattr(value, "get_absolute_url")
        if has_a_page and value.get_absolute_url() == context.request.path:
            return f"{value._meta.label_lower}:{value.pk}"
    return ""
