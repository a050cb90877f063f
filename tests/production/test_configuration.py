import json
import logging
import os
import re
import secrets
import subprocess
import sys
from datetime import timedelta

import pytest
from django.contrib.staticfiles import finders
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from market import documents
from market.models import DemoClock
from mer_portal import fitness
from mer_portal.logs import JsonFormatter
from tests.production import image

DOT_ENV = dict.fromkeys(
    ["SECRET_KEY", "SITE_URL", "POSTGRES_PASSWORD", "EMAIL_URL", "DEFAULT_FROM_EMAIL"], "x"
)


def python(*arguments, **variables):
    environment = {"PATH": os.environ["PATH"], **variables}
    return subprocess.run(
        [sys.executable, *arguments], cwd=image.ROOT, env=environment, capture_output=True, text=True
    )


def test_check_deploy_is_clean_with_only_a_secret_key(tmp_path):
    variables = {"SECRET_KEY": secrets.token_urlsafe(50), "MER_DATA_DIR": str(tmp_path)}
    done = python("manage.py", "check", "--deploy", "--fail-level", "WARNING", **variables)
    assert (done.returncode, done.stdout.strip()) == (0, "System check identified no issues (0 silenced)."), (
        done.stderr
    )


@pytest.mark.parametrize(
    "program", ["gunicorn --check-config mer_portal.wsgi", "celery --app mer_portal worker"]
)
def test_nothing_starts_without_a_secret_key(program, tmp_path):
    done = python("-m", *program.split(), MER_DATA_DIR=str(tmp_path), C_FORCE_ROOT="true")
    assert done.returncode and "SECRET_KEY is not set" in done.stderr
    assert not (tmp_path / "secret-key").exists()


def test_the_demo_and_real_data_never_meet(analyst, settings, monkeypatch):
    monkeypatch.setattr(fitness.connection, "close", lambda: None)
    fitness.ensure_fit_to_start()
    settings.DEMO_MODE = True
    with pytest.raises(SystemExit, match="not the demo's"):
        fitness.ensure_fit_to_start()
    DemoClock.objects.create(offset=timedelta())
    fitness.ensure_fit_to_start()
    settings.DEMO_MODE = False
    with pytest.raises(SystemExit, match="seeded by the demo"):
        fitness.ensure_fit_to_start()
    with pytest.raises(CommandError, match="seeded by the demo"):
        call_command("migrate", skip_checks=False)


def test_readiness_fails_for_a_missing_volume_or_migration(committed_db, client, settings, tmp_path):
    def failing():
        answer = client.get("/ready/")
        return answer.status_code, [name for name, passed in answer.json()["checks"].items() if not passed]

    settings.MEDIA_ROOT = tmp_path
    for app, name in MigrationLoader(None).graph.nodes:
        MigrationRecorder(connection).record_applied(app, name)
    document = documents.store(name="a", content=b"a")
    assert failing() == (200, [])
    default_storage.delete(document.path)
    MigrationRecorder.Migration.objects.filter(app="auctions").delete()
    assert failing() == (503, ["database", "documents"])


def test_logs_hold_no_token_from_an_address_and_no_row(db, client, caplog, monkeypatch):
    cause = "violates a constraint\nDETAIL:  Failing row contains (4321.87)."

    def refuse(*_, **__):
        raise ValueError(cause)

    caplog.set_level(logging.INFO, "mer_portal")
    caplog.handler.setFormatter(JsonFormatter())
    monkeypatch.setattr("allauth.account.views.PasswordResetFromKeyView.dispatch", refuse)
    client.raise_request_exception = False
    answer = client.get("/accounts/password/reset/key/1-hidden/?also=hidden")
    failure, request = map(json.loads, caplog.text.splitlines())
    assert "violates a constraint" in failure["exception"]
    assert (request["route"], request["status"]) == ("account_reset_password_from_key", 500)
    assert failure["request_id"] == request["request_id"] == answer["X-Request-ID"]
    assert "hidden" not in caplog.text and "4321.87" not in caplog.text


@pytest.mark.parametrize("missing", DOT_ENV)
def test_compose_has_no_default_for_a_secret_or_an_address(missing):
    with pytest.raises(KeyError, match=missing):
        image.services(DOT_ENV | {missing: ""})


def test_containers_are_checked_migrated_first_unprivileged_and_reached_only_on_loopback():
    services = image.services(DOT_ENV)
    assert [name for name, service in services.items() if "healthcheck" not in service] == ["migrate"]
    for name in ("web", "worker", "beat"):
        assert services[name]["depends_on"]["migrate"]["condition"] == "service_completed_successfully"
        assert "data:/data" in services[name]["volumes"]
    assert [port for service in services.values() for port in service.get("ports", [])] == [
        "127.0.0.1:8000:8000"
    ]
    assert int(re.findall(r"^USER (\d+)$", image.DOCKERFILE, re.MULTILINE)[-1]) > 0
    assert f"CMD {json.dumps(services['web']['command'])}" in image.DOCKERFILE


def test_every_static_file_that_a_template_names_exists():
    """With collected files a missing one is an error page, where the other tests see only a dead link."""
    templates = "".join(path.read_text() for path in (image.ROOT / "templates").rglob("*.html"))
    names = set(re.findall(r"""\{% static ['"]([^'"]+)""", templates))
    assert names and [name for name in names if not finders.find(name)] == []
