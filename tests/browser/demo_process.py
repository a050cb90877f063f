"""The real `demo` command, as a child process with data of its own."""

import os
import signal
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from tests.services import free_port

ROOT = Path(__file__).resolve().parents[2]


@contextmanager
def scratch_database():
    """The environment for an empty database of the kind that the suite is running on."""
    url = os.environ.get("DATABASE_URL", "")
    if not url.startswith("postgres"):
        yield {"DATABASE_URL": ""}
        return
    name = f"mer_scratch_{uuid.uuid4().hex[:8]}"
    with psycopg.connect(urlsplit(url)._replace(path="/postgres").geturl(), autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield {"DATABASE_URL": urlsplit(url)._replace(path=f"/{name}").geturl()}
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Demo:
    def __init__(self, folder, environment):
        self.folder, self.port = folder, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = (
            os.environ
            | environment
            | {
                "MER_DATA_DIR": str(folder),
                "PORT": str(self.port),
                "DJANGO_SETTINGS_MODULE": "mer_portal.settings",
            }
        )

    @property
    def output(self):
        return (self.folder / "output.log").read_text()

    @property
    def mail(self):
        return "".join(path.read_text() for path in (self.folder / "demo" / "mail").glob("*"))

    def start(self):
        with (self.folder / "output.log").open("w") as log:
            command = [sys.executable, "manage.py", "demo"]
            self.process = subprocess.Popen(command, cwd=ROOT, env=self.environment, stdout=log, stderr=log)
        deadline = time.monotonic() + 400
        while self.url not in self.output:
            assert self.process.poll() is None and time.monotonic() < deadline, self.output
            time.sleep(0.2)

    def interrupt(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(60)
