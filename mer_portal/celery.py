import os
from pathlib import Path
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "mer_portal.settings")

app = Celery("mer_portal")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@app.on_after_configure.connect
def create_embedded_broker_folder(sender: Celery, **_: Any) -> None:
    if folder := sender.conf.broker_transport_options.get("data_folder_in"):
        Path(folder).mkdir(parents=True, exist_ok=True)


@signals.setup_logging.connect
def keep_djangos_logging(**_: Any) -> None:
    """Celery replaces the log handlers unless something listens to this signal."""


@signals.worker_init.connect
def refuse_an_unfit_start(**_: Any) -> None:
    import django

    django.setup()
    from mer_portal.fitness import ensure_fit_to_start

    ensure_fit_to_start()


@signals.heartbeat_sent.connect
def show_sign_of_life(**_: Any) -> None:
    """A container's health check reads the file's age. It grows old when the broker is out of reach."""
    if path := os.environ.get("ALIVE_FILE"):
        Path(path).touch()


@signals.beat_init.connect
def show_life_with_each_task_sent(**_: Any) -> None:
    signals.after_task_publish.connect(show_sign_of_life)
