"""Starting a run from a frozen snapshot, and publishing its preliminary results (3.3.4)."""

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import deadlines, existing_rights, snapshots
from auctions.models import Auction, Challenge, Run
from auctions.notices import applicants, log
from market import clock, documents, jobs
from market.access import require
from market.errors import RuleError
from market.models import STAFF, Job, Role, User
from market.notifications import notify
from market.wording import message, translated
from solver import find_problems

CLEARING_JOB = "auctions.clear"


def is_current(run: Run) -> bool:
    """Whether the run's snapshot is still what a new one would hold."""
    return run.snapshot_sha256 == snapshots.current_case(run.auction).sha256()


def needs_new_run(auction: Auction) -> bool:
    run = auction.published_run
    if run is None or auction.awarded_at:
        return run is None
    return run.challenges.filter(status=Challenge.Status.UPHELD).exists() or not is_current(run)


def obstacles_to_starting(auction: Auction) -> list[str]:
    if not auction.lists_published_at:
        return [_("The accepted and rejected lists come first (3.2.10).")]
    if not needs_new_run(auction):
        return [
            _(
                "The published results stand. Only an upheld challenge, or a change in the existing "
                "rights, calls for a new run."
            )
        ]
    found = _waiting_for(auction)
    if auction.runs.filter(job__status__in=[Job.Status.QUEUED, Job.Status.RUNNING]).exists():
        found.append(_("A run is already under way."))
    return found


@transaction.atomic
def start_run(*, actor: User, auction: Auction) -> Run:
    require(actor, *STAFF)
    auction = auction.locked()
    if found := obstacles_to_starting(auction):
        raise RuleError(found)
    case = snapshots.current_case(auction)
    if problems := find_problems(case):
        raise RuleError([translated(problem.message) for problem in problems])
    number = auction.runs.count() + 1
    run = Run.objects.create(
        auction=auction,
        number=number,
        call=auction.calls.latest("number"),
        snapshot=documents.store_json(name=f"{auction}-{number}-snapshot.json", content=case.to_json()),
        snapshot_sha256=case.sha256(),
        started_at=clock.now(),
        started_by=actor,
    )
    run.tightenings.set(auction.tightenings.filter(lifted_at=None))
    send_to_worker(run)
    summary = message(gettext_noop("Started run %(number)s of %(auction)s."), number=number, auction=auction)
    log(
        actor, "run.started", summary, auction=auction, subject=run, details={"snapshot": run.snapshot_sha256}
    )
    return run


def send_to_worker(run: Run) -> None:
    # Each month is cleared and then verified in AC, with the proof in between.
    run.job = jobs.enqueue(kind=CLEARING_JOB, subject_id=run.pk, steps=2 * len(run.auction.months) + 1)
    run.save()


def superseded_by(run: Run) -> Run | None:
    """The latest run after this one. A cut that was refused supersedes nothing."""
    later = run.auction.runs.filter(number__gt=run.number).order_by("number")
    return later.exclude(cut_from__isnull=False, job__status=Job.Status.FAILED).last()


def obstacles_to_using(run: Run) -> list[str]:
    """Why the run can be neither published nor cut."""
    auction = run.auction
    if run.published_at:
        return [_("This run is already published.")]
    if not run.is_proven:
        return [_("Only a run that has finished and passed the independent check can be published.")]
    if not run.ac_verdict:
        return [_("The complementary verification has not been run (D6.1). Start a new run.")]
    if superseded_by(run):
        return [_("A later run has superseded this one.")]
    if auction.awarded_at or not needs_new_run(auction):
        return [_("The published results stand, so this run is not needed.")]
    found = _waiting_for(auction)
    if not is_current(run):
        found.append(
            _("The auction's data or the existing rights have changed since this run. Start a new one.")
        )
    return found


def obstacles_to_publishing(run: Run, *, actor: User) -> list[str]:
    """Violations of D6.2 are not among them: `publish_run` asks for a reason instead."""
    found = obstacles_to_using(run)
    if any(step.started_by_id == actor.pk for step in run.lineage):
        found.append(
            _("You started or cut these results, so another approver has to publish them.")
            if run.cut_from
            else _("You started this run, so another approver has to publish it.")
        )
    if run.tightenings.filter(made_by=actor).exists():
        found.append(_("You tightened a limit of this run, so another approver has to publish it."))
    return found


@transaction.atomic
def publish_run(*, actor: User, run: Run, waiver: str = "") -> None:
    """Publish preliminary results. Each publication opens its own window for challenges."""
    require(actor, Role.APPROVER)
    auction = run.auction.locked()
    run = auction.runs.get(pk=run.pk)
    if found := obstacles_to_publishing(run, actor=actor):
        raise RuleError(found)
    if run.has_violations:
        run.waiver = waiver.strip()
        if not run.waiver:
            raise RuleError(
                _(
                    "The complementary verification found violations. Cut the awards (D6.3), tighten the "
                    "limits (D6.4), or give a public reason for publishing as they are."
                )
            )
    run.published_at, run.published_by = clock.now(), actor
    run.challenges_close_on = deadlines.challenges_close(
        run.published_at.date(), deadlines.calendar_for(auction)
    )
    if earlier := auction.published_run:
        run.challenges_close_on = max(
            run.challenges_close_on, earlier.challenges_close_on or run.challenges_close_on
        )
    run.save()
    auction.published_run = run
    auction.save()

    text = gettext_noop("The preliminary results of %(auction)s (run %(number)s) are published")
    subject = message(text, auction=auction, number=run.number)
    text = gettext_noop("Applicants may challenge them until the end of %(day)s, official time (3.3.5).")
    body = message(text, day=run.challenges_close_on)
    notify(users=applicants(auction), subject=subject, body=body, url=run.get_absolute_url())
    log(
        actor,
        "run.published",
        subject,
        auction=auction,
        subject=run,
        details={"snapshot": run.snapshot_sha256, "ac_verdict": run.ac_verdict, "waiver": run.waiver},
    )


def _waiting_for(auction: Auction) -> list[str]:
    text = _("Auction %(code)s goes first: its awards are existing rights in this one.")
    found = [
        text % {"code": other}
        for other in existing_rights.earlier_unfinished(auction)
        if not other.published_run_id
    ]
    for challenge in Challenge.objects.filter(run__auction=auction):
        if challenge.status == Challenge.Status.OPEN:
            found.append(_("Challenge %(code)s awaits a ruling.") % {"code": challenge})
        elif challenge.status == Challenge.Status.UPHELD and not challenge.corrections.exists():
            found.append(
                _("Challenge %(code)s was upheld, and its error is still to be corrected.")
                % {"code": challenge}
            )
    return found
