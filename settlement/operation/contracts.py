"""Firm contracts: registering one against its DF, and checking its energy (1.2, and RMER II 1.3.4.3)."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from auctions.models import Right, RightMonth
from market import audit, clock
from market.access import require
from market.calendar import add_months
from market.errors import RuleError
from market.models import STAFF, Role, User
from market.money import written
from market.wording import message
from settlement.models import FirmContract
from settlement.operation import turns
from tables import Identifier
from tables.hourly import MISSING, UNIT, Hourly, from_millionths
from tables.messages import Message
from tables.numbers import plain_number
from tables.predispatch.reader import Fault
from tables.problems import UnreadableError

REGISTRARS = (Role.TRADER, *STAFF)
DAY = timedelta(days=1)


def visible_to(user: User) -> QuerySet[FirmContract]:
    contracts = FirmContract.objects.all()
    return contracts if user.has_oversight else contracts.filter(right__agent=user.agent_id)


def firm_rights_of(user: User) -> QuerySet[Right]:
    rights = Right.objects.filter(kind="DF")
    return rights if user.has_oversight else rights.filter(agent=user.agent_id)


def standing_rights(month: date) -> QuerySet[RightMonth]:
    """An annulled right earns nothing, even in the months before its annulment."""
    return RightMonth.objects.filter(month=month, mw__gt=0, right__annulled_at=None)


def in_force(*, first: date, last: date) -> QuerySet[FirmContract]:
    return FirmContract.objects.filter(first_day__lte=last, last_day__gte=first)


@transaction.atomic
def register(*, actor: User, right: Right, code: str, first_day: date, last_day: date) -> FirmContract:
    """A DF backs one contract at a time, within the months for which it has MW."""
    require(actor, *REGISTRARS)
    if not firm_rights_of(actor).filter(pk=right.pk).exists():
        raise RuleError({"right": _("A firm contract needs a DF of its holder's own.")})
    turns.take()
    code = _as_the_reader_spells(code)
    if last_day < first_day:
        raise RuleError({"last_day": _("The last day cannot be before the first.")})
    _check_notice(actor, first_day, "first_day")
    month = first_day.replace(day=1)
    while month <= last_day:
        if not standing_rights(month).filter(right=right).exists():
            text = _("Right %(right)s has no MW in force in %(month)s.")
            raise RuleError(text % {"right": right, "month": f"{month:%Y-%m}"})
        month = add_months(month, 1)
    overlapping = in_force(first=first_day, last=last_day)
    if other := overlapping.filter(right=right).first():
        text = _("Right %(right)s already backs contract %(code)s on some of those days.")
        raise RuleError(text % {"right": right, "code": other})
    if overlapping.filter(code__iexact=code).exists():
        raise RuleError({"code": _("Another contract has that code on some of those days.")})
    contract = FirmContract.objects.create(
        code=code,
        right=right,
        first_day=first_day,
        last_day=last_day,
        registered_by=actor,
        registered_at=clock.now(),
    )
    text = gettext_noop(
        "Firm contract %(code)s was registered against %(right)s, from %(first)s to %(last)s."
    )
    summary = message(text, code=code, right=right, first=first_day, last=last_day)
    audit.record(actor=actor, action="firm_contract.registered", subject=contract, summary=summary)
    return contract


@transaction.atomic
def end(*, actor: User, contract: FirmContract, from_day: date) -> None:
    """The contract stops before `from_day`. Ended from its first day, it is removed."""
    require(actor, *REGISTRARS)
    turns.take()
    held = visible_to(actor).filter(pk=contract.pk).first()
    if held is None or not held.covers(from_day):
        raise RuleError({"from_day": _("The contract is not in force on that day.")})
    _check_notice(actor, from_day, "from_day")
    if from_day == held.first_day:
        FirmContract.objects.filter(pk=held.pk).delete()
    else:
        FirmContract.objects.filter(pk=held.pk).update(last_day=from_day - DAY)
    text = gettext_noop("Firm contract %(code)s of %(right)s was ended from %(day)s.")
    summary = message(text, code=held.code, right=held.right, day=from_day)
    details = {"first_day": held.first_day, "last_day": held.last_day}
    audit.record(actor=actor, action="firm_contract.ended", subject=held, summary=summary, details=details)


def backing_mw(day: date) -> dict[str, Decimal]:
    """The MW of the DF behind each contract of the day, annulled or not."""
    awarded = RightMonth.objects.filter(
        month=day.replace(day=1), right__firm_contracts__in=in_force(first=day, last=day)
    )
    return dict(awarded.values_list("right__firm_contracts__code", "mw"))


def energy_faults(energies: Hourly, mw_by_contract: Mapping[str, Decimal]) -> Iterator[Fault]:
    """The hours in which the energy of these contracts breaks a rule."""
    for code in sorted(mw_by_contract.keys() & energies.index.keys()):
        position = energies.index[code]
        for period in np.flatnonzero(energies.present[:, position]).tolist():
            if fault := _energy_fault(
                *energies.values[:, period, position].tolist(), mw=mw_by_contract[code]
            ):
                yield period, code, fault


def _energy_fault(declared: int, required: int, flexibility: int, /, *, mw: Decimal) -> Message | None:
    if required == MISSING:
        return message(gettext_noop("A firm contract needs its required energy."))
    if required != declared:
        text = gettext_noop("The required energy, %(other)s MWh, must equal the declared one, %(declared)s.")
        return message(text, other=_exactly(required), declared=_exactly(declared))
    if flexibility not in (MISSING, required):
        text = gettext_noop(
            "The flexibility offer, %(other)s MWh, must equal the required energy, %(required)s."
        )
        return message(text, other=_exactly(flexibility), required=_exactly(required))
    if declared > mw * UNIT:
        text = gettext_noop("The declared energy, %(declared)s MWh, exceeds the %(mw)s MW of its DF (1.2).")
        return message(text, declared=_exactly(declared), mw=written(mw, 3))
    return None


def _exactly(millionths: int) -> str:
    return plain_number(from_millionths(millionths) or Decimal(0))


def _as_the_reader_spells(code: str) -> str:
    try:
        if spelt := Identifier().parse(code.strip()):
            return spelt
    except UnreadableError as error:
        raise RuleError({"code": error.message.render(_)}) from None
    raise RuleError({"code": _("Give the contract's code.")})


def _check_notice(actor: User, day: date, field: str) -> None:
    """Rent follows the contract, so a holder who already knew a day's prices could choose the better one."""
    if not actor.is_eor and day <= clock.today() + DAY:
        text = _("Give a day from %(day)s on. Only the EOR can change days whose predispatch may be known.")
        raise RuleError({field: text % {"day": f"{clock.today() + 2 * DAY:%d/%m/%Y}"}})
