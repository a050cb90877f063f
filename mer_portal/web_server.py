"""Gunicorn's settings in production: `gunicorn --config python:mer_portal.web_server`."""

import os

wsgi_app = "mer_portal.wsgi"
bind = f"{os.environ.get('WEB_HOST', '127.0.0.1')}:{os.environ.get('PORT', '8000')}"
workers = int(os.environ.get("WEB_CONCURRENCY", "2"))
# Most of them only wait for an auction's lock, but a filing is not stamped until it has a thread.
threads = 16
# A worker that dies is replaced by a fork, at once, even while the database is away.
preload_app = True
control_socket_disable = True
logconfig_dict = {
    "formatters": {"json": {"()": "mer_portal.logs.JsonFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    # The portal logs each request itself, without the address.
    "loggers": {
        "gunicorn.error": {"level": "INFO", "propagate": True},
        "gunicorn.access": {"level": "WARNING"},
    },
}
