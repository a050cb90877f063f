"""Unofficial clearings of a run's snapshot. They read nothing else, and no official record reads them.

They stay out of the audit trail, which staff and regulators read: a bid that an agent tries is its secret.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import call_terms, limits
from auctions.clearing import cleared
from auctions.models import Run, WhatIf
from auctions.results import case_of
from market import clock, documents, jobs
from market.access import require
from market.errors import RuleError
from market.models import AGENTS, OVERSIGHT, Agent, Job, User
from market.money import written
from market.wording import message, translated
from solver import Case, find_problems, proof
from solver.case import Bid, Pricing, RightKind
from solver.codec import decode, encode
from tables.messages import Message

WHAT_IF_JOB = "auctions.what_if"
TRIAL_BID = "TRIAL"
MAX_WAITING = 3


@dataclass(frozen=True)
class Question:
    bid: Bid | None = None
    instead_of: str = ""
    pricing: Pricing | None = None
    changes: tuple[limits.LimitChange, ...] = ()

    def applied_to(self, case: Case) -> Case:
        if self.bid:
            case = replace(case, bids=(*(bid for bid in case.bids if bid.bid != self.instead_of), self.bid))
        if self.pricing:
            case = replace(case, settings=replace(case.settings, pricing=self.pricing))
        for change in self.changes:
            case = limits.changed(case, change)
        return case

    @property
    def labels(self) -> list[Message]:
        found = [change.label for change in self.changes]
        if self.pricing:
            found.append(message(call_terms.PRICING_RULES[self.pricing]))
        if bid := self.bid:
            text = gettext_noop("A %(kind)s bid of US$ %(amount)s for %(mw)s MW from %(source)s to %(sink)s")
            figures = {"amount": written(bid.amount_usd), "mw": written(bid.mw, 3)}
            found.append(
                message(text, kind=bid.kind, source=bid.injection_node, sink=bid.withdrawal_node, **figures)
            )
        if self.instead_of:
            found.append(message(gettext_noop("In place of %(bid)s"), bid=self.instead_of))
        return found


def question_of(what_if: WhatIf) -> Question:
    question: Question = decode(Question, what_if.question)
    return question


def readable_by(user: User) -> QuerySet[WhatIf]:
    if user.agent_id:
        return WhatIf.objects.filter(agent=user.agent_id)
    return WhatIf.objects.filter(asked_by=user, agent=None)


@transaction.atomic
def try_bid(
    *,
    actor: User,
    run: Run,
    kind: RightKind,
    injection_node: str,
    withdrawal_node: str,
    mw: Decimal,
    amount_usd: Decimal,
    instead_of: str = "",
) -> WhatIf:
    """Add a bid to a published run, or put it in place of one of the agent's own."""
    require(actor, *AGENTS)
    if not run.published_at:
        raise RuleError(_("A bid can be tried only against published results."))
    agent, enabled = Agent.objects.get(users=actor), call_terms.enabled_nodes(run.call.data)
    for field, node in (("injection_node", injection_node), ("withdrawal_node", withdrawal_node)):
        if node not in enabled:
            raise RuleError({field: _("Give the code of a node that this auction's call enabled.")})
    if instead_of and all((bid.bid, bid.agent) != (instead_of, agent.code) for bid in case_of(run).bids):
        raise RuleError({"instead_of": _("Only one of your own bids in this run can be replaced.")})
    bid = Bid(TRIAL_BID, agent.code, kind, injection_node, withdrawal_node, mw, amount_usd)
    return _ask(actor, run, Question(bid=bid, instead_of=instead_of))


@transaction.atomic
def rerun(
    *, actor: User, run: Run, pricing: Pricing | None = None, changes: Sequence[limits.LimitChange] = ()
) -> WhatIf:
    """Clear a run again with other limits, up or down, or with the other pricing rule."""
    require(actor, *OVERSIGHT)
    if not run.is_proven:
        raise RuleError(_("Only a run that passed the independent check can be rerun."))
    case = case_of(run)
    for change in changes:
        limits.check(case, change)
    if pricing == case.settings.pricing:
        pricing = None
    if not (pricing or changes):
        raise RuleError(_("Change a limit or the pricing rule."))
    return _ask(actor, run, Question(pricing=pricing, changes=tuple(changes)))


def _ask(actor: User, run: Run, question: Question) -> WhatIf:
    User.objects.select_for_update().get(pk=actor.pk)  # so that two requests at once count each other
    waiting = WhatIf.objects.filter(asked_by=actor, job__status__in=[Job.Status.QUEUED, Job.Status.RUNNING])
    if waiting.count() >= MAX_WAITING:
        text = _("You already have %(count)s simulations waiting. Ask again when one has finished.")
        raise RuleError(text % {"count": MAX_WAITING})
    case = question.applied_to(case_of(run))
    if problems := find_problems(case):
        raise RuleError([translated(problem.message) for problem in problems])
    what_if = WhatIf.objects.create(
        run=run,
        question=encode(Question, question),
        asked_at=clock.now(),
        asked_by=actor,
        agent_id=actor.agent_id,
    )
    what_if.job = jobs.enqueue(kind=WHAT_IF_JOB, subject_id=what_if.pk, steps=len(case.months) + 1)
    what_if.save()
    return what_if


@jobs.handler(WHAT_IF_JOB)
def answer(what_if_id: int, report: jobs.Progress) -> Callable[[], None]:
    what_if = WhatIf.objects.get(pk=what_if_id)
    case = question_of(what_if).applied_to(case_of(what_if.run))
    steps = len(case.months) + 1
    result = cleared(case, on_month=lambda done: report(done, steps))
    if not (verdict := proof.check(case, result, proof.certify(case, result))).passed:
        text = gettext_noop("The simulation failed the independent check: %(cause)s")
        raise jobs.JobError(message(text, cause=verdict.failures[0]))
    report(steps, steps)

    def save() -> None:
        what_if.result = documents.store_json(name=f"what-if-{what_if.pk}.json", content=result.to_json())
        what_if.save(update_fields=["result"])

    return save
