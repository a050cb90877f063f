"""February 2027 in operation, with the same figures in each of its 672 hours.

L1 (1→3) carries 100 MW of the MER's with 2 MW of losses, and L2 (3→4) 40 MW with 1 MW. Prices are 50, 60 and
63. The trader holds a DF of 50 MW from 1 to 3, for which it pays US$ 100,000.
"""

from datetime import date
from decimal import Decimal

from market import jobs
from market.models import Agent, Role
from settlement import ivdt, ledger
from settlement.ledger import Line
from settlement.models import Account, Entry
from settlement.operation import contracts, imports, owners, settling
from settlement.operation.predispatch import days_of
from tests.auctions.scenario import FEBRUARY
from tests.market.grids import make_network, network_files
from tests.people import make_agent, make_user

DAYS = days_of(FEBRUARY)
TENTH = date(2027, 2, 10)
HEADERS = {
    "prices": "date,period,node,price",
    "flows": "date,period,line,flow_mw,national_flow_mw,loss_mw,national_loss_mw",
    "contracts": "date,period,contract,declared_mwh,required_mwh,flexibility_mwh",
}
PRICES = ("1,50", "3,60", "4,63")
FLOWS = ("L1,130,30,2.5,0.5", "L2,35,-5,1.25,0.25")
NODES = "node,area\n1,GUA\n3,ELS\n4,HON\n"
LINES = "line,from_node,to_node,r_pu,x_pu,limit_mw,owner\nL1,1,3,0.01,0.1,200,{}\nL2,3,4,0.01,0.1,100,\n"


def files(days=DAYS, periods=range(24), **tables):
    """Each table's rows, repeated in every one of those hours."""
    hours = [f"{day},{period}" for day in days for period in periods]
    return [
        (
            f"{name}.csv",
            "\n".join([HEADERS[name], *(f"{hour},{row}" for hour in hours for row in rows)]).encode(),
        )
        for name, rows in tables.items()
    ]


def finished(record):
    jobs.run(record.job_id)
    record.refresh_from_db()
    record.job.refresh_from_db()
    return record


class Operation:
    def __init__(self, market):
        self.market = market
        market.limit_exports(50)
        self.auction = market.call()
        market.file(self.auction, 60, 120_000)
        market.award(self.auction)
        self.right = self.auction.rights.get()
        self.charge(Decimal(100_000) - ivdt.of_month(FEBRUARY))
        self.network("Norte", FEBRUARY)
        self.north, self.south = (
            make_agent(code, kind=Agent.Kind.TRANSMITTER) for code in ("1TNORTE", "2TSUR")
        )
        self.transmitter = make_user(Role.VIEWER, agent=self.north)
        market.go(date(2027, 3, 1))

    def charge(self, amount):
        lines = [
            Line(Account.RIGHTS_DUE, amount, self.right.agent_id, FEBRUARY, self.right.pk),
            Line(Account.IVDT, -amount, month=FEBRUARY),
        ]
        ledger.post(key=ledger.next_key("test"), kind=Entry.Kind.CHARGE, reference="M2702", lines=lines)

    def network(self, owner, in_force_from):
        tables = network_files(nodes=NODES, lines=LINES.format(owner))
        make_network(self.market.analyst, files=tables, in_force_from=in_force_from, reference_node="1")

    def tie_owners(self):
        owners.tie(actor=self.market.analyst, owner=owners.Owner("Norte"), agent=self.north)
        owners.tie(actor=self.market.analyst, owner=owners.Owner("", "ELS"), agent=self.south)

    def send(self, uploads, is_redispatch=False):
        return finished(
            imports.start_import(actor=self.market.analyst, files=uploads, is_redispatch=is_redispatch)
        )

    def import_month(self):
        return self.send(files(prices=PRICES, flows=FLOWS))

    def redispatch(self, periods=(18,), **tables):
        return self.send(files([TENTH], periods, **tables), is_redispatch=True)

    def register(self, code="CF1", first_day=DAYS[0], last_day=DAYS[-1], by=None):
        return contracts.register(
            actor=by or self.market.analyst,
            right=self.right,
            code=code,
            first_day=first_day,
            last_day=last_day,
        )

    def run(self):
        return finished(settling.start_run(actor=self.market.approver, month=FEBRUARY))

    def settle(self):
        run = self.run()
        assert run.job.error is None, (run.job.error, run.obstacles)
        return run.statement
