from django.apps import AppConfig
from django.db.models.signals import post_migrate, pre_migrate


class MarketConfig(AppConfig):
    name = "market"

    def ready(self) -> None:
        # The last three register their converters and receivers as they are imported.
        from market import append_only, converters, second_factor, sessions  # noqa: F401

        pre_migrate.connect(append_only.remove_triggers, sender=self)
        post_migrate.connect(append_only.install_triggers, sender=self)
