"""Celery imports this module, which registers the app's job handler."""

from deviations import conciliations

__all__ = ["conciliations"]
