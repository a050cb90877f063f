"""One wheel, PostgreSQL, Redis and set of processes. Each test gets a copy of a migrated database."""

import time

import pytest

from tests import services
from tests.production import image
from tests.production.mail_server import mail_server
from tests.production.stack import Stack

collect_ignore = ["settings.py"]  # Importing it replaces the clock.


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return image.install_wheel(tmp_path_factory.mktemp("wheel"))


@pytest.fixture(scope="module")
def mail():
    with mail_server() as server:
        yield server


@pytest.fixture(scope="module")
def postgres():
    if missing := services.missing_programs():
        pytest.skip(f"PostgreSQL and Redis are needed, and these were not found: {', '.join(missing)}")
    with services.running(services.Postgres) as server:
        yield server


@pytest.fixture(scope="module")
def redis(postgres):
    with services.running(services.Redis) as server:
        yield server


@pytest.fixture(scope="module")
def deployment(postgres, redis, mail, site, tmp_path_factory):
    urls = {"database_url": postgres.create("portal"), "redis_url": redis.url, "email_url": mail.url}
    with Stack(site, tmp_path_factory.mktemp("stack"), **urls) as stack:
        for command in image.build_commands():
            stack.run(*command, SECRET_KEY="")
        stack.migrate()
        postgres.create("migrated", template="portal")
        stack.start("web", "worker-1", "worker-2", "beat")
        yield stack


@pytest.fixture
def stack(deployment, postgres, django_db_blocker):
    postgres.create("portal", template="migrated")
    deployment.clock.move_to(time.time())
    with django_db_blocker.unblock(), deployment.attached():
        yield deployment
