from django.db import models

from market.models.parties import User


class CalendarKey(models.Model):
    """The secret in the address of a user's calendar feed. Only its hash is kept."""

    user = models.OneToOneField(User, models.CASCADE, related_name="+")
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.user_id} {self.created_at}"
