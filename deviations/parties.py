"""Who may read what. A national operator reads its own area; the EOR and the regulator read all."""

from django.db.models import Q, QuerySet

from deviations.models import Classification, Conciliation, Disturbance, MeteringPoint, Submission
from market.access import require
from market.models import OVERSIGHT, STAFF, Area, Role, User

READERS = (*OVERSIGHT, Role.OPERATOR)
SENDERS = (*STAFF, Role.OPERATOR)


def areas_for(reader: User) -> QuerySet[Area]:
    require(reader, *READERS)
    return Area.objects.all() if reader.has_oversight else Area.objects.filter(code=reader.area_id)


def points_for(reader: User) -> QuerySet[MeteringPoint]:
    return MeteringPoint.objects.filter(area__in=areas_for(reader))


def files_sent_for(reader: User) -> QuerySet[Submission]:
    """A file that staff sent may hold several areas, so an operator gets only those of its own users."""
    require(reader, *READERS)
    sent = Submission.objects.all()
    return sent if reader.has_oversight else sent.filter(sent_by__area=reader.area_id)


def conciliations_for(reader: User) -> QuerySet[Conciliation]:
    require(reader, *READERS)
    everything = Conciliation.objects.select_related("statement", "job")
    return everything if reader.has_oversight else everything.filter(statement__isnull=False)


def disturbances_for(reader: User) -> QuerySet[Disturbance]:
    """An operator knows of its own, of those published, and of those whose classification names it."""
    require(reader, *READERS)
    if reader.has_oversight:
        return Disturbance.objects.all()
    named = Classification.objects.filter(areas__area=reader.area_id).values("disturbance")
    return Disturbance.objects.filter(
        Q(area=reader.area_id) | Q(published_at__isnull=False) | Q(pk__in=named)
    )


def may_read_reports(reader: User, disturbance: Disturbance) -> bool:
    is_open_to_operator = disturbance.published_at is not None or reader.area_id == disturbance.area_id
    return reader.has_oversight or (reader.role == Role.OPERATOR and is_open_to_operator)


def acts_for(user: User, area: str) -> bool:
    """Staff may act on an operator's behalf."""
    return user.is_eor or (user.role == Role.OPERATOR and user.area_id == area)


def require_acting_for(actor: User, area: str) -> None:
    require(actor, *(SENDERS if acts_for(actor, area) else STAFF))


def operators_of(*areas: str) -> QuerySet[User]:
    return User.objects.filter(role=Role.OPERATOR, area__in=areas)
