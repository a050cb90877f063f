from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class MarketConfig(AppConfig):
    name = "market"

    def ready(self) -> None:
        from market import append_only

        pre_migrate.connect(append_only.remove_triggers, sender=self)
        post_migrate.connect(append_only.install_triggers, sender=self)
