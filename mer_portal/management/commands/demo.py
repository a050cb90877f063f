import os
import signal
import sys
import time
from argparse import ArgumentParser
from contextlib import suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from mer_portal.demo import processes
from mer_portal.demo.accounts import ACCOUNTS, PASSWORD


class Command(BaseCommand):
    help = "Serve the demo on loopback, with a worker and a scheduler, until Ctrl-C. Its data are kept."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--port", type=int, default=os.environ.get("PORT") or 8000, help="Default: $PORT, or 8000."
        )

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        if not 0 < port < 2**16 or not processes.is_free(port):
            raise CommandError(
                f"Port {port} is in use or cannot be opened. Choose another: make demo PORT=8001"
            )
        address, data_dir = f"http://{processes.HOST}:{port}", settings.DATA_DIR / "demo"
        environment = {
            **os.environ,
            "MER_DEMO": "true",
            "MER_DATA_DIR": str(data_dir),
            "SITE_URL": address,
            "PYTHONPATH": os.pathsep.join(
                filter(None, [str(settings.BASE_DIR), os.environ.get("PYTHONPATH")])
            ),
            "C_FORCE_ROOT": "true",
        }
        for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(stop, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            for step in ("migrate", "seed_demo"):
                self._manage(step, environment)
            self._serve(port, address, data_dir, environment)
        self.stdout.write("\nThe demo has stopped. Its data are kept.")

    def _manage(self, step: str, environment: dict[str, str]) -> None:
        with processes.running(
            {step: [sys.executable, "-m", "django", step, "--verbosity", "0"]}, environment
        ) as children:
            if children[step].wait():
                raise CommandError(f"The demo could not start: {step} failed.")

    def _serve(self, port: int, address: str, data_dir: Path, environment: dict[str, str]) -> None:
        with processes.running(processes.server_commands(port), environment) as children:
            is_announced = False
            while (stopped := processes.first_to_stop(children)) is None:
                if not is_announced and _answers(port):
                    is_announced = True
                    self._announce(address, data_dir)
                time.sleep(0.2)
            raise CommandError(f"The {stopped} stopped, so the demo has too.")

    def _announce(self, address: str, data_dir: Path) -> None:
        accounts = "\n".join(f"  {role:34}{email}" for email, role in ACCOUNTS.items())
        self.stdout.write(
            f"\nMER Portal is running at {address}/\n\n{accounts}\n  {'Password for all':34}{PASSWORD}\n\n"
            f"The data are invented, and kept in {data_dir} (e-mails in its mail folder).\nCtrl-C stops "
            "everything."
        )
        self.stdout.flush()


def _answers(port: int) -> bool:
    connection = HTTPConnection(processes.HOST, port, timeout=30)
    try:
        connection.request("GET", "/")
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()
