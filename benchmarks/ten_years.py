"""Ten invented years of auctions, written straight to the database: holding them is not what is measured."""

import random
from datetime import date, timedelta
from decimal import Decimal

from auctions.call_drafts import auction_code
from auctions.models import Auction, Call, CallData, Deadline, PurchaseRequest, Right, RightMonth, Run, Term
from market import clock, network_drafts
from market.calendar import add_months
from market.models import Agent, Area, AuditEvent, NetworkVersion, Role, User
from market.wording import message

YEARS, REQUESTS, NODES, AGENTS = 10, 50_000, 2_000, 200
STATUSES = {"accepted": 90, "rejected": 6, "late": 1, "withdrawn": 3}
SHARE_THAT_WINS, SHARE_ANNULLED = 0.4, 0.02


class TenYears:
    """120 monthly and 20 annual auctions that end this month."""

    def __init__(self) -> None:
        self.chance, self.areas = random.Random(3313), list(Area.objects.all())
        self.analyst, self.regulator = (
            User.objects.create(email=f"{role}@example.org", name=role, role=role)
            for role in (Role.ANALYST, Role.REGULATOR)
        )
        self.agents = Agent.objects.bulk_create(
            Agent(code=f"{n % 6 + 1}C{n:03}", name=f"Agent {n}", area=self.areas[n % 6], kind="trader")
            for n in range(AGENTS)
        )
        months = [add_months(clock.today(), -back) for back in reversed(range(12 * YEARS))]
        self.data = CallData.objects.create(network=self.network(months[0]), content={})
        calendar = [(Term.MONTHLY, month) for month in months]
        calendar += [(Term.ANNUAL, month) for month in months if month.month in (1, 7)]
        for position, (term, month) in enumerate(calendar):
            self.fill(self.auction(term, month), range(position, REQUESTS, len(calendar)))

    def network(self, since: date) -> NetworkVersion:
        tables = {
            "areas": ["area", *(area.code for area in self.areas)],
            "nodes": ["node,name,area"]
            + [f"N{n},Node {n},{self.areas[6 * n // NODES].code}" for n in range(NODES)],
            "lines": ["line,from_node,to_node,r_pu,x_pu,limit_mw"]
            + [f"L{n},N{n},N{n + 1},0.002,0.02,400" for n in range(NODES - 1)],
        }
        files = [(f"{name}.csv", "\n".join(rows).encode()) for name, rows in tables.items()]
        draft = network_drafts.upload(actor=self.analyst, name="Invented", files=files)
        return network_drafts.accept(actor=self.analyst, draft=draft, in_force_from=since)

    def auction(self, term: Term, month: date) -> Auction:
        auction = Auction.objects.create(code=auction_code(term, month), term=term, first_month=month)
        day, paper = month - timedelta(days=20), self.data.network.content
        at = auction.lists_published_at = auction.awarded_at = clock.at(day, 10)
        auction.closes_on = day
        auction.call = Call.objects.create(
            auction=auction,
            number=0,
            data=self.data,
            published_at=at,
            published_by=self.analyst,
            document=paper,
        )
        auction.published_run = Run.objects.create(
            auction=auction,
            number=1,
            call=auction.call,
            snapshot=paper,
            started_at=at,
            started_by=self.analyst,
        )
        auction.save()
        step = {"step": "call", "label": "Call", "numeral": "3.2.6", "outcome": "met", "days_late": 0}
        Deadline.objects.bulk_create(
            Deadline(auction=auction, position=n, due_on=day, done_at=at, **step) for n in range(9)
        )
        return auction

    def fill(self, auction: Auction, serials: range) -> None:
        chance, at = self.chance, auction.awarded_at
        requests = PurchaseRequest.objects.bulk_create(
            self.request(auction, n + 1) for n in range(len(serials))
        )
        winners = [one for one in requests if one.status == "accepted" and chance.random() < SHARE_THAT_WINS]
        copied = ("code", "auction", "agent", "kind", "injection_node", "withdrawal_node")
        rights = [Right(request=one, **{name: getattr(one, name) for name in copied}) for one in winners]
        for right in rights:
            if chance.random() < SHARE_ANNULLED:
                right.annulled_at, right.annulment_reason = at, Right.AnnulmentReason.UNPAID
        RightMonth.objects.bulk_create(
            RightMonth(
                right=right, month=month, mw=right.request.mw, loss_mw=0, payment_usd=chance.randint(0, 9_000)
            )
            for right in Right.objects.bulk_create(rights)
            for month in auction.months
        )
        AuditEvent.objects.bulk_create(
            AuditEvent(
                number=1_000 + 2 * serial + position,
                at=at,
                actor=self.analyst,
                action=action,
                subject_type="auctions.purchaserequest",
                subject_id=str(one.pk),
                scope=auction.code,
                summary=message("Accepted request %(request)s.", request=one).to_json(),
            )
            for serial, one in zip(serials, requests, strict=True)
            for position, action in enumerate(("request.filing", "request.accepted"))
        )

    def request(self, auction: Auction, number: int) -> PurchaseRequest:
        chance = self.chance
        [status], ends = (
            chance.choices(list(STATUSES), list(STATUSES.values())),
            chance.sample(range(NODES), 2),
        )
        return PurchaseRequest(
            code=f"{auction}-{number:04}",
            auction=auction,
            agent=chance.choice(self.agents),
            status=status,
            filed_at=auction.awarded_at,
            kind="DF" if auction.term == Term.ANNUAL else chance.choice(("DF", "DFPP")),
            injection_node=f"N{ends[0]}",
            withdrawal_node=f"N{ends[1]}",
            mw=Decimal(chance.randint(1_000, 50_000)) / 1_000,
            amount_usd=Decimal(chance.randint(0, 10**7)) / 100 * len(auction.months),
            rejection_numeral="3.2.7" if status == "rejected" else "",
            rejection_reason="Invented" if status == "rejected" else "",
        )
