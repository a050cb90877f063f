from typing import Any

from django.db import models


class ImmutableRecordError(Exception):
    pass


class Immutable(models.Model):
    """A record that is written once. The database refuses changes too: see `market.append_only`."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise ImmutableRecordError(f"{self._meta.label} cannot be changed")
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        raise ImmutableRecordError(f"{self._meta.label} cannot be deleted")
