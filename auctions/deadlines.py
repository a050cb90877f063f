"""When each step of an auction falls due. A deadline is the last day for it, in official time."""

from datetime import date

from django.utils.translation import gettext_noop

from auctions.models import Auction, Run
from market import audit, clock
from market.calendar import Calendar, add_months, load_official_holidays
from market.wording import message


def calendar_for(auction: Auction) -> Calendar:
    """The calendar, with the official holidays of every year that the auction touches."""
    load_official_holidays(
        [
            add_months(auction.first_month, -2).year,
            add_months(auction.last_day, 1).year,
            auction.first_month.year,
        ]
    )
    return Calendar.load()


def call_due(first_month: date, calendar: Calendar) -> date:
    """3.2.6: the third business day of the month before the assignment month."""
    return calendar.business_day(add_months(first_month, -2), 3)


def requests_close(first_month: date, *, called_on: date, calendar: Calendar) -> date:
    """3.2.4: the second business day of the assignment month, later by as many as the call was late.

    >>> requests_close(date(2027, 4, 1), called_on=date(2027, 2, 5), calendar=Calendar(frozenset()))
    datetime.date(2027, 3, 4)
    """
    on_time = calendar.business_day(add_months(first_month, -1), 2)
    return calendar.add(on_time, calendar.count(after=call_due(first_month, calendar), until=called_on))


def verification_due(closes_on: date, calendar: Calendar) -> date:
    """3.2.9"""
    return calendar.add(closes_on, 2)


def lists_and_results_due(closes_on: date, calendar: Calendar) -> date:
    """3.2.10 and 3.3.4"""
    return calendar.add(verification_due(closes_on, calendar), 1)


def challenges_close(published_on: date, calendar: Calendar) -> date:
    """3.3.5: counted from the real publication."""
    return calendar.add(published_on, 1)


def ruling_due(challenges_close_on: date, calendar: Calendar) -> date:
    """3.3.6. The final award (3.3.7) falls due on the same day."""
    return calendar.add(challenges_close_on, 1)


def new_run_due(ruled_on: date, calendar: Calendar) -> date:
    """3.3.6"""
    return calendar.add(ruled_on, 1)


def payment_due_on_time(closes_on: date, calendar: Calendar) -> date:
    """3.3.8, when no step is late: twelve business days after the close."""
    return calendar.add(closes_on, 12)


def lengthen_open_windows() -> None:
    """Give agents back the day that a new holiday takes. Removing a holiday shortens nothing."""
    calendar, today = Calendar.load(), clock.today()
    moved: list[tuple[Auction, date]] = []
    for auction in (
        Auction.objects.called().filter(awarded_at=None).select_for_update(no_key=True).order_by("pk")
    ):
        if auction.closes_on and auction.is_open:
            called_on = clock.day_of(auction.calls.get(number=0).published_at)
            close = requests_close(auction.first_month, called_on=called_on, calendar=calendar)
            close = _on_a_business_day(max(close, auction.closes_on), calendar)
            if close != auction.closes_on:
                Auction.objects.filter(pk=auction.pk).update(closes_on=close)
                moved.append((auction, close))
        run = auction.published_run
        if run and run.published_at and run.challenges_close_on and today <= run.challenges_close_on:
            close = _on_a_business_day(run.challenges_close_on, calendar)
            if close != run.challenges_close_on:
                Run.objects.filter(pk=run.pk).update(challenges_close_on=close)
                moved.append((auction, close))
    for auction, close in moved:
        text = gettext_noop("A new holiday moved the agents' deadline in %(auction)s to %(day)s.")
        summary = message(text, auction=auction, day=close)
        audit.record(
            actor=None, action="window.lengthened", subject=auction, scope=auction.code, summary=summary
        )


def _on_a_business_day(day: date, calendar: Calendar) -> date:
    return day if calendar.is_business_day(day) else calendar.add(day, 1)
