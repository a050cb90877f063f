"""What the portal keeps about its own work: numbers, documents, the audit trail, messages and jobs."""

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils.translation import gettext_lazy as _

from market.models.immutable import Immutable
from market.models.parties import Role, User


class Counter(models.Model):
    name = models.CharField(primary_key=True, max_length=60)
    value = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.name} {self.value}"


class Document(Immutable):
    name = models.CharField(max_length=200)
    content_type = models.CharField(max_length=100)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    path = models.CharField(max_length=200)
    created_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name


class AuditEvent(Immutable):
    number = models.PositiveBigIntegerField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    role = models.CharField(max_length=12, choices=Role, blank=True)
    action = models.CharField(max_length=60, db_index=True)
    subject_type = models.CharField(max_length=60)
    subject_id = models.CharField(max_length=60)
    scope = models.CharField(max_length=20, blank=True, db_index=True, help_text="An auction's code.")
    summary = models.JSONField()
    details = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    sha256 = models.CharField(max_length=64, help_text="Of this event and the hash of the one before.")

    class Meta:
        ordering = ["-number"]
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def __str__(self) -> str:
        return f"{self.number} {self.action}"


class Notification(models.Model):
    user = models.ForeignKey(User, models.PROTECT, related_name="notifications")
    subject = models.JSONField()
    body = models.JSONField()
    url = models.CharField(max_length=300, blank=True)
    attachment = models.ForeignKey(Document, models.PROTECT, null=True, related_name="notifications")
    created_at = models.DateTimeField()
    read_at = models.DateTimeField(null=True)
    tried_at = models.DateTimeField(null=True, help_text="Real time of the last attempt to e-mail it.")
    emailed_at = models.DateTimeField(null=True, db_index=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.user_id} {self.created_at}"


class Job(models.Model):
    """Background work. Its state lives here because a broker may lose a task or deliver it twice."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("Waiting for a worker")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")

    kind = models.CharField(max_length=60)
    subject_id = models.PositiveBigIntegerField()
    status = models.CharField(max_length=8, choices=Status, default=Status.QUEUED, db_index=True)
    attempt = models.PositiveSmallIntegerField(default=0)
    steps_done = models.PositiveIntegerField(default=0)
    steps_total = models.PositiveIntegerField(default=1)
    error = models.JSONField(null=True)
    touched_at = models.DateTimeField(help_text="Real time of the last sign of life.")

    def __str__(self) -> str:
        return f"{self.kind} {self.subject_id}"

    @property
    def is_pending(self) -> bool:
        return self.status in (self.Status.QUEUED, self.Status.RUNNING)
