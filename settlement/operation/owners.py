"""Which transmission agent a line's income goes to."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import audit, networks
from market.access import require
from market.errors import RuleError
from market.models import STAFF, Agent, NetworkVersion, User
from market.networks import NetworkContent
from market.wording import message
from settlement.models import LineOwner
from settlement.operation import turns
from solver.case import Line
from tables.messages import Message


class Owner(NamedTuple):
    """A line's `owner` text or, if it has none, the area of its first node."""

    name: str
    area: str = ""

    @property
    def in_words(self) -> Message:
        if self.name:
            return message(gettext_noop("Lines of “%(owner)s”"), owner=self.name)
        return message(gettext_noop("Lines of %(area)s that name no owner"), area=self.area)


def owner_of(line: Line, network: NetworkContent) -> Owner:
    return Owner(line.owner) if line.owner else Owner("", network.node_by_id[line.from_node].area)


def line_counts(versions: Iterable[NetworkVersion]) -> dict[Owner, int]:
    """Every owner in these networks, with its number of lines in the last one that has it."""
    counts: dict[Owner, int] = {}
    for network in map(networks.content, versions):
        counts |= Counter(owner_of(line, network) for line in network.lines)
    return dict(sorted(counts.items()))


def agents_by_owner() -> dict[Owner, Agent]:
    """An owner that is a transmission agent's code needs no tie."""
    by_code = {Owner(agent.code): agent for agent in Agent.objects.filter(kind=Agent.Kind.TRANSMITTER)}
    ties = LineOwner.objects.filter(agent__kind=Agent.Kind.TRANSMITTER).select_related("agent")
    return by_code | {Owner(tie.owner, tie.area_id or ""): tie.agent for tie in ties}


@transaction.atomic
def tie(*, actor: User, owner: Owner, agent: Agent) -> None:
    """The tie holds for every month. A line that is sold takes a new owner in a new network version."""
    require(actor, *STAFF)
    if agent.kind != Agent.Kind.TRANSMITTER:
        raise RuleError({"agent": _("%(agent)s is not a transmission agent.") % {"agent": agent.code}})
    if not any(owner in line_counts([version]) for version in NetworkVersion.objects.iterator()):
        raise RuleError(_("No network has lines of that owner."))
    turns.take()
    before = agents_by_owner().get(owner)
    if before == agent:
        return
    row, _created = LineOwner.objects.update_or_create(
        owner=owner.name, area_id=owner.area or None, defaults={"agent": agent}
    )
    text = gettext_noop("%(lines)s: their income goes to %(agent)s.")
    audit.record(
        actor=actor,
        action="line_owner.tied",
        subject=row,
        summary=message(text, lines=owner.in_words, agent=agent.code),
        details={"before": before.code if before else None, "after": agent.code},
    )
