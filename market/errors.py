"""The one error shape of the rules. Pages, commands and tasks all catch it."""

from django.core.exceptions import ValidationError


class RuleError(ValidationError):
    """An act that the rules refuse: a translated sentence, a list of them, or a dict of them by field."""
