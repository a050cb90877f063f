"""What the auctions need from a user now."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext as _

from auctions import challenges, deadlines, parties, timeline
from auctions.models import Auction, Review
from market.agenda import Duty
from market.calendar import Calendar
from market.models import Role, User


def unfinished_steps() -> Iterator[tuple[Auction, timeline.Step]]:
    calendar = Calendar.load()
    for auction in Auction.objects.filter(awarded_at=None):
        yield from ((auction, step) for step in timeline.steps(auction, calendar) if step.is_current)


def duties(user: User) -> Iterator[Duty]:
    if user.role == Role.AUTHORITY:
        yield from _confirmations(user)
    if not (user.is_eor or user.agent):
        return
    for auction, step in unfinished_steps():
        if _is_for(user, auction, step):
            yield Duty(f"{auction} · {step.label}", step.url, step.due)
    if user.is_approver:
        for auction in Auction.objects.called().filter(draft__isnull=False):
            yield Duty(
                f"{auction} · {_('Draft of an amendment')}", reverse("auctions:draft", args=[auction.code])
            )


def _is_for(user: User, auction: Auction, step: timeline.Step) -> bool:
    if user.agent:
        return step.key == "requests" or (
            step.key == "challenges" and not challenges.obstacle_to_challenging(auction, user.agent)
        )
    return step.role == user.role


def _confirmations(user: User) -> Iterator[Duty]:
    pending, calendar = parties.certificates_for(user).filter(review=Review.PENDING), Calendar.load()
    if count := pending.count():
        closes: list[date] = [
            a.closes_on for a in Auction.objects.called().filter(lists_published_at=None) if a.closes_on
        ]
        due = deadlines.verification_due(min(closes), calendar) if closes else None
        yield Duty(
            _("Certificates to confirm: %(count)s") % {"count": count}, reverse("auctions:certificates"), due
        )
