"""Checks that a rule repeats for callers that come with no form."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from market.errors import RuleError


def check_fields(instance: models.Model, *, exclude: Collection[str] = ()) -> None:
    try:
        instance.clean_fields(exclude=exclude)
    except ValidationError as error:
        raise RuleError(error.message_dict) from None


def stated_reason(reason: str) -> str:
    if not reason.strip():
        raise RuleError({"reason": _("Give the reason.")})
    return reason.strip()
