from typing import Any

from django.apps import AppConfig, apps
from django.core import checks
from django.core.management import call_command
from django.db.models.signals import post_migrate


class PortalConfig(AppConfig):
    name = "mer_portal"

    def ready(self) -> None:
        from mer_portal import fitness

        checks.register(fitness.check_database, checks.Tags.database)
        post_migrate.connect(_create_cache_table, sender=apps.get_app_config("market"))


def _create_cache_table(*, using: str, **_: Any) -> None:
    call_command("createcachetable", database=using, verbosity=0)
