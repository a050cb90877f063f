import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import connection
from django.utils import translation

from market import users
from market.errors import RuleError
from market.models import STAFF, Role, User


class Command(BaseCommand):
    help = (
        "Open the account of an EOR administrator, who can then open all the others in the portal. "
        "The password is asked for at the terminal, or read from standard input."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("name")
        parser.add_argument("--role", choices=[role.value for role in STAFF], default=Role.APPROVER.value)
        parser.add_argument("--language", choices=list(dict(settings.LANGUAGES)), default="es")

    def handle(self, *args: Any, email: str, name: str, role: str, language: str, **options: Any) -> None:
        if User._meta.db_table not in connection.introspection.table_names():
            raise CommandError("This database holds no portal. Check DATABASE_URL, or run migrate first.")
        password = _read_password()
        with translation.override("en"):
            try:
                user = users.create_user(
                    actor=None,
                    email=email,
                    name=name,
                    role=role,
                    is_administrator=True,
                    language=language,
                    password=password,
                )
            except RuleError as error:
                faults = [f"{field}: {' '.join(causes)}" for field, causes in error.message_dict.items()]
                raise CommandError("\n".join(faults)) from None
        self.stdout.write(f"{user.email} can now sign in at {settings.SITE_URL}/")


def _read_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().strip()
    password = getpass("Password: ")
    if password != getpass("Password, again: "):
        raise CommandError("The two passwords differ.")
    return password.strip()
