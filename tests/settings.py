import atexit
import os
import shutil
import tempfile

os.environ["MER_DATA_DIR"] = tempfile.mkdtemp(prefix="mer-tests-")
os.environ |= {"SECRET_KEY": "tests", "SITE_URL": "http://127.0.0.1:8000", "LOG_LEVEL": "WARNING"}
os.environ.pop("MER_DEMO", None)
atexit.register(shutil.rmtree, os.environ["MER_DATA_DIR"], ignore_errors=True)

from mer_portal.settings import *  # noqa: E402, F403
from mer_portal.settings import DATA_DIR, DATABASES  # noqa: E402

# Tables come straight from the models, which is ten seconds quicker. The tests of the demo, the deployment
# and the kept data run the migrations.
DATABASES["default"]["TEST"] = {"MIGRATE": False}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, not memory, so that threads meet the real locking.
    DATABASES["default"]["TEST"]["NAME"] = str(DATA_DIR / "test.sqlite3")
DATABASES["default"]["CONN_MAX_AGE"] = 0
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
LANGUAGE_CODE = "en"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CELERY_TASK_ALWAYS_EAGER = True
CELERY_TASK_EAGER_PROPAGATES = True
ACCOUNT_RATE_LIMITS = False
# Tests sign in with force_login and then jump over days. tests/security/ puts these back.
SECOND_FACTOR_REQUIRED = False
SESSION_IDLE_SECONDS = None
SESSION_COOKIE_AGE = 14 * 24 * 3600
