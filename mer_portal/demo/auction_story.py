"""One demo auction, from its call to its final award, each act on its proper day."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from importlib import import_module

from django.utils import translation

from auctions import (
    awards,
    call_drafts,
    calls,
    challenges,
    corrections,
    cuts,
    filing,
    firm_energy,
    guarantees,
    requirements,
    runs,
    verification,
)
from auctions.call_terms import Rules
from auctions.models import (
    Auction,
    Challenge,
    FirmEnergyCertificate,
    Guarantee,
    PurchaseRequest,
    Review,
    Term,
)
from auctions.parties import acting_agent
from market import jobs, maintenance_outages
from market.calendar import Calendar, add_months, month_key
from market.wording import translated
from mer_portal.demo import market_data, papers
from mer_portal.demo.cast import TRADERS, Cast
from mer_portal.demo.script import Script
from solver import Case
from solver.case import Bid, Outage

Side = FirmEnergyCertificate.Side
SPARE_GUARANTEE_USD = Decimal(50_000)


@dataclass
class AuctionStory:
    script: Script
    cast: Cast
    case: Case
    term: Term
    first_month: date
    bids: Sequence[Bid]
    is_challenged: bool = False
    is_left_open: bool = False
    auction: Auction = field(init=False)

    def plan(self, calendar: Calendar) -> None:
        def on(months_before: int, business_day: int) -> date:
            return calendar.business_day(add_months(self.first_month, -months_before), business_day)

        # In a month with both, the annual auction is an hour ahead of the monthly one at each step.
        hour = 9 if self.term == Term.ANNUAL else 10
        self.script.at(on(2, 1), hour, self.call)
        self.script.at(on(2, 2), hour, self.file)
        if self.is_left_open:
            return
        self.script.at(on(1, 3), hour, self.verify)
        self.script.at(on(1, 5), hour, self.publish_lists)
        self.script.at(on(1, 5), hour + 2, self.clear)
        if self.is_challenged:
            self.script.at(on(1, 6), hour, self.challenge)
            self.script.at(on(1, 7), hour, self.uphold_and_correct)
            self.script.at(on(1, 7), hour + 2, self.clear)
        self.script.at(on(1, 9 if self.is_challenged else 7), hour + 4, self.award)

    def call(self) -> None:
        if self.term == Term.MONTHLY:
            market_data.raise_exports(self.cast, self.first_month)
        months = Auction(term=self.term, first_month=self.first_month).months
        choices = call_drafts.Choices(
            rules=Rules(self.case.settings.max_loss_percent, self.case.settings.loss_segment_mw),
            outages=[
                Outage(work.line, month_key(work.month))
                for work in maintenance_outages.approved_outages(months=months)
            ],
            indicative_prices={
                node.node: {
                    month_key(month): market_data.invented_price(self.case, node, month) for month in months
                }
                for node in self.case.nodes
            },
        )
        auction = call_drafts.create_auction(
            actor=self.cast.analyst, term=self.term, first_month=self.first_month, choices=choices
        )
        self.auction = calls.publish_call(actor=self.cast.approver, draft=auction.draft).auction

    def file(self) -> None:
        for code in sorted({bid.agent for bid in self.bids}):
            trader, own = self.cast.traders[code], [bid for bid in self.bids if bid.agent == code]
            percent = guarantees.percent_needed(
                agent=acting_agent(trader), term=self.term, on=self.first_month
            )
            needed = guarantees.amount_needed(sum((bid.amount_usd for bid in own), Decimal(0)), percent)
            spare = SPARE_GUARANTEE_USD if self.is_left_open else 0
            guarantee = self.lodge(code, round(needed, -3) + 2000 + spare)
            offers = [self.offer(bid, guarantee) for bid in own]
            filing.file_requests(
                actor=trader, auction=self.auction, offers=offers, key=f"demo-{self.auction}"
            )
        self.answer_for_the_authorities()

    def lodge(self, agent: str, value_usd: Decimal) -> Guarantee:
        """In the annual auction, the demo's two traders deposit cash, which earns a yield."""
        trader, reference = self.cast.traders[agent], f"DEMO-DEP-{self.auction}-{agent}"
        if self.term == Term.MONTHLY or agent not in TRADERS:
            return papers.lodge_guarantee(trader, self.auction, value_usd)
        proof = papers.invented_scan("deposito.pdf", f"Depósito en efectivo {reference}")
        deposit = guarantees.Instrument(Guarantee.Kind.CASH, "Banco ficticio", reference, value_usd, proof)
        return guarantees.lodge(actor=trader, auction=self.auction, instrument=deposit)

    def offer(self, bid: Bid, guarantee: Guarantee) -> filing.Offer:
        offer = filing.Offer(
            bid.kind, bid.injection_node, bid.withdrawal_node, bid.mw, bid.amount_usd, guarantee
        )
        if bid.kind != "DF":
            return offer
        trader, area_of = self.cast.traders[bid.agent], {node.node: node.area for node in self.case.nodes}
        seller, buyer = (
            papers.register_certificate(
                trader,
                replace(bid, bid=f"{self.auction}-{bid.bid}"),
                holder=holder,
                side=side,
                valid_to=self.auction.last_day,
            )
            for holder, side in (
                (guarantee.agent, Side.SELL),
                (self.cast.distributors[area_of[bid.withdrawal_node]], Side.BUY),
            )
        )
        return replace(offer, seller_certificate=seller, buyer_certificate=buyer)

    def answer_for_the_authorities(self) -> None:
        """One certificate is denied. In the open auction, one is left for the visitor to confirm."""
        pending = list(
            FirmEnergyCertificate.objects.filter(
                review=Review.PENDING, valid_to=self.auction.last_day
            ).order_by("pk")
        )
        for certificate in pending[self.is_left_open :]:
            is_valid = certificate != pending[-1]
            note = "" if is_valid else "La autoridad no emitió este certificado."
            firm_energy.review(
                actor=self.cast.authorities[certificate.area_id],
                certificate=certificate,
                is_valid=is_valid,
                note=note,
            )

    @translation.override("es")
    def verify(self) -> None:
        analyst = self.cast.analyst
        guarantees.review(actor=analyst, guarantees=self.auction.guarantees.all(), is_valid=True)
        verification.accept_all_that_pass(actor=analyst, auction=self.auction)
        for checklist in verification.checklists(self.auction):
            for failure in requirements.failures(checklist.checks)[:1]:
                verification.reject(
                    actor=analyst,
                    purchase=checklist.purchase,
                    numeral=failure.numeral,
                    reason=translated(failure.text),
                )

    def publish_lists(self) -> None:
        verification.publish_lists(actor=self.cast.approver, auction=self.auction)

    def clear(self) -> None:
        # Loaded first: a job that outlasts a heartbeat would find SQLite locked by the seed's transaction.
        import_module("solver.ac.load_flow")
        run = runs.start_run(actor=self.cast.analyst, auction=self.auction)
        jobs.run(run.job_id or 0)
        run.refresh_from_db()
        if suggested := cuts.suggested(run):
            reason = "El flujo de carga de corriente alterna supera un límite."
            cut = cuts.cut_awards(actor=self.cast.analyst, run=run, cuts=suggested, reason=reason)
            jobs.run(cut.job_id or 0)
            cut.refresh_from_db()
            run = cut if cut.is_proven else run
        # The waiver is recorded only if violations remain.
        waiver = "Datos de demostración: se publica sin reducir los límites."
        runs.publish_run(actor=self.cast.approver, run=run, waiver=waiver)

    def challenge(self) -> None:
        rejected = self.auction.requests.get(status=PurchaseRequest.Status.REJECTED)
        challenges.file_challenge(
            actor=self.cast.traders[rejected.agent.code],
            auction=self.auction,
            ground=Challenge.Ground.REQUEST_DATA,
            purchase=rejected,
            statement="La solicitud no se cargó porque la autoridad respondió por otro certificado. El "
            "nuestro es válido.",
        )

    def uphold_and_correct(self) -> None:
        challenge = Challenge.objects.get(run__auction=self.auction)
        purchase = self.auction.requests.get(status=PurchaseRequest.Status.REJECTED)
        denied = FirmEnergyCertificate.objects.get(pk=purchase.buyer_certificate_id or 0)
        firm_energy.review(
            actor=self.cast.authorities[denied.area_id],
            certificate=denied,
            is_valid=True,
            note="Se rectifica la respuesta anterior.",
        )
        challenges.rule(
            actor=self.cast.approver,
            challenge=challenge,
            is_upheld=True,
            reasons="La autoridad rectificó: el certificado es válido.",
        )
        as_filed = {
            name: getattr(purchase, name)
            for name in ("kind", "injection_node", "withdrawal_node", "mw", "amount_usd")
        }
        corrections.correct_request(
            actor=self.cast.analyst,
            challenge=challenge,
            note="La solicitud se rechazó por error y no se cargó.",
            **as_filed,
        )

    def award(self) -> None:
        awards.award(actor=self.cast.approver, auction=self.auction)
        self.auction.refresh_from_db()
