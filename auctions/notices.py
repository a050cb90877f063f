"""Who is told about an auction, and how an act on it is put on the record."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Model, QuerySet

from auctions.models import Auction, PurchaseRequest
from market import audit
from market.models import AGENTS, Role, User
from tables.messages import Message


def all_agents() -> QuerySet[User]:
    return User.objects.filter(role__in=AGENTS)


def applicants(auction: Auction) -> QuerySet[User]:
    standing = auction.requests.exclude(status=PurchaseRequest.Status.WITHDRAWN)
    return User.objects.filter(agent__in=standing.values("agent"))


def with_role(*roles: Role) -> QuerySet[User]:
    return User.objects.filter(role__in=roles)


def log(
    actor: User | None,
    action: str,
    summary: Message,
    *,
    auction: Auction,
    subject: Model | None = None,
    details: Mapping[str, Any] | None = None,
) -> None:
    audit.record(
        actor=actor,
        action=action,
        subject=subject or auction,
        scope=auction.code,
        summary=summary,
        details=details,
    )
