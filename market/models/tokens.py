"""What the API keeps: its tokens, the answer to each write, and how often each caller has called."""

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from market.models.parties import User


class Scope(models.TextChoices):
    READ = "read", _("Read all that you can read in the portal")
    FILING = "filing", _("File, replace and withdraw requests, guarantees and certificates")
    CHALLENGES = "challenges", _("Challenge results")
    SIMULATIONS = "simulations", _("Ask for simulations")
    CONTRACTS = "contracts", _("Register and end firm contracts")
    CONFIRMATIONS = "confirmations", _("Confirm firm-energy certificates")
    MAINTENANCE = "maintenance", _("File and cancel maintenance requests")
    DEVIATIONS = "deviations", _("Send schedules, readings, prices and disturbance reports")
    RULES_2002 = "rules_2002", _("Send data to be checked or recomputed under the 2002 rules")
    MESSAGES = "messages", _("Mark messages as read, and choose their language")


class ApiToken(models.Model):
    user = models.ForeignKey(User, models.PROTECT, related_name="api_tokens")
    name = models.CharField(_("name"), max_length=80)
    prefix = models.CharField(max_length=12, help_text="The secret's first characters, to tell it by.")
    sha256 = models.CharField(max_length=64, unique=True, help_text="Of the secret, which is kept nowhere.")
    scopes = models.JSONField()
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    last_used_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(name="token_lasts_a_while", condition=Q(expires_at__gt=F("created_at")))
        ]

    def __str__(self) -> str:
        return self.prefix


class StoredAnswer(models.Model):
    """The answer to a write, under its sender's idempotency key. It may hold sealed amounts."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    key = models.CharField(max_length=100)
    fingerprint = models.CharField(max_length=64, help_text="Of the method, the address and the body.")
    content = models.TextField(help_text="JSON as text, since PostgreSQL's jsonb would reorder it.")
    created_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_answer_per_key", fields=["user", "key"])]

    def __str__(self) -> str:
        return f"{self.user_id} {self.key}"


class CallCount(models.Model):
    """A caller's calls in one minute. It is a row so that every web process counts in the same place."""

    caller = models.CharField(primary_key=True, max_length=100)
    minute = models.PositiveBigIntegerField(help_text="Of real time, since 1970.")
    calls = models.PositiveIntegerField()

    def __str__(self) -> str:
        return self.caller
