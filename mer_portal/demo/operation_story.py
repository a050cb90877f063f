"""One settled operating month, with a redispatch and a reduced contract. Every figure is invented."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from auctions.models import RightMonth
from market import agents, jobs, users
from market.calendar import Calendar, add_months
from market.models import Agent, Area, Job, Role
from market.wording import translated
from mer_portal.demo import market_data
from mer_portal.demo.accounts import PASSWORD
from mer_portal.demo.cast import Cast
from mer_portal.demo.script import Script
from settlement import due_work
from settlement.operation import contracts, imports, owners, predispatch, settling
from solver import Case
from solver.network import Floats, Network
from tables import Table
from tables.predispatch import CONTRACTS, FLOWS, PRICES

HOLDER = "1CDEMO1"
REDISPATCH_DAY, REDISPATCH_PERIODS = 14, range(18, 21)
# In the redispatch, the national flow leaves room for this part of the contracts.
PART_THAT_FITS = 0.6
# On these days the market trades less than the rights' MW, so the net CVT is a charge.
SLACK_DAYS = (7, 8, 21)
# The invented prices do not pay for losses, so in full these would turn every day into a charge.
PART_OF_LOSSES = 0.05


@dataclass
class OperationStory:
    script: Script
    cast: Cast
    case: Case
    month: date
    rights: list[RightMonth] = field(init=False)
    firm: dict[str, RightMonth] = field(init=False)

    def plan(self, calendar: Calendar) -> None:
        self.days = predispatch.days_of(self.month)
        self.network = Network(
            nodes=[node.node for node in self.case.nodes],
            lines=self.case.lines,
            reference_node=self.case.settings.reference_node,
        )
        self.script.at(self.days[-1], 14, self.add_transmitters)
        self.script.at(self.days[-1], 14, self.register_contracts)
        self.script.at(self.days[-1], 15, self.import_month)
        self.script.at(self.days[-1], 16, self.import_redispatch)
        self.script.at(calendar.business_day(add_months(self.month, 1), 2), 8, self.settle)

    def add_transmitters(self) -> None:
        for area in Area.objects.all():
            agent = agents.save_agent(
                actor=self.cast.analyst,
                code=f"{area.position}TDEMO1",
                name=f"Transmisora ficticia de {area}",
                kind=Agent.Kind.TRANSMITTER,
            )
            owners.tie(actor=self.cast.analyst, owner=owners.Owner(f"TRANSMISOR-{area.code}"), agent=agent)
            if area.code == "GUA":
                users.create_user(
                    actor=None,
                    email="transmitter@demo.example",
                    name=f"Consulta de {agent.code}",
                    role=Role.VIEWER,
                    password=PASSWORD,
                    agent=agent,
                )

    def register_contracts(self) -> None:
        self.rights = list(
            contracts.standing_rights(self.month).select_related("right__agent").order_by("right")
        )
        firm = [row for row in self.rights if row.right.kind == "DF"]
        own = [row for row in firm if row.right.agent.code == HOLDER] or firm[:1]
        self.firm = {f"CF-DEMO-{number}": row for number, row in enumerate(own, start=1)}
        for code, row in self.firm.items():
            contracts.register(
                actor=self.cast.analyst,
                right=row.right,
                code=code,
                first_day=self.days[0],
                last_day=self.days[-1],
            )

    def import_month(self) -> None:
        hours = [(day, period) for day in self.days for period in range(24)]
        of_rights, national = self.flows_of(self.rights), np.zeros(len(self.network.lines))
        traded = {day: 0.75 if day.day in SLACK_DAYS else 1.4 + day.day % 5 / 20 for day in self.days}
        flows = {day: self.flow_cells(national, of_rights * traded[day]) for day in self.days}
        energies = [f"{code},{row.mw},{row.mw},{row.mw}" for code, row in self.firm.items()]
        self.send(
            _file(PRICES, ((hour, self.price_cells(*hour)) for hour in hours)),
            _file(FLOWS, ((hour, flows[hour[0]]) for hour in hours)),
            _file(CONTRACTS, ((hour, energies) for hour in hours)),
        )

    def import_redispatch(self) -> None:
        """National flow fills the line that the contracts use most, and the south gets dearer."""
        hours = [(self.month.replace(day=REDISPATCH_DAY), period) for period in REDISPATCH_PERIODS]
        of_contracts, national = self.flows_of(self.firm.values()), np.zeros(len(self.network.lines))
        busiest = abs(of_contracts).argmax()
        limit = (self.network.lines[busiest].limit_mw or 0) * np.sign(of_contracts[busiest])
        national[busiest] = limit - PART_THAT_FITS * of_contracts[busiest]
        flows = self.flow_cells(national, PART_THAT_FITS * of_contracts)
        self.send(
            _file(PRICES, ((hour, self.price_cells(*hour, strain=3)) for hour in hours)),
            _file(FLOWS, ((hour, flows) for hour in hours)),
            is_redispatch=True,
        )

    def settle(self) -> None:
        _finish(settling.start_run(actor=self.cast.approver, month=self.month).job)
        due_work.produce()

    def send(self, *files: tuple[str, bytes], is_redispatch: bool = False) -> None:
        _finish(imports.start_import(actor=self.cast.analyst, files=files, is_redispatch=is_redispatch).job)

    def flows_of(self, rights: Iterable[RightMonth]) -> Floats:
        injections = np.zeros(len(self.network.nodes))
        for row in rights:
            injections[self.network.node_index[row.right.injection_node]] += float(row.mw)
            injections[self.network.node_index[row.right.withdrawal_node]] -= float(row.mw)
        return self.network.orientation * self.network.flows(injections)

    def flow_cells(self, national: Floats, regional: Floats) -> list[str]:
        base = self.case.settings.base_mva / PART_OF_LOSSES
        return [
            f"{line.line},{total:.2f},{own:.2f},"
            f"{line.r_pu * total**2 / base:.4f},{line.r_pu * own**2 / base:.4f}"
            for line, own, total in zip(self.network.lines, national, national + regional, strict=True)
        ]

    def price_cells(self, day: date, period: int, strain: float = 1) -> list[str]:
        """Dearer in the evening, and outside Guatemala, whose exports are congested."""
        demand = 1 + 0.3 * np.cos((period - 19) * np.pi / 12) + (day.day * 7 % 11) / 50
        level = float(market_data.invented_price(self.case, self.case.nodes[0], self.month))
        premium = {area: 0 if place == 0 else 4 + place / 3 for place, area in enumerate(self.case.areas)}
        price = {area: f"{(level + strain * extra) * demand:.2f}" for area, extra in premium.items()}
        return [f"{node.node},{price[node.area]}" for node in self.case.nodes]


def _file(table: Table, hours: Iterable[tuple[tuple[date, int], list[str]]]) -> tuple[str, bytes]:
    header = ",".join(column.name for column in table.columns if column.required)
    rows = (
        f"{start},{row}" for (day, period), cells in hours for start in [f"{day},{period}"] for row in cells
    )
    return f"{table.spanish}-inventados.csv", "\n".join([header, *rows]).encode()


def _finish(job: Job | None) -> None:
    assert job is not None
    jobs.run(job.pk)
    job.refresh_from_db()
    if job.error:
        raise RuntimeError(translated(job.error))
