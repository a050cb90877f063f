"""Celery imports this module, which registers the app's job handlers."""

from deviations import conciliations
from deviations.rules_2002 import weeks

__all__ = ["conciliations", "weeks"]
