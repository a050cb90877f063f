"""Classifying a disturbance as a serious fault, with its areas and periods (CRIE-68-2016, 6.2)."""

from collections.abc import Collection
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from deviations import parties, revisions
from deviations.arithmetic import FaultRole
from deviations.models import Classification, ClassifiedArea, Disturbance
from market import audit, clock
from market.access import require
from market.errors import RuleError
from market.models import STAFF, Area, User
from market.notifications import notify
from market.validation import stated_reason
from market.wording import message

LONGEST = timedelta(days=31)


class Faults:
    """The classifications that stand over a run of days."""

    def __init__(self, *, first: date, last: date) -> None:
        later = Classification.objects.filter(
            disturbance=OuterRef("disturbance"), version__gt=OuterRef("version")
        )
        standing = Classification.objects.filter(~Exists(later), first_day__lte=last, last_day__gte=first)
        self._standing = list(
            standing.select_related("disturbance").prefetch_related("areas").order_by("disturbance_id")
        )

    def at(self, day: date, period: int) -> tuple[list[str], dict[str, FaultRole]]:
        """The codes of the period's faults, and the areas' roles. Responsible for one outweighs affected."""
        codes: list[str] = []
        roles: dict[str, FaultRole] = {}
        for fault in self._standing:
            covers = (
                (fault.first_day, fault.first_period) <= (day, period) <= (fault.last_day, fault.last_period)
            )
            if covers and fault.areas.all():
                codes.append(fault.disturbance.code)
                for named in fault.areas.all():
                    if named.is_responsible:
                        roles[named.area_id] = FaultRole.RESPONSIBLE
                    roles.setdefault(named.area_id, FaultRole.AFFECTED)
        return codes, roles


@transaction.atomic
def classify(
    *,
    actor: User,
    disturbance: Disturbance,
    responsible: Collection[Area],
    affected: Collection[Area],
    first_day: date,
    first_period: int,
    last_day: date,
    last_period: int,
    reason: str,
    replaces: int = 0,
) -> Classification:
    """With no areas, the periods are normal. `replaces` is the version that the actor saw standing."""
    require(actor, *STAFF)
    reason = stated_reason(reason)
    _check_areas(responsible, affected)
    _check_periods(disturbance, (first_day, first_period), (last_day, last_period))
    turn = revisions.take_turn()
    previous = disturbance.classifications.order_by("version").last()
    if previous and previous.version != replaces:
        text = _("%(name)s has just classified this disturbance. Open it again to see how.")
        raise RuleError(text % {"name": previous.decided_by})
    classification = Classification.objects.create(
        disturbance=disturbance,
        version=previous.version + 1 if previous else 1,
        first_day=first_day,
        first_period=first_period,
        last_day=last_day,
        last_period=last_period,
        reason=reason,
        decided_by=actor,
        decided_at=clock.now(),
    )
    ClassifiedArea.objects.bulk_create(
        ClassifiedArea(classification=classification, area=area, is_responsible=area in responsible)
        for area in {*responsible, *affected}
    )
    both = [classification, previous or classification]
    revisions.note_change(
        turn=turn, first_day=min(one.first_day for one in both), last_day=max(one.last_day for one in both)
    )
    named = ClassifiedArea.objects.filter(classification__in=both).values_list("area", flat=True)
    summary = message(gettext_noop("The EOR classified disturbance %(code)s."), code=disturbance.code)
    notify(
        users=parties.operators_of(disturbance.area_id, *named),
        subject=summary,
        body=message(
            gettext_noop("The classification decides how your area's deviations are valued in those periods.")
        ),
        url=disturbance.get_absolute_url(),
    )
    audit.record(
        actor=actor,
        action="deviations.fault_classified",
        subject=disturbance,
        summary=summary,
        details={
            "responsible": [area.code for area in responsible],
            "affected": [area.code for area in affected],
        },
    )
    return classification


def _check_areas(responsible: Collection[Area], affected: Collection[Area]) -> None:
    if set(responsible) & set(affected):
        raise RuleError({"affected": _("An area cannot be both responsible and affected.")})
    if affected and not responsible:
        text = _("Name the responsible area. If the fault cannot be attributed, name no area at all (6.2).")
        raise RuleError({"responsible": text})


def _check_periods(disturbance: Disturbance, first: tuple[date, int], last: tuple[date, int]) -> None:
    if not (0 <= first[1] <= 23 and 0 <= last[1] <= 23):
        raise RuleError(_("A period is an hour from 0 to 23."))
    if clock.at(*first) + timedelta(hours=1) <= disturbance.occurred_at:
        raise RuleError({"first_period": _("This period ended before the disturbance began.")})
    if last < first:
        raise RuleError({"last_period": _("The last period cannot come before the first.")})
    if clock.at(*last) > clock.now():
        raise RuleError({"last_period": _("This period has not begun.")})
    if last[0] - clock.day_of(disturbance.occurred_at) > LONGEST:
        raise RuleError({"last_day": _("A fault's periods lie within 31 days of the disturbance.")})
