"""The EOR's deadlines, met and missed. Agents have windows, which close and are never late."""

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import translation

from auctions import timeline
from auctions.models import Auction, Deadline
from market import clock
from market.access import require
from market.calendar import Calendar
from market.models import OVERSIGHT, User

Outcome = Deadline.Outcome
OUTCOMES = {"done": Outcome.MET, "done_late": Outcome.LATE, "late": Outcome.OVERDUE}
COPIED = ("step", "label", "numeral", "due_on", "done_at", "outcome", "days_late")


def deadlines(*, actor: User, auction: str = "", outcome: str = "") -> QuerySet[Deadline]:
    require(actor, *OVERSIGHT)
    wanted = {"auction__code": auction.upper(), "outcome": outcome}
    found = Deadline.objects.filter(**{name: value for name, value in wanted.items() if value})
    return found.select_related("auction")


def record() -> None:
    """Copy the timeline of each auction that is not over. After that, no change of holidays rewrites it."""
    calendar = Calendar.load()
    unfinished = Auction.objects.called().filter(Q(awarded_at=None) | Q(deadlines__done_at=None)).distinct()
    for auction in unfinished:
        with translation.override(None):
            steps = [step for step in timeline.all_steps(auction, calendar) if not step.is_window]
            rows = [_deadline(auction, position, step, calendar) for position, step in enumerate(steps)]
        with transaction.atomic():
            auction.deadlines.filter(position__gte=len(rows)).delete()
            Deadline.objects.bulk_create(
                rows, update_conflicts=True, unique_fields=["auction", "position"], update_fields=COPIED
            )


def _deadline(auction: Auction, position: int, step: timeline.Step, calendar: Calendar) -> Deadline:
    outcome = OUTCOMES.get(step.state, Outcome.PENDING)
    day = clock.day_of(step.done_at) if step.done_at else clock.today()
    if outcome == Outcome.PENDING and day > step.due:
        outcome = Outcome.OVERDUE  # held up by an earlier step, but missed all the same
    return Deadline(
        auction=auction,
        position=position,
        step=step.key,
        label=str(step.label),
        numeral=step.numeral,
        due_on=step.due,
        done_at=step.done_at,
        outcome=outcome,
        days_late=calendar.count(after=step.due, until=day),
    )
