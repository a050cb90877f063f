"""Celery imports this module, which registers the app's job handlers."""

from celery import shared_task

from auctions import bid_books, clearing, what_ifs
from auctions.register.tasks import record_deadlines

__all__ = ["clearing", "record_deadlines", "what_ifs"]


@shared_task
def seal_bid_books() -> None:
    bid_books.seal_those_due()
