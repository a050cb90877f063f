"""The append-only audit trail. Each event's hash covers the one before it."""

import json
from collections.abc import Mapping
from datetime import UTC
from typing import Any

from django.db import models, transaction

from market import clock
from market.hashing import canonical_json, content_hash
from market.models import AuditEvent, User
from market.numbering import next_number
from tables.messages import Message

SERIES = "audit"


@transaction.atomic(savepoint=False)
def record(
    *,
    actor: User | None,
    action: str,
    subject: models.Model,
    summary: Message,
    scope: str = "",
    details: Mapping[str, Any] | None = None,
) -> AuditEvent:
    """Record an act, in the transaction that does it and after its other locks are taken.

    Staff read the trail while bids are sealed: never put an amount or a guarantee in it.
    """
    number = next_number(SERIES)
    event = AuditEvent(
        number=number,
        at=clock.now(),
        actor=actor,
        role=actor.role if actor else "",
        action=action,
        subject_type=subject._meta.label_lower,
        subject_id=str(subject.pk),
        scope=scope,
        summary=summary.to_json(),
        details=json.loads(canonical_json(details or {})),
    )
    previous = AuditEvent.objects.filter(number=number - 1).values_list("sha256", flat=True).first()
    event.sha256 = _chained_hash(event, previous or "")
    event.save(force_insert=True)
    return event


def first_broken_link() -> int | None:
    """The number of the first event that does not follow from the one before it."""
    previous = ""
    for event in AuditEvent.objects.order_by("number").iterator():
        if event.sha256 != _chained_hash(event, previous):
            return event.number
        previous = event.sha256
    return None


def _chained_hash(event: AuditEvent, previous: str) -> str:
    fields = (
        "number",
        "actor_id",
        "role",
        "action",
        "subject_type",
        "subject_id",
        "scope",
        "summary",
        "details",
    )
    content = {name: getattr(event, name) for name in fields}
    return content_hash({**content, "at": event.at.astimezone(UTC).isoformat(), "previous": previous})
