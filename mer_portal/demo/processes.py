"""Runs the demo's web server, worker and scheduler as children, and stops them together."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

HOST = "127.0.0.1"
GRACE_SECONDS = 8

Children = dict[str, subprocess.Popen[bytes]]


def server_commands(port: int) -> dict[str, list[str]]:
    celery = [sys.executable, "-m", "celery", "--quiet", "--app", "mer_portal"]
    gunicorn = [
        sys.executable,
        "-m",
        "gunicorn",
        "mer_portal.wsgi",
        "--log-level",
        "warning",
        "--no-control-socket",
    ]
    return {
        "web server": [*gunicorn, "--bind", f"{HOST}:{port}", "--threads", "8", "--graceful-timeout", "2"],
        # The solo pool never forks, which the solver and the load flow do not survive everywhere.
        "worker": [
            *celery,
            "worker",
            "--pool",
            "solo",
            "--without-gossip",
            "--without-mingle",
            "--without-heartbeat",
        ],
        "scheduler": [*celery, "beat"],
    }


def is_free(port: int) -> bool:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((HOST, port))
        except OSError:
            return False
    return True


@contextmanager
def running(commands: Mapping[str, list[str]], environment: Mapping[str, str]) -> Iterator[Children]:
    """Each child has its own session, so Ctrl-C reaches only this process, which stops them in order."""
    children: Children = {}
    try:
        for name, command in commands.items():
            children[name] = subprocess.Popen(
                command, env=environment, stdin=subprocess.DEVNULL, start_new_session=True
            )
        yield children
    finally:
        _stop(children)


def first_to_stop(children: Children) -> str | None:
    return next((name for name, child in children.items() if child.poll() is not None), None)


def _stop(children: Children) -> None:
    for child in children.values():
        child.terminate()
    deadline = time.monotonic() + GRACE_SECONDS
    for child in children.values():
        with suppress(subprocess.TimeoutExpired, KeyboardInterrupt):
            child.wait(max(0, deadline - time.monotonic()))
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
        child.wait()
