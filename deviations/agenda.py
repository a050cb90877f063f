"""What each user has to do about deviations."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils.translation import gettext as _

from deviations import disturbances, meters, outages, parties, revisions
from deviations.models import Conciliation, Disturbance, Meter, MeteringPoint, Report, Statement
from market import clock
from market.access import has_role
from market.agenda import Duty
from market.calendar import Calendar, add_months, month_key
from market.models import Job, User

REVIEW_NOTICE = timedelta(days=30)


def duties(user: User) -> Iterator[Duty]:
    if not has_role(user, *parties.SENDERS):
        return
    later = Conciliation.objects.filter(
        code=OuterRef("code"), pk__gt=OuterRef("pk"), finished_at__isnull=False
    )
    latest = Conciliation.objects.filter(~Exists(later), finished_at__isnull=False)
    outdated = revisions.outdated(latest)
    current = latest.exclude(pk__in=outdated)
    for held in current.filter(held_count__gt=0):
        if user.is_eor or user.area_id in held.held_areas:
            url = f"{reverse('deviations:holds')}?month={month_key(held.first_day)}"
            yield Duty(_("%(code)s has held periods to mend") % {"code": held.code}, url)
    yield from _meter_duties(user)
    if not user.is_eor:
        yield from _report_duties(user)
        return
    for stale in outdated:
        yield Duty(
            _("Figures have changed: calculate %(code)s again") % {"code": stale.code},
            stale.get_absolute_url(),
        )
    if user.is_approver:
        same = Statement.objects.filter(code=OuterRef("code"), conciliation__sha256=OuterRef("sha256"))
        for draft in current.filter(~Exists(same)).exclude(started_by=user):
            if draft.held_count < draft.period_count:
                yield Duty(_("%(code)s is ready to publish") % {"code": draft.code}, draft.get_absolute_url())
    yield from _month_duty()
    for disturbance in Disturbance.objects.filter(classifications=None):
        yield Duty(
            _("Classify disturbance %(code)s") % {"code": disturbance.code}, disturbance.get_absolute_url()
        )
    for disturbance in Disturbance.objects.filter(published_at=None, reports__kind=Report.Kind.FINAL):
        text = _("Publish the reports on disturbance %(code)s") % {"code": disturbance.code}
        yield Duty(text, disturbance.get_absolute_url())


def _month_duty() -> Iterator[Duty]:
    this_month = clock.today().replace(day=1)
    month = add_months(this_month, -1)
    metered = MeteringPoint.objects.filter(first_day__lt=this_month).exclude(last_day__lt=month)
    started = Conciliation.objects.filter(code=f"DES-{month_key(month)}")
    if metered.exists() and not started.exclude(job__status=Job.Status.FAILED).exists():
        yield Duty(_("Conciliate last month's deviations"), reverse("deviations:conciliations"))


def _report_duties(user: User) -> Iterator[Duty]:
    calendar = Calendar.load()
    owed = Disturbance.objects.filter(area=user.area_id).exclude(reports__kind=Report.Kind.FINAL)
    for disturbance in owed.prefetch_related("reports"):
        text = _("File the final report on disturbance %(code)s") % {"code": disturbance.code}
        yield Duty(text, disturbance.get_absolute_url(), disturbances.report_due(disturbance, calendar))


def _meter_duties(user: User) -> Iterator[Duty]:
    today = clock.today()
    points = list(parties.points_for(user).prefetch_related("meters__reviews"))
    for point, outage in outages.ongoing(points).items():
        text = _("The main meter of %(point)s is out and must be repaired")
        yield Duty(text % {"point": point}, point.get_absolute_url(), outage.due)
    for point in points:
        for function in Meter.Function if point.is_in_service(today) else ():
            meter = meters.in_place(point, function, today)
            if meter and not meters.is_believed(meter, today):
                text = _("Meter %(serial)s failed its review and must be mended or replaced")
                yield Duty(text % {"serial": meter.serial}, point.get_absolute_url())
            elif meter and (due := meters.review_due(meter)) <= today + REVIEW_NOTICE:
                text = _("Meter %(serial)s is due for its review")
                yield Duty(text % {"serial": meter.serial}, point.get_absolute_url(), due)
