from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.utils import translation

from market.errors import RuleError
from mer_portal.integrity import checkpoints, checks


class Command(BaseCommand):
    help = "Verify the audit trail, ledger, triggers, receipts, bid books and documents. It changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--checkpoint", help="One that an earlier run printed. It must still hold.")

    @translation.override("en")
    def handle(self, *args: Any, checkpoint: str | None, **options: Any) -> None:
        try:
            earlier = None if checkpoint is None else checkpoints.parse(checkpoint)
        except RuleError as error:
            raise CommandError(" ".join(error.messages)) from None
        reached, findings = checkpoints.current(), checks.verify(earlier=earlier)
        for finding in findings:
            verdict = "FAILED" if finding.problems else "intact"
            self.stdout.write(f"{finding.subject}: {finding.checked:,} checked, {verdict}")
            for problem in finding.problems:
                self.stdout.write(f"  {problem}")
        if any(finding.problems for finding in findings):
            raise CommandError("Some records are not as the portal wrote them.")
        self.stdout.write(f"Checkpoint: {reached}")
