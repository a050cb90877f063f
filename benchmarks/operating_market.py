"""A seeded market of 2,000 nodes, 3,000 lines and 300 rights, and its predispatch."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

import numpy as np

from auctions.models import Auction, PurchaseRequest, Right, RightMonth
from market import clock, network_drafts
from market.models import Agent, Area, Role, User
from settlement import ledger
from settlement.ledger import Line
from settlement.models import Account, Entry, OperatingStatement
from settlement.operation import contracts, predispatch, statements
from tables.predispatch import TABLES

NODES, LINES, RIGHTS, CONTRACTS, HOLDERS = 2_000, 3_000, 300, 150, 30
LIMIT_MW = 400
PAYMENT_USD = Decimal("7777.77")
HEADERS = {table.name: ",".join(column.name for column in table.columns) + "\n" for table in TABLES}


class InventedMarket:
    def __init__(self, months: Sequence[date]) -> None:
        self.months, self.chance = months, np.random.default_rng(2015)
        self.staff = User.objects.create(email="staff@example.org", name="Staff", role=Role.APPROVER)
        self.areas = list(Area.objects.all())
        self.add_network()
        self.add_rights()
        for month in months:
            lines = [
                Line(Account.RIGHTS_DUE, RIGHTS * PAYMENT_USD, month=month),
                Line(Account.IVDT, -RIGHTS * PAYMENT_USD, month=month),
            ]
            ledger.post(key=f"charges:{month}", kind=Entry.Kind.CHARGE, reference="A2501", lines=lines)

    def agent(self, code: str, kind: str) -> Agent:
        return Agent.objects.create(code=code, name=code, area=self.areas[0], kind=kind)

    def add_network(self) -> None:
        """A chain, with further lines between nodes that lie near each other."""
        starts = [*range(NODES - 1), *self.chance.integers(0, NODES - 40, LINES - NODES + 1)]
        reaches = [*[1] * (NODES - 1), *self.chance.integers(2, 40, LINES - NODES + 1)]
        owners = [self.agent(f"1T{n}", Agent.Kind.TRANSMITTER).code for n in range(12)]
        tables = {
            "areas": ["area", *(area.code for area in self.areas)],
            "nodes": ["node,area", *(f"N{n},{self.areas[6 * n // NODES].code}" for n in range(NODES))],
            "lines": ["line,from_node,to_node,r_pu,x_pu,limit_mw,owner"]
            + [
                f"L{n},N{start},N{start + reach},0.002,0.02,{LIMIT_MW},{owners[n % 12]}"
                for n, (start, reach) in enumerate(zip(starts, reaches, strict=True))
            ],
        }
        files = [(f"{name}.csv", "\n".join(rows).encode()) for name, rows in tables.items()]
        draft = network_drafts.upload(actor=self.staff, name="Invented", files=files)
        network_drafts.accept(actor=self.staff, draft=draft, in_force_from=self.months[0])

    def add_rights(self) -> None:
        """Written straight to the database: the auction is not what is measured."""
        auction = Auction.objects.create(code="A2501", term="annual", first_month=self.months[0])
        holders = [self.agent(f"1C{n}", Agent.Kind.TRADER) for n in range(HOLDERS)]
        for n in range(RIGHTS):
            start, end = self.chance.choice(NODES, 2, replace=False)
            terms = {
                "code": f"A2501-{n:03}",
                "auction": auction,
                "agent": holders[n % HOLDERS],
                "kind": "DF" if n < CONTRACTS else "DFPP",
                "injection_node": f"N{start}",
                "withdrawal_node": f"N{end}",
            }
            request = PurchaseRequest.objects.create(**terms, filed_at=clock.now(), mw=20, amount_usd=10**6)
            right = Right.objects.create(**terms, request=request)
            RightMonth.objects.bulk_create(
                RightMonth(right=right, month=month, mw=20, loss_mw=0, payment_usd=PAYMENT_USD)
                for month in self.months
            )
            if n < CONTRACTS:
                last_day = predispatch.days_of(self.months[-1])[-1]
                contracts.register(
                    actor=self.staff, right=right, code=f"CF{n}", first_day=self.months[0], last_day=last_day
                )

    def predispatch(self, month: date, *, in_one_file: bool) -> bytes:
        days, packed = predispatch.days_of(month), io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, rows in (("prices", self.prices), ("flows", self.flows), ("contracts", self.energies)):
                for batch in [days] if in_one_file else [[day] for day in days]:
                    with archive.open(f"{batch[0]}/{name}.csv", "w") as file:
                        file.write(HEADERS[name].encode())
                        for day in batch:
                            for period in range(24):
                                hour = f"{day},{period},"
                                file.write("".join(f"{hour}{row}\n" for row in rows(day)).encode())
        return packed.getvalue()

    def prices(self, day: date) -> Iterator[str]:
        return (f"N{n},{price:.4f}" for n, price in enumerate(self.chance.uniform(40, 200, NODES).tolist()))

    def flows(self, day: date) -> Iterator[str]:
        """Each day has another line out, so the network is factorised afresh."""
        national, regional = self.chance.normal(0, 100, LINES), self.chance.normal(0, 30, LINES)
        for n, (own, total) in enumerate(zip(national.tolist(), (national + regional).tolist(), strict=True)):
            if n == NODES + day.timetuple().tm_yday:
                yield f"L{n},0,0,0,0,no"
            else:
                yield f"L{n},{total:.3f},{own:.3f},{total * total / 50_000:.4f},{own * own / 50_000:.4f},yes"

    def energies(self, day: date) -> Iterator[str]:
        declared = self.chance.uniform(5, 20, CONTRACTS).tolist()
        return (f"CF{n},{mwh:.3f},{mwh:.3f},{mwh:.3f}" for n, mwh in enumerate(declared))

    def check(self, statement: OperatingStatement) -> int:
        """Raises unless the month is whole and adds up to the cent. Returns the contract-hours reduced."""
        totals = statements.agent_totals(statement)
        assert (statement.rents.count(), statement.incomes.count()) == (RIGHTS, LINES)
        assert sum(total.rent_usd + total.net_cvt_usd for total in totals) == statement.cvt_usd != 0
        assert sum(total.ivdt_usd for total in totals) == RIGHTS * PAYMENT_USD
        return sum(statement.rents.values_list("reduced_hours", flat=True))
