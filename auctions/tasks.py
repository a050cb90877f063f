"""Celery imports this module, which registers the app's job handlers."""

from auctions import clearing, what_ifs

__all__ = ["clearing", "what_ifs"]
