"""Deadlines as iCalendar feeds (RFC 5545): the auctions' for anyone, and each user's own."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, timedelta
from urllib.parse import urlsplit

import icalendar
from django.conf import settings
from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from auctions import timeline, year_ahead
from auctions.models import Auction
from market import calendar_keys, clock
from market.access import SignedInRequest, allow, public
from market.calendar import Calendar
from market.models import SIGNED_IN, CalendarKey, User
from mer_portal.home import duties_of

SHOWN_AFTER_THE_AWARD = timedelta(days=60)
REFRESH = timedelta(hours=1)


@dataclass(frozen=True)
class Event:
    key: str  # stays the same when the day moves, so that a calendar moves the event and does not copy it
    text: str
    day: date
    url: str
    is_forecast: bool = False


@public
def calendar_page(request: HttpRequest) -> HttpResponse:
    return _page(request)


@allow(*SIGNED_IN)
@require_POST
def new_address(request: SignedInRequest) -> HttpResponse:
    secret = calendar_keys.issue(actor=request.user)
    return _page(request, own_address=settings.SITE_URL + reverse("own_calendar_feed", args=[secret]))


@allow(*SIGNED_IN)
@require_POST
def revoke_address(request: SignedInRequest) -> HttpResponse:
    calendar_keys.revoke(actor=request.user)
    messages.success(request, _("The address no longer works."))
    return redirect("calendar")


@public
def public_feed(request: HttpRequest) -> HttpResponse:
    language = request.GET.get("language")
    with translation.override(language if language in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE):
        return _feed(_("MER auctions"), _auction_steps())


@public
@never_cache
def own_feed(request: HttpRequest, secret: str) -> HttpResponse:
    if (user := calendar_keys.owner_of(secret)) is None:
        raise Http404
    with translation.override(user.language):
        return _feed(_("My MER deadlines"), _duties(user))


def _page(request: HttpRequest, own_address: str = "") -> HttpResponse:
    context = {
        "title": _("Calendar of deadlines"),
        "public_address": settings.SITE_URL + reverse("calendar_feed", query={"language": get_language()}),
        "own_address": own_address,
        "planned": year_ahead.planned_auctions(),
        "key": CalendarKey.objects.filter(user=request.user.pk).first(),
    }
    return render(request, "calendar.html", context)


def _auction_steps() -> Iterator[Event]:
    calendar, recent = Calendar.load(), Q(awarded_at__gte=clock.now() - SHOWN_AFTER_THE_AWARD)
    for auction in Auction.objects.called().filter(Q(awarded_at=None) | recent):
        for step in timeline.all_steps(auction, calendar):
            text, url = f"{auction} · {step.label} ({step.numeral})", auction.get_absolute_url()
            yield Event(f"{auction}:{step.key}", text, step.due, url, step.state == "upcoming")


def _duties(user: User) -> Iterator[Event]:
    """A duty's text names records by their codes, and never holds an amount."""
    for duty in duties_of(user):
        if duty.due:
            yield Event(f"{user.pk}:{duty.url}", duty.text, duty.due, duty.url)


def _feed(name: str, events: Iterable[Event]) -> HttpResponse:
    feed, now, seen = icalendar.Calendar(), clock.now().astimezone(UTC), Counter[str]()
    feed.add("prodid", "-//MER Portal//Deadlines//EN")
    feed.add("version", "2.0")
    feed.add("x-wr-calname", name)
    feed.add("refresh-interval", icalendar.vDuration(REFRESH), parameters={"VALUE": "DURATION"})
    for event in events:
        seen[event.key] += 1  # a step comes again after an upheld challenge
        uid = hashlib.sha256(f"{event.key}:{seen[event.key]}".encode()).hexdigest()[:32]
        note = _("Due by the end of this day in El Salvador (UTC−6).")
        if event.is_forecast:
            note += " " + _("The day is a forecast, and moves if an earlier step does.")
        entry = icalendar.Event()
        entry.add("uid", f"{uid}@{urlsplit(settings.SITE_URL).hostname}")
        entry.add("dtstamp", now)
        entry.add("dtstart", event.day)
        entry.add("dtend", event.day + timedelta(days=1))
        entry.add("summary", event.text)
        entry.add("description", note)
        entry.add("url", settings.SITE_URL + event.url)
        entry.add("status", "TENTATIVE" if event.is_forecast else "CONFIRMED")
        entry.add("transp", "TRANSPARENT")
        feed.add_component(entry)
    return HttpResponse(feed.to_ical(), content_type="text/calendar; charset=utf-8")
