"""Maintenance requests (SOLMANT, Anexo C of the RTMER)."""

from dataclasses import asdict, dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import audit, clock, networks
from market.access import has_role, require
from market.errors import RuleError
from market.models import OVERSIGHT, STAFF, Area, MaintenanceRequest, NetworkVersion, Role, User
from market.notifications import notify
from market.numbering import next_number
from market.wording import message
from solver.case import Line
from tables.messages import Message

Status = MaintenanceRequest.Status

FILERS = (Role.OPERATOR, *STAFF)
READERS = (Role.OPERATOR, *OVERSIGHT)
STANDING = (Status.FILED, Status.APPROVED)
MAX_DAYS = 366
DAY = timedelta(days=1)


@dataclass(frozen=True, kw_only=True)
class Work:
    """What the applicant fills in. Daily work runs from the start's hour to the end's hour, each day."""

    place: str
    starts_at: datetime
    ends_at: datetime
    restoration_hours: Decimal
    description: str
    applicant: str
    company: str
    disconnects: bool = True
    is_programmed: bool = True
    is_daily: bool = False
    equipment: str = ""
    urgency: str = ""
    switching: str = ""
    remarks: str = ""


def visible_to(user: User) -> QuerySet[MaintenanceRequest]:
    """An operator sees its own area's requests, and its neighbours' for the tie lines into its area."""
    require(user, *READERS)
    requests = MaintenanceRequest.objects.select_related("area", "neighbour")
    return requests if user.has_oversight else requests.filter(Q(area=user.area) | Q(neighbour=user.area))


def awaiting_decision() -> QuerySet[MaintenanceRequest]:
    return MaintenanceRequest.objects.filter(status=Status.FILED).order_by("starts_at")


def overlapping(*, reader: User, request: MaintenanceRequest) -> QuerySet[MaintenanceRequest]:
    """Other disconnections, asked for or approved, between the start and the end of this work."""
    others = visible_to(reader).filter(status__in=STANDING, disconnects=True).exclude(pk=request.pk)
    return others.filter(starts_at__lt=request.ends_at, ends_at__gt=request.starts_at).order_by("starts_at")


@transaction.atomic
def file(*, actor: User, line: str, work: Work, area: Area | None = None) -> MaintenanceRequest:
    """Staff name the `area` on whose behalf they file. An operator files for its own."""
    require(actor, *FILERS)
    if actor.area and area not in (None, actor.area):
        raise PermissionDenied(_("An operator files for its own area only."))
    area = actor.area or area
    if area is None:
        raise RuleError({"area": _("Choose the area on whose behalf you file.")})

    now = clock.now()
    work = replace(work, urgency=work.urgency.strip())
    request = MaintenanceRequest(area=area, line=line, filed_by=actor, filed_at=now, **asdict(work))
    _check_work(request, now)
    request.network = _network_on(clock.day_of(max(work.starts_at, now)))
    content = networks.content(request.network)
    found = _line_of_area(request.network, line, area)
    request.line_ends = content.ends_in_words(found)
    request.neighbour_id = min(content.areas_of(found) - {area.code}, default=None)

    # The counter's lock makes two clicks take turns, so the second finds the first.
    request.code = f"SOLMANT-{now.year}-{next_number(f'maintenance-{now.year}'):04}"
    same = MaintenanceRequest.objects.filter(area=area, line=line, status__in=STANDING)
    if twin := same.filter(starts_at=work.starts_at, ends_at=work.ends_at).first():
        raise RuleError(_("%(code)s already asks for this line at these times.") % {"code": twin.code})
    request.save()
    _announce(
        actor, request, "filed", gettext_noop("Maintenance request %(code)s was filed"), work.description
    )
    return request


@transaction.atomic
def approve(*, actor: User, request: MaintenanceRequest, conditions: str = "") -> MaintenanceRequest:
    request = _decided(actor, request, Status.APPROVED)
    if request.ends_at <= clock.now():
        raise RuleError(_("The time asked for has passed, so the request can only be refused."))
    request.conditions = conditions.strip()
    request.save()
    headline = gettext_noop("Maintenance request %(code)s was approved")
    _announce(actor, request, "approved", headline, request.conditions)
    return request


@transaction.atomic
def refuse(*, actor: User, request: MaintenanceRequest, reason: str) -> MaintenanceRequest:
    request = _decided(actor, request, Status.REFUSED)
    request.refusal_reason = _given(reason)
    request.save()
    headline = gettext_noop("Maintenance request %(code)s was refused")
    _announce(actor, request, "refused", headline, request.refusal_reason)
    return request


def acts_for_applicant(user: User, request: MaintenanceRequest) -> bool:
    return has_role(user, *STAFF) or (has_role(user, Role.OPERATOR) and user.area_id == request.area_id)


def can_be_cancelled(request: MaintenanceRequest) -> bool:
    return request.status in STANDING and request.ends_at > clock.now()


@transaction.atomic
def cancel(*, actor: User, request: MaintenanceRequest, reason: str) -> MaintenanceRequest:
    if not acts_for_applicant(actor, request):
        raise PermissionDenied(_("Only the operator that asked for the work, or the EOR, can cancel it."))
    request = _locked(request)
    if not can_be_cancelled(request):
        raise RuleError(_("The request was refused or cancelled, or its time has passed."))
    request.status, request.cancelled_by, request.cancelled_at = Status.CANCELLED, actor, clock.now()
    request.cancellation_reason = _given(reason)
    request.save()
    headline = gettext_noop("Maintenance request %(code)s was cancelled")
    _announce(actor, request, "cancelled", headline, request.cancellation_reason)
    return request


def _check_work(request: MaintenanceRequest, now: datetime) -> None:
    filled_in = Work.__dataclass_fields__
    try:
        request.clean_fields(exclude=[f.name for f in request._meta.fields if f.name not in filled_in])
    except ValidationError as error:
        raise RuleError(error.message_dict) from error

    problems = {}
    length = request.ends_at - request.starts_at
    if length <= timedelta():
        problems["ends_at"] = _("The work must end after it starts.")
    elif request.ends_at <= now:
        problems["ends_at"] = _("This time has already passed.")
    elif length > MAX_DAYS * DAY:
        problems["ends_at"] = _("One request covers at most %(days)s days.") % {"days": MAX_DAYS}
    elif request.is_daily and not length % DAY:
        problems["ends_at"] = _("Daily work must stop at a different hour from the one at which it starts.")
    if request.is_programmed and request.starts_at <= now:
        problems["starts_at"] = _("Programmed work must start in the future.")
    if not request.is_programmed and not request.urgency:
        problems["urgency"] = _("Say why the work cannot wait to be programmed.")
    if request.restoration_hours < 0:
        problems["restoration_hours"] = _("The time to restore cannot be negative.")
    if problems:
        raise RuleError(problems)


def _network_on(day: date) -> NetworkVersion:
    if version := networks.in_force(day):
        return version
    raise RuleError(_("No network is in force on the day the work starts. The EOR must accept one first."))


def _line_of_area(version: NetworkVersion, name: str, area: Area) -> Line:
    content = networks.content(version)
    values = {"line": name, "number": version.number, "area": area}
    if (line := content.line_by_id.get(name)) is None:
        text = _(
            "Line %(line)s is not in network version %(number)s, which is in force when the work starts."
        )
        raise RuleError({"line": text % values})
    if area.code not in content.areas_of(line):
        raise RuleError({"line": _("Line %(line)s has no end in %(area)s.") % values})
    return line


def _locked(request: MaintenanceRequest) -> MaintenanceRequest:
    return MaintenanceRequest.objects.select_for_update().get(pk=request.pk)


def _decided(actor: User, request: MaintenanceRequest, status: Status) -> MaintenanceRequest:
    require(actor, *STAFF)
    request = _locked(request)
    if request.status != Status.FILED:
        raise RuleError(_("The request has already been decided or cancelled."))
    request.status, request.decided_by, request.decided_at = status, actor, clock.now()
    return request


def _given(reason: str) -> str:
    if not reason.strip():
        raise RuleError({"reason": _("Give the reason.")})
    return reason.strip()


def _announce(actor: User, request: MaintenanceRequest, act: str, headline: str, note: str) -> None:
    """Tell the EOR and the operators at both ends of the line, and record the act."""
    subject: Message = message(headline, code=request.code)
    start, end = (f"{timezone.localtime(at):%d/%m/%Y %H:%M}" for at in (request.starts_at, request.ends_at))
    body = message(
        gettext_noop("Line %(line)s (%(ends)s), from %(start)s to %(end)s, official time. %(note)s"),
        line=request.line,
        ends=request.line_ends,
        start=start,
        end=end,
        note=note,
    )
    operators = Q(role=Role.OPERATOR, area__in=filter(None, (request.area_id, request.neighbour_id)))
    parties = User.objects.filter(Q(role__in=STAFF) | operators).exclude(pk=actor.pk)
    notify(users=parties, subject=subject, body=body, url=request.get_absolute_url())
    details = {"area": request.area_id, "line": request.line, "start": start, "end": end, "note": note}
    audit.record(actor=actor, action=f"maintenance.{act}", subject=request, summary=subject, details=details)
