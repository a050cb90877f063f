"""The register of agents: who they are, whether they may trade, and whether they once defaulted."""

import re
from datetime import date

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import audit, clock, notifications
from market.access import require
from market.errors import RuleError
from market.models import STAFF, Agent, Area, User
from market.validation import check_fields, stated_reason
from market.wording import message, translated
from tables.messages import Message

CODE = re.compile(r"[1-9][CDGUT][A-Z0-9_-]+")


def code_fault(*, code: str, kind: str, area: Area | None, areas: list[Area]) -> Message | None:
    """Why `code` cannot be that of an agent of this kind and, if one is given, of this country."""
    if not CODE.fullmatch(code) or (code[1] == "T" and kind != Agent.Kind.TRANSMITTER):
        text = gettext_noop(
            "“%(code)s” is not an agent's code. Write the country's digit, a letter (C, D, G or U; "
            "T for a transmission agent) and the national code, such as 1GNORTE."
        )
        return message(text, code=code)
    if area and area.position != int(code[0]):
        text = gettext_noop("The codes of %(country)s start with %(digit)s, and %(code)s does not.")
        return message(text, country=area.name, digit=area.position, code=code)
    if int(code[0]) not in {known.position for known in areas}:
        return message(gettext_noop("No country has the digit %(digit)s."), digit=code[0])
    return None


@transaction.atomic
def save_agent(
    *,
    actor: User | None,
    code: str,
    name: str,
    kind: str,
    area: Area | None = None,
    agent: Agent | None = None,
) -> Agent:
    """Add an agent, or edit `agent`. The country follows from the code; `area` is only checked against it."""
    if actor:
        require(actor, *STAFF)
    code = code.strip().upper()
    if agent and code != agent.code:
        raise RuleError({"code": _("An agent's code never changes.")})
    if fault := code_fault(code=code, kind=kind, area=area, areas=list(Area.objects.all())):
        raise RuleError({"code": translated(fault)})
    saved = _locked(agent) if agent else Agent(code=code, area=Area.objects.get(position=int(code[0])))
    before = {"name": saved.name, "kind": saved.kind}
    saved.name, saved.kind = " ".join(name.split()), kind
    check_fields(saved)
    after = {"name": saved.name, "kind": saved.kind}
    if after == before:
        return saved
    try:
        saved.save()
    except IntegrityError:
        raise RuleError({"code": _("Agent %(code)s is already registered.") % {"code": code}}) from None
    if agent:
        action, text = "agent.edited", gettext_noop("Agent %(code)s (%(name)s) was edited.")
    else:
        action, text = "agent.added", gettext_noop("Agent %(code)s (%(name)s) was registered.")
    audit.record(
        actor=actor,
        action=action,
        subject=saved,
        summary=message(text, code=code, name=saved.name),
        details={"before": before if agent else None, "after": after},
    )
    return saved


@transaction.atomic
def set_authorised(*, actor: User | None, agent: Agent, authorised: bool, reason: str) -> None:
    if actor:
        require(actor, *STAFF)
    reason = stated_reason(reason)
    if _locked(agent).is_authorised == authorised:
        raise RuleError(
            _("The agent is already authorised.") if authorised else _("The agent is already suspended.")
        )
    agent.is_authorised = authorised
    agent.save(update_fields=["is_authorised"])
    if authorised:
        action, text = "agent.authorised", gettext_noop("Agent %(code)s was authorised. Reason: %(reason)s")
    else:
        action, text = "agent.suspended", gettext_noop("Agent %(code)s was suspended. Reason: %(reason)s")
    _announce(actor, agent, action, message(text, code=agent.code, reason=reason))


@transaction.atomic
def record_default(*, actor: User | None, agent: Agent, on: date | None, reason: str) -> None:
    """After a default, the agent's guarantees must cover its whole offers (3.3.12). None clears a mistake."""
    if actor:
        require(actor, *STAFF)
    reason = stated_reason(reason)
    if on and on > clock.today():
        raise RuleError({"on": _("The date of a past default cannot be in the future.")})
    if _locked(agent).defaulted_on is None and on is None:
        raise RuleError({"on": _("The agent has no default on record. Give the date of one.")})
    agent.defaulted_on = on
    agent.save(update_fields=["defaulted_on"])
    if on:
        action = "agent.default_recorded"
        text = gettext_noop(
            "A default of agent %(code)s on %(date)s was recorded: its guarantees must cover "
            "the whole of its offers (3.3.12). Reason: %(reason)s"
        )
    else:
        action = "agent.default_cleared"
        text = gettext_noop("The default of agent %(code)s was cleared. Reason: %(reason)s")
    _announce(actor, agent, action, message(text, code=agent.code, date=on, reason=reason))


def _locked(agent: Agent) -> Agent:
    return Agent.objects.select_for_update(no_key=True).get(pk=agent.pk)


def _announce(actor: User | None, agent: Agent, action: str, summary: Message) -> None:
    subject = message(gettext_noop("The standing of agent %(code)s changed"), code=agent.code)
    notifications.notify(users=agent.users.all(), subject=subject, body=summary)
    audit.record(actor=actor, action=action, subject=agent, summary=summary)
