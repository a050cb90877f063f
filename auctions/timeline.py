"""An auction's steps: which are done, due or late, and who acts next."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from django.db.models import Count, Max, Q
from django.urls import reverse
from django.utils.translation import gettext as _

from auctions import deadlines, runs
from auctions.models import Auction, Challenge, PurchaseRequest, Run
from market import clock
from market.calendar import Calendar
from market.models import Role

State = Literal["done", "done_late", "open", "due", "late", "upcoming"]


@dataclass(frozen=True)
class Step:
    """The trader's steps are windows, which close and are never late. An upcoming day is a forecast."""

    key: str
    label: str
    numeral: str
    role: Role
    due: date
    url: str
    state: State
    done_at: datetime | None = None

    @property
    def is_window(self) -> bool:
        return self.role == Role.TRADER

    @property
    def is_current(self) -> bool:
        return self.state in ("open", "due", "late")


# Added by the apps that carry an auction on from its final award.
after_the_award: list[Callable[[Auction, Calendar], Iterator[Step]]] = []


def all_steps(auction: Auction, calendar: Calendar) -> list[Step]:
    return steps(auction, calendar) + [step for later in after_the_award for step in later(auction, calendar)]


def steps(auction: Auction, calendar: Calendar) -> list[Step]:
    return list(_Timeline(auction, calendar, clock.today()).steps())


@dataclass(frozen=True)
class _Timeline:
    auction: Auction
    calendar: Calendar
    today: date

    def steps(self) -> Iterator[Step]:
        auction, calendar = self.auction, self.calendar
        close = auction.closes_on or deadlines.requests_close(
            auction.first_month, called_on=self.today, calendar=calendar
        )
        yield from self.up_to_the_lists(close)

        due = deadlines.lists_and_results_due(close, calendar)
        label, numeral = _("Preliminary results"), "3.3.4"
        for run in auction.runs.exclude(published_at=None):
            yield self.act("results", label, numeral, Role.APPROVER, due, "runs", done_at=run.published_at)
            challenges = list(run.challenges.all())
            yield from self.challenges_to(run, challenges)
            upheld = [c.ruled_at for c in challenges if c.status == Challenge.Status.UPHELD and c.ruled_at]
            window_close = run.challenges_close_on or due
            # With no upheld challenge, only a change in the existing rights calls for a new run.
            due = deadlines.new_run_due(clock.day_of(max(upheld)) if upheld else window_close, calendar)
            label, numeral = _("New run and its results"), "3.3.6"

        if auction.published_run and not runs.needs_new_run(auction):
            last = auction.published_run
            is_ready = not last.takes_challenges and not self.open_challenges()
        else:
            yield self.next_results(label, numeral, due)
            window_close, is_ready = deadlines.challenges_close(max(due, self.today), calendar), False
            yield Step(
                "challenges",
                _("Challenges"),
                "3.3.5",
                Role.TRADER,
                window_close,
                self.url("challenges"),
                "upcoming",
            )
        due = deadlines.ruling_due(window_close, calendar)
        yield self.act(
            "award", _("Final award"), "3.3.7", Role.APPROVER, due, "auction", auction.awarded_at, is_ready
        )

    def up_to_the_lists(self, close: date) -> Iterator[Step]:
        auction, calendar = self.auction, self.calendar
        called_at = auction.calls.filter(number=0).values_list("published_at", flat=True).first()
        due = deadlines.call_due(auction.first_month, calendar)
        yield self.act(
            "call", _("Call"), "3.2.6", Role.APPROVER, due, "call" if called_at else "draft", called_at
        )

        state: State = "done" if auction.is_closed else "open" if called_at else "upcoming"
        yield Step("requests", _("Requests"), "3.2.4", Role.TRADER, close, self.url("requests"), state)

        tally = auction.requests.aggregate(
            left=Count("pk", filter=Q(status=PurchaseRequest.Status.FILED)), last=Max("decided_at")
        )
        is_verified = auction.is_closed and not tally["left"]
        verified_at = (tally["last"] or clock.at(close, 23, 59)) if is_verified else None
        due = deadlines.verification_due(close, calendar)
        yield self.act(
            "verification",
            _("Verification"),
            "3.2.9",
            Role.ANALYST,
            due,
            "verification",
            verified_at,
            auction.is_closed,
        )

        due, label = deadlines.lists_and_results_due(close, calendar), _("Accepted and rejected lists")
        page = "requests" if auction.lists_published_at else "verification"
        yield self.act(
            "lists", label, "3.2.10", Role.APPROVER, due, page, auction.lists_published_at, is_verified
        )

    def challenges_to(self, run: Run, challenges: list[Challenge]) -> Iterator[Step]:
        close = run.challenges_close_on or self.today
        is_open = run.takes_challenges and run == self.auction.published_run
        yield Step(
            "challenges",
            _("Challenges"),
            "3.3.5",
            Role.TRADER,
            close,
            self.url("challenges"),
            "open" if is_open else "done",
        )
        if challenges:
            rulings = [challenge.ruled_at for challenge in challenges if challenge.ruled_at]
            ruled_at = max(rulings) if len(rulings) == len(challenges) else None
            due = deadlines.ruling_due(close, self.calendar)
            yield self.act("ruling", _("Rulings"), "3.3.6", Role.APPROVER, due, "challenges", ruled_at)

    def next_results(self, label: str, numeral: str, due: date) -> Step:
        """The analyst's step until a good run exists, and then the approver's."""
        proven = self.auction.runs.filter(is_proven=True, published_at=None)
        is_cleared = any(not (run.has_violations or runs.obstacles_to_using(run)) for run in proven)
        is_ready = bool(self.auction.lists_published_at) and not self.open_challenges()
        role = Role.APPROVER if is_cleared else Role.ANALYST
        return self.act("results", label, numeral, role, due, "runs", None, is_ready)

    def open_challenges(self) -> bool:
        return Challenge.objects.filter(run__auction=self.auction, status=Challenge.Status.OPEN).exists()

    def act(
        self,
        key: str,
        label: str,
        numeral: str,
        role: Role,
        due: date,
        page: str,
        done_at: datetime | None,
        is_ready: bool = True,
    ) -> Step:
        state: State
        if done_at:
            state = "done_late" if clock.day_of(done_at) > due else "done"
        elif is_ready:
            state = "late" if self.today > due else "due"
        else:
            state = "upcoming"
        return Step(key, label, numeral, role, due, self.url(page), state, done_at)

    def url(self, page: str) -> str:
        return reverse(f"auctions:{page}", args=[self.auction.code])
