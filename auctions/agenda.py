"""What the auctions need from a user now."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from auctions import challenges, deadlines, parties, timeline
from auctions.models import Auction, Deadline, PurchaseRequest, Review
from market.agenda import Duty
from market.calendar import Calendar
from market.models import Agent, Role, User


def unfinished_steps() -> Iterator[tuple[Auction, timeline.Step]]:
    calendar = Calendar.load()
    for auction in Auction.objects.filter(awarded_at=None):
        yield from ((auction, step) for step in timeline.steps(auction, calendar) if step.is_current)


def duties(user: User) -> Iterator[Duty]:
    if user.role == Role.AUTHORITY:
        yield from _confirmations(user)
    if user.role == Role.REGULATOR:
        yield from _overdue_at_the_eor()
    if user.agent:
        yield from _denied_certificates(user.agent)
    if not (user.is_eor or user.agent):
        return
    for auction, step in unfinished_steps():
        if _is_for(user, auction, step):
            yield Duty(f"{auction} · {_task(user, step)}", step.url, step.due)
    if user.is_approver:
        for auction in Auction.objects.called().filter(draft__isnull=False):
            yield Duty(
                f"{auction} · {_('Draft of an amendment')}", reverse("auctions:draft", args=[auction.code])
            )


def _is_for(user: User, auction: Auction, step: timeline.Step) -> bool:
    if user.agent:
        if user.agent.kind == Agent.Kind.TRANSMITTER and not user.is_trader:
            return False
        return step.key == "requests" or (
            step.key == "challenges" and not challenges.obstacle_to_challenging(auction, user.agent)
        )
    return step.role == user.role


def _task(user: User, step: timeline.Step) -> str:
    if not user.is_trader:
        return step.label
    if step.key == "requests":
        return _("File or change your requests")
    return _("Check the results, and challenge any error")


def _denied_certificates(agent: Agent) -> Iterator[Duty]:
    """Until the close, the agent can still save a request that verification would reject."""
    denied = Q(seller_certificate__review=Review.INVALID) | Q(buyer_certificate__review=Review.INVALID)
    filed = agent.requests.filter(denied, status=PurchaseRequest.Status.FILED)
    for purchase in filed.select_related("auction"):
        if purchase.auction.is_open:
            text = _("%(request)s · Replace its denied certificate") % {"request": purchase.code}
            yield Duty(text, purchase.get_absolute_url(), purchase.auction.closes_on)


def _overdue_at_the_eor() -> Iterator[Duty]:
    for missed in Deadline.objects.filter(outcome=Deadline.Outcome.OVERDUE).select_related("auction"):
        text = _("%(auction)s · Overdue at the EOR: %(step)s")
        url = f"{reverse('auctions:deadlines')}?auction={missed.auction.code}"
        yield Duty(text % {"auction": missed.auction, "step": missed.name}, url, missed.due_on)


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
