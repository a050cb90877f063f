"""Performance guarantees (3.3.10): one agent's cover all its rights of one annual auction."""

from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions import guarantees
from auctions.models import Auction, Guarantee, Review
from auctions.notices import log
from auctions.parties import acting_agent
from market.access import require
from market.errors import RuleError
from market.models import STAFF, Agent, User
from market.money import ZERO
from market.notifications import notify
from market.wording import message
from settlement import application, collecting, custody, interest, ledger, standing
from settlement.models import Debt
from settlement.standing import Standing, State


def debts_of(agent: Agent, auction: Auction) -> QuerySet[Debt]:
    return Debt.objects.filter(right__agent=agent, right__auction=auction)


def securable(agent: Agent, auction: Auction) -> list[Standing]:
    """The rights with instalments still to pay, other than those that have defaulted."""
    return [
        found
        for found in standing.of_all(debts_of(agent, auction))
        if found.state not in (State.MISSED, State.ANNULLED)
        and any(part.unpaid_usd for part in found.parts[1:])
    ]


def lacking(agent: Agent, auction: Auction) -> Decimal:
    """What is owed after the first instalments, less the guarantees lodged that could still be executed."""
    owed = sum((part.unpaid_usd for found in securable(agent, auction) for part in found.parts[1:]), ZERO)
    held = standing.performance_guarantees().filter(agent=agent, auction=auction)
    return max(ZERO, owed - sum(g.value_usd - g.executed_usd for g in held if not g.has_expired))


@transaction.atomic
def lodge(*, actor: User, auction: Auction, instrument: guarantees.Instrument) -> Guarantee:
    agent = acting_agent(actor)
    ledger.lock()
    if not securable(agent, auction):
        raise RuleError(
            _("You have no instalments to guarantee in this auction, or the time for it has passed (3.3.10).")
        )
    guarantees.ensure_it_lasts(instrument, until=auction.last_day)
    guarantee = guarantees.take(
        auction=auction, agent=agent, instrument=instrument, purpose=Guarantee.Purpose.PERFORMANCE
    )
    summary = message(gettext_noop("%(agent)s lodged guarantee %(code)s."), agent=agent.code, code=guarantee)
    log(actor, "guarantee.lodged", summary, auction=auction, subject=guarantee)
    return guarantee


@transaction.atomic
def review(*, actor: User, guarantee: Guarantee, is_valid: bool, note: str = "") -> None:
    """One that is not valid goes back at once, so that the agent can lodge another while there is time."""
    require(actor, *STAFF)
    if not is_valid and not note.strip():
        raise RuleError({"note": _("Say what is wrong with it.")})
    ledger.lock()
    if not standing.performance_guarantees().filter(pk=guarantee.pk, review=Review.PENDING).exists():
        raise RuleError(_("This guarantee was already checked or released."))
    guarantees.record_review(actor=actor, guarantee=guarantee, is_valid=is_valid, note=note)
    if is_valid:
        body = message(gettext_noop("It was found valid."))
        collecting.collect(actor=actor, debts=debts_of(guarantee.agent, guarantee.auction))
        custody.keep_books()
    else:
        body = message(gettext_noop("It was found not valid, and is released. Its page says why."))
        guarantees.hand_back(actor=actor, guarantee=guarantee)
    subject = message(gettext_noop("Performance guarantee %(code)s was checked"), code=guarantee)
    notify(users=guarantee.agent.users.all(), subject=subject, body=body, url=guarantee.get_absolute_url())


@transaction.atomic
def draw(*, actor: User, debt: Debt) -> Decimal:
    """Take a right's overdue instalments, with their interest to date, from the performance guarantees."""
    require(actor, *STAFF)
    ledger.lock()
    found = standing.of(debt)
    wanted = found.overdue_usd + (interest.running(found) or 0) - application.awaited_from_banks(debt)
    if found.state != State.OVERDUE or wanted <= 0:
        raise RuleError(_("Nothing is overdue that has not already been drawn."))
    drawn, right = ZERO, found.debt.right
    for guarantee in standing.performance_guarantees().filter(agent=right.agent, auction=right.auction):
        guarantee.refresh_from_db()  # Collecting from the one before may have released it.
        drawn += custody.execute(actor=actor, guarantee=guarantee, debt=found.debt, up_to_usd=wanted - drawn)
    if not drawn:
        raise RuleError(_("The agent has no performance guarantee left that can be executed."))
    return drawn
