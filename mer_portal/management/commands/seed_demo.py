from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from market.models import DemoClock, User
from mer_portal.demo.seed import seed


class Command(BaseCommand):
    help = "Fill an empty database with the demo's invented data. The demo command runs this."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.DEMO_MODE:
            raise CommandError("The demo's data go in only in demo mode. Use the demo command.")
        if DemoClock.objects.exists():
            return
        if User.objects.exists():
            raise CommandError(
                "This database holds data that are not the demo's. Give the demo one of its own."
            )
        self.stdout.write("Playing the demo's past auctions…")
        seed()
