"""Settings, read from the environment. docs/operations.md lists the variables."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from django.utils.functional import lazy

from mer_portal.secret_key import stored_secret_key

env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parent
BASE_DIR = PACKAGE_DIR.parent
# A wheel carries templates/, static/ and locale/ inside this package. A checkout keeps them beside it.
IS_INSTALLED = (PACKAGE_DIR / "locale").is_dir()
ASSETS_DIR = PACKAGE_DIR if IS_INSTALLED else BASE_DIR
DATA_DIR = Path(
    env.str("MER_DATA_DIR", default="") or ("mer-portal-data" if IS_INSTALLED else BASE_DIR / "var")
).resolve()

DEMO_MODE = env.bool("MER_DEMO", default=False)
DEBUG = env.bool("DEBUG", default=False)
IS_TRIAL = DEMO_MODE or DEBUG
SITE_URL = (
    env.str("SITE_URL", default="") or ("http://127.0.0.1:8000" if IS_TRIAL else "https://localhost")
).rstrip("/")
# Lazy, so that a command that signs nothing writes nothing.
SECRET_KEY = env.str("SECRET_KEY", default="") or (lazy(stored_secret_key, str)(DATA_DIR) if IS_TRIAL else "")
SECRET_KEY_FALLBACKS = env.list("SECRET_KEY_FALLBACKS", default=[])
ALLOWED_HOSTS = [
    urlsplit(SITE_URL).hostname,
    "127.0.0.1",
    "localhost",
    *env.list("ALLOWED_HOSTS", default=[]),
]
TRUSTED_PROXIES = ALLAUTH_TRUSTED_PROXY_COUNT = env.int("TRUSTED_PROXIES", default=0)
CSRF_TRUSTED_ORIGINS = [SITE_URL]
CSRF_FAILURE_VIEW = "mer_portal.error_pages.expired_form"
if SITE_URL.startswith("https://"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_REDIRECT_EXEMPT = ["^health/$", "^ready/$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "mer_portal",
    "settlement",
    "deviations",
    "auctions",
    "market",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "allauth",
    "allauth.account",
    "allauth.mfa",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "mer_portal.logs.RequestLogMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "market.api.errors.ErrorShapeMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "market.middleware.PortalMiddleware",
    "market.middleware.SessionGuardMiddleware",
    "market.kept_uploads.KeptUploadsMiddleware",
]

ROOT_URLCONF = "mer_portal.urls"
WSGI_APPLICATION = "mer_portal.wsgi.application"
FORM_RENDERER = "market.forms.PortalFormRenderer"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "mer_portal.navigation.page_frame",
            ],
            "builtins": ["django.templatetags.i18n", "market.templatetags.portal"],
        },
    }
]

DATABASES: dict[str, dict[str, Any]]
if env.str("DATABASE_URL", default=""):
    DATABASES = {"default": env.db_url("DATABASE_URL")}
else:
    DATABASES = {"default": {"ENGINE": "mer_portal.embedded_sqlite3", "NAME": DATA_DIR / "portal.sqlite3"}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # IMMEDIATE makes every transaction take the write lock first, which stands in for row locks.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    DATABASES["default"] |= {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CACHES: dict[str, dict[str, Any]] = {
    # Throttles count here. Every process shares the database, and it is up whenever filing is possible.
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "shared_cache",
        "OPTIONS": {"MAX_ENTRIES": 20_000},
    },
    "template_fragments": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"},
}

AUTH_USER_MODEL = "market.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "market.sign_in.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[MER] "
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_REAUTHENTICATION_METHODS = ["password"]
SECOND_FACTOR_REQUIRED = not DEMO_MODE
MFA_TOTP_ISSUER = "MER Portal"
MFA_TOTP_TOLERANCE = 1
MFA_RECOVERY_CODES_SHOW_ONCE = True
MFA_ALLOW_UNVERIFIED_EMAIL = True  # Nobody signs up, and a password is set only through the address.
SESSION_IDLE_SECONDS: int | None = 3600
SESSION_COOKIE_AGE = 12 * 3600  # Counted from the sign-in, however busy the session: see market.sessions.

REST_FRAMEWORK = {
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "market.api.errors.handle",
    "NUM_PROXIES": TRUSTED_PROXIES,
    "UNICODE_JSON": False,  # An error may quote half of a surrogate pair, which UTF-8 cannot write.
}
API_CALLS_PER_MINUTE = {
    "public": env.int("API_PUBLIC_CALLS_PER_MINUTE", default=120),
    "read": env.int("API_READS_PER_MINUTE", default=600),
    "write": env.int("API_WRITES_PER_MINUTE", default=300),
}
SPECTACULAR_SETTINGS = {
    "TITLE": "MER Portal API",
    "VERSION": "1",
    "DESCRIPTION": "Send a token as `Authorization: Bearer …`, and a new `Idempotency-Key` with each write. "
    "Money, power and energy are decimal strings. Times are official time (UTC−6).",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enum_id_removal"],
    "SORT_OPERATIONS": False,
}

LANGUAGE_CODE = "es"
LANGUAGES = [("es", "Español"), ("en", "English")]
LOCALE_PATHS = [ASSETS_DIR / "locale"]
FORMAT_MODULE_PATH = "mer_portal.formats"
TIME_ZONE = "America/El_Salvador"  # 3.2.5: the official time is that of the EOR's seat.
USE_TZ = True

STATIC_URL = "/static/"
STATICFILES_DIRS = [] if IS_INSTALLED else [ASSETS_DIR / "static"]  # Django finds those inside an app.
STATIC_ROOT = env.str("STATIC_ROOT", default="") or None
WHITENOISE_USE_FINDERS = STATIC_ROOT is None
MEDIA_ROOT = DATA_DIR / "documents"
STORAGES = {
    "default": {
        "BACKEND": env.str("DOCUMENT_STORAGE", default="") or "market.storage.DurableStorage",
        "OPTIONS": env.json("DOCUMENT_STORAGE_OPTIONS", default={}),
    },
    "staticfiles": {
        "BACKEND": "whitenoise.storage.CompressedManifestStaticFilesStorage"
        if STATIC_ROOT
        else "django.contrib.staticfiles.storage.StaticFilesStorage"
    },
}
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

DEFAULT_FROM_EMAIL = env.str("DEFAULT_FROM_EMAIL", default="MER Portal <portal@localhost>")
if env.str("EMAIL_URL", default=""):
    vars().update(env.email_url("EMAIL_URL"))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_DIR / "mail"
EMAIL_TIMEOUT = 20

REDIS_URL = env.str("REDIS_URL", default="")
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if REDIS_URL:
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 1, "socket_timeout": 2, "max_retries": 0}
else:
    CELERY_BROKER_URL = "filesystem://localhost"  # kombu warns without a host, and never uses it.
    CELERY_BROKER_TRANSPORT = "mer_portal.embedded_broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(DATA_DIR / "broker" / "queue"),
        "data_folder_out": str(DATA_DIR / "broker" / "queue"),
        "control_folder": str(DATA_DIR / "broker" / "control"),
        "polling_interval": 0.1,
    }
CELERY_TIMEZONE = TIME_ZONE
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_CONCURRENCY = env.int("WORKER_CONCURRENCY", default=2)
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # In memory: each task finds for itself what is due.
CELERY_BEAT_SCHEDULE = {
    "resume-jobs": {"task": "market.tasks.resume_jobs", "schedule": 15},
    "produce-due": {"task": "settlement.tasks.produce_due", "schedule": 60},
    "record-deadlines": {"task": "auctions.register.tasks.record_deadlines", "schedule": 60},
    "purge-kept-uploads": {"task": "market.tasks.purge_kept_uploads", "schedule": 600},
    "seal-bid-books": {"task": "auctions.tasks.seal_bid_books", "schedule": 30},
    "purge-sessions": {"task": "market.tasks.purge_sessions", "schedule": 3600},
    "send-mail": {"task": "market.tasks.send_mail", "schedule": 60},
}

LOG_LEVEL = env.str("LOG_LEVEL", default="WARNING" if IS_TRIAL else "INFO").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"},
        "json": {"()": "mer_portal.logs.JsonFormatter"},
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain" if IS_TRIAL else "json"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "powsybl": {"level": "ERROR"},
        "market": {"level": LOG_LEVEL},
        "mer_portal": {"level": LOG_LEVEL},
    },
}
