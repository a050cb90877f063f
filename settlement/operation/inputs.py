"""Everything that a month is settled from. If none of it has changed, neither has the result."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_noop

from auctions.models import RightMonth
from market import clock
from market.models import Agent, NetworkVersion
from market.wording import message
from settlement import ivdt
from settlement.models import FirmContract, Predispatch
from settlement.operation import contracts, owners, predispatch
from settlement.operation.owners import Owner
from settlement.operation.predispatch import spans
from tables.messages import Message


@dataclass(frozen=True)
class MonthInputs:
    month: date
    predispatches: dict[date, Predispatch]
    networks: dict[date, NetworkVersion]
    rights: list[RightMonth]
    contracts: list[FirmContract]
    agents: dict[Owner, Agent]
    ivdt_usd: Decimal

    def contract_codes(self, day: date) -> dict[int, str]:
        """The day's contracts, by the id of their right."""
        return {contract.right_id: contract.code for contract in self.contracts if contract.covers(day)}

    def gaps(self) -> Iterator[Message]:
        """What holds the month up, as far as can be seen without opening the hourly figures."""
        days = predispatch.days_of(self.month)
        if clock.today() <= days[-1]:
            yield message(gettext_noop("The month is not over."))
        held = self.predispatches.values()
        for lacking, text in (
            (
                [day for day in days if day not in self.predispatches],
                gettext_noop("These days have no predispatch: %(days)s."),
            ),
            (
                [version.day for version in held if not version.is_complete],
                gettext_noop("These days lack prices or flows in some periods: %(days)s."),
            ),
            (
                [day for day in days if day not in self.networks],
                gettext_noop("These days have no network in force: %(days)s."),
            ),
        ):
            if lacking:
                yield message(text, days=spans([day.day for day in lacking]))

    def to_json(self, settled_owners: Iterable[Owner]) -> dict[str, Any]:
        """Ties of owners with no line in the predispatch do not count."""
        agent_codes = {owner: agent.code for owner, agent in self.agents.items()}
        return {
            "month": self.month,
            "days": [
                {"day": day, "predispatch": version.version, "network": self.networks[day].number}
                for day, version in self.predispatches.items()
            ],
            "rights": [{"right": row.right.code, "mw": f"{row.mw:.3f}"} for row in self.rights],
            "contracts": [
                {
                    "contract": contract.code,
                    "right": contract.right.code,
                    "days": spans([day.day for day in self.predispatches if contract.covers(day)]),
                }
                for contract in self.contracts
            ],
            "owners": [{**owner._asdict(), "agent": agent_codes.get(owner)} for owner in settled_owners],
            "ivdt_usd": f"{self.ivdt_usd:.2f}",
        }


def gather(month: date) -> MonthInputs:
    days = predispatch.days_of(month)
    standing = contracts.standing_rights(month)
    firm = contracts.in_force(first=days[0], last=days[-1]).filter(right__in=standing.values("right"))
    versions = NetworkVersion.objects.filter(in_force_from__lte=days[-1]).select_related("content")
    return MonthInputs(
        month=month,
        predispatches=predispatch.in_force(days),
        networks={
            day: version
            for version in versions.order_by("in_force_from", "number")
            for day in days
            if version.in_force_from <= day
        },
        # Sorted here, because databases order text each in its own way.
        rights=sorted(standing.select_related("right__agent"), key=lambda row: row.right.code),
        contracts=sorted(
            firm.select_related("right"), key=lambda contract: (contract.code, contract.first_day)
        ),
        agents=owners.agents_by_owner(),
        ivdt_usd=ivdt.of_month(month),
    )
