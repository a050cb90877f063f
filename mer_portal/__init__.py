from mer_portal import runtime
from mer_portal.celery import app as celery_app

__all__ = ["celery_app"]

runtime.tune()
