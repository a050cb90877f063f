"""The transmission network: uploads under review, and the numbered versions that auctions use."""

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from market.models.immutable import Immutable
from market.models.parties import User
from market.models.records import Document


class NetworkDraft(models.Model):
    """An uploaded network, which staff review and then accept or discard."""

    class Status(models.TextChoices):
        OPEN = "open", _("Under review")
        ACCEPTED = "accepted", _("Accepted")
        DISCARDED = "discarded", _("Discarded")

    name = models.CharField(max_length=120)
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    source = models.ForeignKey(Document, models.PROTECT, related_name="+")
    imported = models.ForeignKey(Document, models.PROTECT, related_name="+", help_text="The source, as read.")
    area_map = models.JSONField(default=dict, help_text="From the file's areas to control areas.")
    reference_node = models.CharField(max_length=100)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    uploaded_at = models.DateTimeField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("market:network_draft", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN


class NetworkVersion(Immutable):
    """An accepted network. Its tables are one document, which `market.networks.content` opens."""

    number = models.PositiveIntegerField(primary_key=True)
    name = models.CharField(max_length=120)
    in_force_from = models.DateField(db_index=True)
    reference_node = models.CharField(max_length=100)
    reference_reason = models.TextField(blank=True, help_text="D2.1: why the reference node changed.")
    node_count = models.PositiveIntegerField()
    line_count = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64, help_text="Of the content.")
    source_format = models.CharField(max_length=40)
    content = models.ForeignKey(Document, models.PROTECT, related_name="+")
    rtr = models.ForeignKey(Document, models.PROTECT, related_name="+")
    ac_data = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    draft = models.OneToOneField(NetworkDraft, models.PROTECT, related_name="version")
    accepted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    accepted_at = models.DateTimeField()

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.CheckConstraint(
                name="network_has_nodes_and_lines", condition=Q(node_count__gte=2, line_count__gte=1)
            )
        ]

    def __str__(self) -> str:
        return f"{self.number} · {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("market:network", args=[self.number])

    @property
    def has_ac_data(self) -> bool:
        return self.ac_data_id is not None
