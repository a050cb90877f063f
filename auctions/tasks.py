"""Celery imports this module, which registers the app's job handlers."""

from auctions import clearing

__all__ = ["clearing"]
