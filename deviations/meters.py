"""Keeping the meter register: the points, their meters, and each meter's reviews (Anexo E, 6 and 7)."""

from datetime import date

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from deviations import deadlines, parties, revisions
from deviations.models import Meter, MeteringPoint, MeterReview
from market import audit, clock, networks
from market.access import require
from market.errors import RuleError
from market.models import STAFF, User
from market.notifications import notify
from market.validation import check_fields
from market.wording import message


def in_place(point: MeteringPoint, function: str, day: date) -> Meter | None:
    """Prefetch `meters` to ask often."""
    installed = [
        meter for meter in point.meters.all() if meter.function == function and meter.installed_on <= day
    ]
    return installed[-1] if installed else None


def is_believed(meter: Meter, day: date) -> bool:
    """False from the start of an inaccuracy to the day before the meter passes again. Prefetch `reviews`."""
    believed = True
    for review in meter.reviews.all():
        if (review.inaccurate_from or review.reviewed_on) <= day:
            believed = review.passed
    return believed


def review_due(meter: Meter) -> date:
    """Two years from the last review that it passed or, with none, from its installation."""
    passed = [review.reviewed_on for review in meter.reviews.all() if review.passed]
    return deadlines.next_review(max(passed, default=meter.installed_on))


def unregistered_ends(day: date) -> list[MeteringPoint]:
    """Unsaved points for the ends of the network's tie lines that the register lacks."""
    version = networks.in_force(day)
    if version is None:
        return []
    network, known = networks.content(version), set(MeteringPoint.objects.values_list("line", "area"))
    return [
        MeteringPoint(
            line=line.line,
            node=own.node,
            node_name=own.name or "",
            area_id=own.area,
            neighbour_id=far.area,
            first_day=day,
        )
        for line in network.lines
        for own, far in (network.ends(line), network.ends(line)[::-1])
        if own.area != far.area and (line.line, own.area) not in known
    ]


@transaction.atomic
def register_tie_lines(*, actor: User, first_day: date) -> list[MeteringPoint]:
    """Add both ends of each new tie line of the network in force on `first_day`."""
    require(actor, *STAFF)
    turn = revisions.take_turn()
    points = MeteringPoint.objects.bulk_create(unregistered_ends(first_day))
    if not points:
        raise RuleError(
            {"first_day": _("No network in force on that day has a tie line that the register lacks.")}
        )
    revisions.note_change(turn=turn, first_day=first_day)
    summary = message(
        gettext_noop("Metering points added from %(day)s: %(count)s."), day=first_day, count=len(points)
    )
    details = {"points": [str(point) for point in points]}
    audit.record(
        actor=actor, action="metering.points_added", subject=points[0], summary=summary, details=details
    )
    return points


@transaction.atomic
def set_service(*, actor: User, point: MeteringPoint, first_day: date, last_day: date | None) -> None:
    """The days on which a tie line is in service, at both of its ends."""
    require(actor, *STAFF)
    if last_day and last_day < first_day:
        raise RuleError({"last_day": _("The last day cannot come before the first.")})
    turn = revisions.take_turn()
    old = MeteringPoint.objects.get(pk=point.pk)
    MeteringPoint.objects.filter(line=old.line).update(first_day=first_day, last_day=last_day)
    moved = [(old.first_day, first_day), (old.last_day or date.max, last_day or date.max)]
    if days := [day for pair in moved if pair[0] != pair[1] for day in pair]:
        revisions.note_change(turn=turn, first_day=min(days), last_day=max(days))
    audit.record(
        actor=actor,
        action="metering.service_set",
        subject=point,
        summary=message(gettext_noop("The days of service of tie line %(line)s were set."), line=old.line),
        details={"before": [old.first_day, old.last_day], "after": [first_day, last_day]},
    )


@transaction.atomic
def install(
    *,
    actor: User,
    point: MeteringPoint,
    function: str,
    serial: str,
    make: str,
    installed_on: date,
    interval_minutes: int = 30,
) -> Meter:
    """Register a meter. It replaces the point's earlier one with the same function from that day."""
    require(actor, *STAFF)
    meter = Meter(
        point=point,
        function=function,
        serial=serial,
        make=make,
        installed_on=installed_on,
        interval_minutes=interval_minutes,
    )
    check_fields(meter)
    turn = revisions.take_turn()
    meter.save()
    revisions.note_change(turn=turn, first_day=installed_on)
    summary = message(
        gettext_noop("Meter %(serial)s was registered at %(point)s."), serial=serial, point=point
    )
    audit.record(actor=actor, action="metering.meter_installed", subject=meter, summary=summary)
    return meter


@transaction.atomic
def record_review(
    *,
    actor: User,
    meter: Meter,
    reviewed_on: date,
    auditor: str,
    findings: str = "",
    inaccurate_from: date | None = None,
) -> MeterReview:
    """Give `inaccurate_from` if the meter failed: its readings are set aside from that day (6.3)."""
    require(actor, *STAFF)
    today = clock.today()
    if not meter.installed_on <= reviewed_on <= today:
        raise RuleError({"reviewed_on": _("Give a day from the meter's installation to today.")})
    earliest = max(deadlines.earliest_correction(today), meter.installed_on)
    if inaccurate_from and not earliest <= inaccurate_from <= reviewed_on:
        text = _("Give a day from %(day)s to the review. Corrections go back two months (Anexo E, 5.1.1).")
        raise RuleError({"inaccurate_from": text % {"day": f"{earliest:%d/%m/%Y}"}})
    review = MeterReview(
        meter=meter,
        reviewed_on=reviewed_on,
        inaccurate_from=inaccurate_from,
        auditor=auditor,
        findings=findings,
        recorded_by=actor,
    )
    check_fields(review)
    turn = revisions.take_turn()
    review.save()
    if MeterReview.objects.filter(meter=meter, inaccurate_from__isnull=False).exists():
        revisions.note_change(turn=turn, first_day=inaccurate_from or reviewed_on)
    if review.passed:
        summary = message(gettext_noop("Meter %(serial)s passed its review."), serial=meter.serial)
    else:
        summary = message(gettext_noop("Meter %(serial)s failed its review."), serial=meter.serial)
        notify(
            users=parties.operators_of(meter.point.area_id),
            subject=summary,
            body=message(
                gettext_noop("Its readings are set aside from %(day)s until it passes one."),
                day=inaccurate_from,
            ),
            url=meter.point.get_absolute_url(),
        )
    audit.record(actor=actor, action="metering.meter_reviewed", subject=meter, summary=summary)
    return review
