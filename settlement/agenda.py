"""What settlement needs from a user now."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Max
from django.urls import reverse
from django.utils.translation import gettext as _

from auctions.models import Review
from market import clock
from market.agenda import Duty
from market.calendar import Calendar
from market.models import Agent, User
from settlement import application, deadlines, interest, parameters, settling, standing, timeline, yields
from settlement.models import Payment, Settlement
from settlement.standing import State

NOTICE = timedelta(days=31)


def duties(user: User) -> Iterator[Duty]:
    if user.agent:
        yield from _of_agent(user.agent)
    elif user.is_eor:
        yield from _of_staff()


def held_up() -> list[str]:
    """What waits for a parameter that staff have not entered."""
    guarantees, months = yields.held_up()
    counted = (
        (
            len(interest.held_up()),
            _("Rights paid late whose interest waits for a late-interest rate: %(count)s"),
        ),
        (guarantees, _("Cash guarantees whose yield waits for a rate: %(count)s")),
        (months, _("Months of rights paid at once whose yield waits for a rate: %(count)s")),
    )
    found = [text % {"count": count} for count, text in counted if count]
    if not parameters.instructions():
        found.append(_("No collection account is entered, so invoices do not say where to pay"))
    return found


def _of_agent(agent: Agent) -> Iterator[Duty]:
    for found in standing.of_all(standing.open_debts().filter(right__agent=agent)):
        debt, part, values = found.debt, found.next_part, {"invoice": found.debt, "right": found.debt.right}
        url = debt.get_absolute_url()
        if found.state == State.UNSECURED:
            yield Duty(_("%(right)s · Guarantee or pay the remaining instalments") % values, url, debt.due_on)
        elif found.state != State.MISSED and part and part.instalment.due_on <= found.today + NOTICE:
            yield Duty(_("%(right)s · Pay invoice %(invoice)s") % values, url, part.instalment.due_on)
        elif found.interest_usd:
            yield Duty(_("%(right)s · Pay late interest") % values, url)


def _of_staff() -> Iterator[Duty]:
    desk, calendar = reverse("settlement:desk"), Calendar.load()
    current = [(auction, step) for auction, step in timeline.unfinished_steps() if not step.is_window]
    for auction, step in current:
        yield Duty(f"{auction} · {step.label}", step.url, step.due)
    for guarantee in standing.performance_guarantees().filter(review=Review.PENDING):
        text = _("Check performance guarantee %(code)s") % {"code": guarantee}
        yield Duty(text, reverse("settlement:review_guarantee", args=[guarantee.code]))
    states = [found.state for found in standing.of_all(standing.open_debts())]
    unmatched = Payment.objects.filter(agent=None, reversed_at=None, code__in=list(application.credits()))
    counted = (
        (states.count(State.MISSED), _("Defaults to confirm: %(count)s")),
        (states.count(State.OVERDUE), _("Rights with overdue instalments or interest: %(count)s")),
        (unmatched.count(), _("Payments to match: %(count)s")),
    )
    yield from (Duty(text % {"count": count}, desk) for count, text in counted if count)
    if not any(step.key == "settlement" for _auction, step in current) and not settling.plan().is_empty:
        # 3.7.1 counts from the later instalments' day too.
        due = deadlines.settlement_due(calendar.business_day(clock.today(), 5), calendar)
        last = Settlement.objects.aggregate(at=Max("settled_at"))["at"]
        is_owed = last is None or clock.day_of(last) < calendar.business_day(clock.today(), 5)
        yield Duty(_("Funds check and settlement"), reverse("settlement:settle"), due if is_owed else None)
    yield from (Duty(text, reverse("settlement:parameters")) for text in held_up())
