"""Publishing a call (3.2.6) and its amendments."""

from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import call_drafts, call_terms, deadlines, existing_rights
from auctions.models import Call, CallDraft, Correction
from auctions.notices import all_agents, log
from auctions.papers.call import issue_call
from market import clock, networks
from market.access import require
from market.calendar import Calendar
from market.errors import RuleError
from market.models import Role, User
from market.notifications import notify
from market.wording import message, translated
from solver import find_problems


def close_if_published_today(draft: CallDraft, calendar: Calendar) -> date:
    auction, today = draft.auction, clock.today()
    if auction.closes_on is None:
        return deadlines.requests_close(auction.first_month, called_on=today, calendar=calendar)
    if not auction.is_open:
        return auction.closes_on
    # Agents get a whole business day to answer an amendment.
    close = max(auction.closes_on, draft.extends_to or today, calendar.add(today, 1))
    # The day that the draft chose may have become a holiday since.
    return close if calendar.is_business_day(close) else calendar.add(close, 1)


def obstacles(draft: CallDraft, calendar: Calendar) -> list[str]:
    """Why the draft cannot be published as it is."""
    auction = draft.auction
    found = [
        translated(p.message) for p in find_problems(call_terms.case_without_rights(auction, draft.data))
    ]
    found += existing_rights.missing_nodes(auction, draft.data)
    if auction.call is None and draft.data.network != networks.in_force(clock.today()):
        found.append(
            _("Another network has come into force since the draft was made. Edit and save the draft.")
        )
    if not auction.is_closed and close_if_published_today(draft, calendar) >= auction.first_month:
        found.append(_("It is too late: the window for requests would close after the rights begin."))
    return found


@transaction.atomic
def publish_call(*, actor: User, draft: CallDraft) -> Call:
    require(actor, Role.APPROVER)
    auction = draft.auction.locked()
    if not CallDraft.objects.filter(pk=draft.pk).exists():
        raise RuleError(_("The draft has changed or was published since you read it. Look at it again."))
    draft.auction = auction
    if auction.call:
        call_drafts.ensure_amendable(auction, draft.challenge)
    calendar = deadlines.calendar_for(auction)
    if found := obstacles(draft, calendar):
        raise RuleError(found)

    call = Call(
        auction=auction,
        number=auction.calls.count(),
        data=draft.data,
        reason=draft.reason,
        published_at=clock.now(),
        published_by=actor,
    )
    closes_on = close_if_published_today(draft, calendar)
    call.document = issue_call(call, previous=auction.call, closes_on=closes_on, calendar=calendar)
    call.save()
    auction.call, auction.closes_on = call, closes_on
    auction.save()
    if draft.challenge:
        Correction.objects.create(
            challenge=draft.challenge,
            note=draft.reason,
            amendment=call,
            made_at=call.published_at,
            made_by=actor,
        )
    CallDraft.objects.filter(pk=draft.pk).delete()
    _announce(call)
    return call


def _announce(call: Call) -> None:
    auction = call.auction
    if call.number:
        text = gettext_noop("Amendment %(number)s to the call for %(auction)s is published")
        subject = message(text, number=call.number, auction=auction)
        text = gettext_noop(
            "Reason: %(reason)s\nLast day for requests: %(day)s. Check your requests against it."
        )
        body = message(text, reason=call.reason, day=auction.closes_on)
    else:
        subject = message(gettext_noop("The call for %(auction)s is published"), auction=auction)
        body = message(
            gettext_noop("File your requests by the end of %(day)s, official time."), day=auction.closes_on
        )
    notify(users=all_agents(), subject=subject, body=body, url=auction.get_absolute_url())
    details = {"number": call.number, "sha256": call.data.sha256, "closes_on": auction.closes_on}
    log(call.published_by, "call.published", subject, auction=auction, subject=call, details=details)
