from collections.abc import Iterator
from datetime import date

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from auctions import agenda as auctions_agenda
from auctions import parties
from deviations import agenda as deviations_agenda
from market import clock, maintenance
from market.access import public
from market.agenda import Duty
from market.models import Agent, Role, User
from settlement import agenda as settlement_agenda
from settlement.operation import agenda as operation_agenda


@public
def home(request: HttpRequest) -> HttpResponse:
    auctions = parties.auctions_for(request.user)
    duties = list(duties_of(request.user)) if isinstance(request.user, User) else []
    context = {
        "duties": sorted(duties, key=lambda duty: duty.due or date.max),
        "shortcuts": _shortcuts(request.user) if isinstance(request.user, User) else [],
        "under_way": auctions.filter(awarded_at=None).reverse(),
        "awarded": auctions.exclude(awarded_at=None).order_by("-awarded_at")[:4],
    }
    return render(request, "home.html", context)


def duties_of(user: User) -> Iterator[Duty]:
    yield from auctions_agenda.duties(user)
    yield from settlement_agenda.duties(user)
    yield from deviations_agenda.duties(user)
    yield from operation_agenda.duties(user)
    for work in maintenance.awaiting_decision() if user.is_eor else ():
        text = _("Maintenance request %(code)s awaits a decision") % {"code": work.code}
        yield Duty(text, work.get_absolute_url(), clock.day_of(work.starts_at))


def _shortcuts(user: User) -> list[tuple[str, str]]:
    """What a role does of its own accord, with no task to lead it there."""
    if user.is_eor:
        return [(reverse("auctions:new"), _("Prepare a call"))]
    if user.role == Role.OPERATOR:
        return [
            (reverse("deviations:upload", args=["readings"]), _("Upload readings")),
            (reverse("deviations:file_notice"), _("Report a disturbance")),
            (reverse("market:maintenance_file"), _("Request maintenance")),
        ]
    if user.role == Role.REGULATOR:
        return [
            (reverse("auctions:deadlines"), _("Deadlines")),
            (reverse("auctions:concentration"), _("Concentration")),
            (reverse("auctions:audit"), _("Audit trail")),
        ]
    if user.agent and user.agent.kind == Agent.Kind.TRANSMITTER:
        return [(reverse("settlement:operating_months"), _("Operating months"))]
    return []
