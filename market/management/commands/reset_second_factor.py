from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from market import second_factor
from market.errors import RuleError
from market.models import User


class Command(BaseCommand):
    help = "Remove a user's lost second factor, when no other administrator can. It is audited."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        user = User.objects.filter(email=email.strip().lower()).first()
        if user is None:
            raise CommandError(f"No account has the e-mail {email}.")
        try:
            second_factor.reset(actor=None, user=user)
        except RuleError as error:
            raise CommandError(" ".join(error.messages)) from None
        self.stdout.write(f"The second factor, sessions and API tokens of {user.email} are gone.")
