from celery import shared_task

from auctions.register import punctuality


@shared_task
def record_deadlines() -> None:
    punctuality.record()
