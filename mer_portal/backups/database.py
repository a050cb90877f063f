"""Copies the database to a file and back with its own tools, which keep types, sequences and triggers."""

import os
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from django.core.management.base import CommandError
from django.db import connection


def dump(path: Path) -> None:
    """One consistent moment of it, without stopping the portal."""
    if connection.vendor == "postgresql":
        _run("pg_dump", "--format=custom", f"--file={path}")
    else:
        connection.ensure_connection()
        with closing(sqlite3.connect(path)) as copy:
            connection.connection.backup(copy)


def load(path: Path) -> None:
    """All of it or nothing."""
    if connection.vendor == "postgresql":
        _run("pg_restore", "--single-transaction", "--no-owner", "--no-privileges", str(path))
    else:
        connection.ensure_connection()
        with closing(sqlite3.connect(path)) as copy:
            copy.backup(connection.connection)


def _run(program: str, *arguments: str) -> None:
    # Django keeps the password off the command line, and ends the line with the database's name.
    (_, *server, name), environment = connection.client.settings_to_cmd_args_env(connection.settings_dict, [])
    command = [program, "--no-password", *server, f"--dbname={name}", *arguments]
    try:
        subprocess.run(
            command, env=os.environ | (environment or {}), check=True, capture_output=True, text=True
        )
    except FileNotFoundError:
        raise CommandError(f"{program} was not found. Install PostgreSQL's client programs.") from None
    except subprocess.CalledProcessError as error:
        raise CommandError(f"{program} failed: {error.stderr.strip()}") from None
