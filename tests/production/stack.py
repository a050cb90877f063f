"""The compose file's services as plain processes, run from an installed wheel."""

import json
import os
import re
import secrets
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest.mock import patch

import environ
from celery import Celery
from django.db import connections
from django.db.utils import ConnectionHandler
from django.test import override_settings

from market import broker
from tests.production import image
from tests.production.shared_clock import SharedClock
from tests.production.visitor import SITE
from tests.services import free_port


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Still false after {seconds} s: {condition}")
        time.sleep(0.05)
    return found


class Stack:
    """With no `database_url` it runs on SQLite, and with no `redis_url` on the embedded broker."""

    def __init__(self, site, folder, *, email_url, database_url="", redis_url="", **variables):
        self.folder, self.port, self.processes = folder, free_port(), {}
        self.clock = SharedClock(folder / "clock")
        self.clock.move_to(time.time())
        dot_env = {
            "SECRET_KEY": secrets.token_urlsafe(50),
            "SITE_URL": f"https://{SITE}",
            "POSTGRES_PASSWORD": "unused",
            "EMAIL_URL": email_url,
            "DEFAULT_FROM_EMAIL": f"portal@{SITE}",
            "WORKER_CONCURRENCY": "1",
        }
        self.services = image.services(dot_env)
        self.environment = {
            **dict(re.findall(r"^ENV (\w+)=(.*)$", image.DOCKERFILE, re.MULTILINE)),
            **{name: str(value) for name, value in self.services["web"]["environment"].items()},
            # What stands in for the containers' network, volumes and image.
            "DATABASE_URL": database_url,
            "REDIS_URL": redis_url,
            "WEB_HOST": "127.0.0.1",
            "PORT": str(self.port),
            "MER_DATA_DIR": str(folder / "data"),
            "STATIC_ROOT": str(folder / "static"),
            "PATH": os.pathsep.join(
                [str(site / "bin"), str(Path(sys.executable).parent), os.environ["PATH"]]
            ),
            "PYTHONPATH": os.pathsep.join([str(site), str(image.ROOT)]),
            "C_FORCE_ROOT": "true",
            "DJANGO_SETTINGS_MODULE": "tests.production.settings",
            "TEST_CLOCK_FILE": str(self.clock.path),
            **variables,
        }

    def run(self, *command, check=True, input="", **variables):
        options = {"cwd": self.folder, "env": self.environment | variables, "input": input, "timeout": 300}
        done = subprocess.run(command, capture_output=True, text=True, **options)
        assert not (check and done.returncode), done.stderr
        return done

    def migrate(self, **variables):
        self.run(*self.services["migrate"]["command"], **variables)

    def start(self, *names):
        """A name is a service's, and "worker-2" is a second copy of "worker"."""
        for name in names:
            (self.folder / f"{name}.alive").unlink(missing_ok=True)
            with (self.folder / f"{name}.log").open("a") as log:
                self.processes[name] = subprocess.Popen(
                    self.services[name.split("-")[0]]["command"],
                    cwd=self.folder,
                    env=self.environment | {"ALIVE_FILE": f"{name}.alive"},
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                )
        for name in names:
            wait_until(lambda name=name: self.is_healthy(name) or time.sleep(0.5))

    def is_healthy(self, name):
        assert self.processes[name].poll() is None, self.output(name)
        command = image.health_command(self.services[name.split("-")[0]])
        return self.run(*command, check=False, ALIVE_FILE=f"{name}.alive").returncode == 0

    def kill(self, *names):
        for name in names:
            process = self.processes.pop(name)
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def kill_a_web_worker(self):
        """The one that answered last."""
        pid = [line for line in self.log("web") if "route" in line][-1]["process"]
        assert os.getpgid(pid) == self.processes["web"].pid != pid
        os.kill(pid, signal.SIGKILL)

    def output(self, name):
        return "".join(path.read_text() for path in sorted(self.folder.glob(f"{name}*.log")))

    def log(self, name):
        return [json.loads(line) for line in re.findall(r"^\{.*\}$", self.output(name), re.MULTILINE)]

    def deliver(self, task, *arguments, times=1):
        """Put a task in Redis. Returns a function that says whether every copy has been run to its end."""
        with Celery(broker=self.environment["REDIS_URL"], set_as_current=False, fixups=[]) as sender:
            ids = [sender.send_task(task, arguments).id for _ in range(times)]
        return lambda: all(f"[{task_id}] succeeded" in self.output("worker") for task_id in ids)

    @contextmanager
    def attached(self, **variables):
        """Point this thread's models, storage and clock at the stack's, to set a scene and to inspect it."""
        environment = self.environment | variables
        data = Path(environment["MER_DATA_DIR"])
        database = environ.Env.db_url_config(
            environment["DATABASE_URL"] or f"sqlite:///{data}/portal.sqlite3"
        )
        if not environment["DATABASE_URL"]:
            database["OPTIONS"] = {"transaction_mode": "IMMEDIATE", "timeout": 30}
        own, connections["default"] = (
            connections["default"],
            ConnectionHandler({"default": database})["default"],
        )
        try:
            with (
                override_settings(MEDIA_ROOT=data / "documents", SECRET_KEY=environment["SECRET_KEY"]),
                patch("django.utils.timezone.now", self.clock.now),
                broker.muted(),
            ):
                yield
        finally:
            connections["default"].close()
            connections["default"] = own

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill(*list(self.processes))
