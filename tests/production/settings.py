"""The production settings, with the tests' clock and a scheduler in a hurry. No wheel or image holds this."""

import os

from django.utils import timezone

from mer_portal.settings import *  # noqa: F403
from mer_portal.settings import CELERY_BEAT_SCHEDULE, LOGGING
from tests.production.shared_clock import SharedClock

timezone.now = SharedClock(os.environ["TEST_CLOCK_FILE"]).now
CELERY_BEAT_SCHEDULE = {
    name: CELERY_BEAT_SCHEDULE[name] | {"schedule": 1} for name in ("resume-jobs", "send-mail")
}
LOGGING["loggers"]["celery.app.trace"] = {"level": "INFO"}
