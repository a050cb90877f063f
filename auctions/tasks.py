"""Celery imports this module, which registers the app's job handlers."""

from auctions import clearing, what_ifs
from auctions.register.tasks import record_deadlines

__all__ = ["clearing", "record_deadlines", "what_ifs"]
