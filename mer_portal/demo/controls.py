"""Two controls that exist in demo mode only: acting as another account, and moving the market clock."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import Resolver404, resolve
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from auctions import agenda
from auctions.models import Auction
from auctions.timeline import Step
from market import audit, clock
from market.access import may_open, public
from market.calendar import Calendar, add_months
from market.models import DemoClock, User
from market.wording import message
from mer_portal.demo.accounts import ACCOUNTS, PASSWORD
from settlement import deadlines as settlement_deadlines
from settlement import due_work
from settlement import timeline as settlement_timeline
from tables.messages import gettext_noop

OFFICE_OPENS = 8
SETTLEMENT_PAGES = ("/auctions/", "/collections/", "/payments/", "/settlements/", "/my-account/")


@dataclass(frozen=True)
class Stop:
    moment: datetime
    label: str
    auction: str


def next_stop(page: str) -> Stop:
    """The morning after an agents' window closes, or the morning of the day on which a staff step is due.

    On an auction's pages its own deadlines go first, and on the DTER's pages the next DTER does. Elsewhere
    auctions still to be awarded go before those being settled.
    """
    calendar = Calendar.load()
    bidding, settling = _stops(agenda.unfinished_steps(), calendar), []
    if not bidding or any(part in page for part in SETTLEMENT_PAGES):
        settling = _stops(settlement_timeline.unfinished_steps(), calendar)
    own = [stop for stop in bidding + settling if f"/{stop.auction}" in page]
    if page.startswith("/dter/") or not (bidding or settling):
        return _next_dter(calendar)
    elsewhere = bidding or settling if page.startswith("/auctions/") else settling or bidding
    return min(own or elsewhere, key=lambda stop: stop.moment)


def _stops(steps: Iterable[tuple[Auction, Step]], calendar: Calendar) -> list[Stop]:
    now, stops = clock.now(), []
    for auction, step in steps:
        last_morning, values = clock.at(step.due, OFFICE_OPENS), {"step": f"{auction} · {step.label}"}
        if not step.is_window and last_morning > now:
            stops.append(Stop(last_morning, _("to the last day of %(step)s") % values, auction.code))
        elif step.due >= now.date():
            morning_after = clock.at(calendar.add(step.due, 1), OFFICE_OPENS)
            stops.append(Stop(morning_after, _("past the end of %(step)s") % values, auction.code))
    return stops


def _next_dter(calendar: Calendar) -> Stop:
    """There is always one to come, so the clock never runs out of stops."""
    month = add_months(clock.today(), -1)
    if settlement_deadlines.dter_due(month, calendar) <= clock.today():
        month = add_months(month, 1)
    moment = clock.at(settlement_deadlines.dter_due(month, calendar), OFFICE_OPENS)
    return Stop(moment, _("to the last day of %(step)s") % {"step": f"DTER-DT {month:%Y-%m}"}, "")


def bar(page: str) -> dict[str, Any]:
    accounts = User.objects.filter(email__in=ACCOUNTS, is_active=True).select_related("agent", "area")
    order = list(ACCOUNTS)
    return {
        "accounts": sorted(accounts, key=lambda user: order.index(user.email)),
        "password": PASSWORD,
        "stop": next_stop(page),
    }


@public
@require_POST
@transaction.atomic
def move_clock(request: HttpRequest) -> HttpResponse:
    _demo_only()
    stop = next_stop(request.POST.get("next", ""))
    # The button names its stop, so that a double click does not go on to the one after.
    if stop.moment.isoformat() == request.POST.get("to"):
        clock.move_to(stop.moment)
        due_work.produce()  # The scheduler would, within a minute.
        summary = message(gettext_noop("Moved the demo clock to %(day)s."), day=stop.moment.date())
        actor = request.user if isinstance(request.user, User) else None
        audit.record(actor=actor, action="demo.clock_moved", subject=DemoClock.objects.get(), summary=summary)
        messages.info(request, summary.render(_))
    return _back(request)


@public
@require_POST
def switch_account(request: HttpRequest) -> HttpResponse:
    _demo_only()
    email = request.POST.get("email")
    auth.login(request, get_object_or_404(User, email=email if email in ACCOUNTS else "", is_active=True))
    return _back(request)


def _demo_only() -> None:
    if not settings.DEMO_MODE:
        raise Http404


def _back(request: HttpRequest) -> HttpResponse:
    """Stay on a public page, or on an auction's page that the account may open. Go home from any other."""
    address = request.POST.get("next", "")
    try:
        match = resolve(address.partition("?")[0])
    except Resolver404:
        return redirect("home")
    is_shared = match.func.__dict__.get("roles", ()) is None or address.startswith("/auctions/")
    if is_shared and may_open(request.user, match.func) and url_has_allowed_host_and_scheme(address, None):
        return redirect(address)
    return redirect("home")
