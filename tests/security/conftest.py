import pytest
from django.core.cache import cache

from mer_portal import settings as deployed


@pytest.fixture
def as_deployed(settings):
    """The sign-in settings that the rest of the suite relaxes."""
    for name in ("SECOND_FACTOR_REQUIRED", "SESSION_IDLE_SECONDS", "SESSION_COOKIE_AGE"):
        setattr(settings, name, getattr(deployed, name))
    del settings.ACCOUNT_RATE_LIMITS
    cache.clear()
    yield
    cache.clear()
