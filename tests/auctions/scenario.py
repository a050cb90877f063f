"""A small market, and each step of an auction in it as one call.

The network is that of `tests.market.grids`. Guatemala may export 100 MW southwards. Prices never move, so
their projection is the price itself: 80 at nodes 1 and 2, 81 at node 3 and 82.50 at node 4.
"""

from datetime import date
from decimal import Decimal
from itertools import count

from django.core.files.uploadedfile import SimpleUploadedFile

from auctions import (
    awards,
    call_drafts,
    calls,
    challenges,
    corrections,
    filing,
    firm_energy,
    guarantees,
    runs,
    verification,
)
from auctions.call_terms import Rules
from auctions.models import Challenge, Review
from market import capacities, clock, jobs, prices
from market.calendar import Calendar, add_months
from market.models import Area, Role
from tests.market.grids import make_network
from tests.people import make_agent, make_user

PRICES = {"1": "80", "2": "80", "3": "81", "4": "82.50"}
LOSSLESS = Rules(max_loss_percent=0)
FEBRUARY = date(2027, 2, 1)


def scan(name="scan.pdf"):
    return SimpleUploadedFile(name, b"%PDF-1.4 invented")


class Market:
    """Starts on 1 December 2026. M2702 then closes on Tuesday 5 January, since 1 January is a holiday."""

    def __init__(self, traveller):
        self.traveller, self.serial = traveller, count(1)
        self.go(date(2026, 12, 1))
        self.analyst, self.regulator = make_user(Role.ANALYST), make_user(Role.REGULATOR)
        self.approver = make_user(Role.APPROVER, is_administrator=True)
        self.trader = make_user(Role.TRADER, agent=make_agent("1CUNO"))
        self.rival = make_user(Role.TRADER, agent=make_agent("1CDOS"))
        self.buyer = make_agent("2DTRES")
        self.authorities = {code: make_user(Role.AUTHORITY, area_id=code) for code in ("GUA", "ELS")}
        make_network(self.analyst, reference_node="1")
        months = [add_months(date(2026, 12, 1), -back) for back in range(1, 40)]
        means = [
            prices.MonthlyMean(node, month, Decimal(price))
            for node, price in PRICES.items()
            for month in months
        ]
        prices.store_means(actor=None, means=means)
        self.export_limit = None
        self.limit_exports(100)

    def go(self, day, hour=10, minute=0, second=0, microsecond=0):
        self.traveller.move_to(
            clock.at(day, hour, minute).replace(second=second, microsecond=microsecond).timestamp()
        )

    def go_past(self, day):
        self.go(Calendar.load().add(day, 1))

    def limit_exports(self, mw):
        scenarios = dict.fromkeys(("maximum_mw", "medium_mw", "minimum_mw"), Decimal(mw))
        self.export_limit = capacities.save_capacity(
            actor=self.analyst,
            area=Area.objects.get(pk="GUA"),
            kind="export",
            direction="north_south",
            capacity=self.export_limit,
            **scenarios,
        )

    def draft(self, first_month=FEBRUARY, term="monthly", rules=LOSSLESS, **choices):
        choices = call_drafts.Choices(rules, **choices)
        return call_drafts.create_auction(
            actor=self.analyst, term=term, first_month=first_month, choices=choices
        )

    def call(self, *args, **kwargs):
        return calls.publish_call(actor=self.approver, draft=self.draft(*args, **kwargs).draft).auction

    def amend(self, auction, rules=LOSSLESS, reason="Nuevo estudio", **options):
        choices = call_drafts.Choices(rules)
        draft = call_drafts.prepare_amendment(
            actor=self.analyst, auction=auction, choices=choices, reason=reason, **options
        )
        call = calls.publish_call(actor=self.approver, draft=draft)
        auction.refresh_from_db()
        return call

    def guarantee(self, auction, value, by=None, replaces=None, **fields):
        defaults = {"kind": "cash", "issuer": "Banco", "reference": f"D-{next(self.serial)}", "proof": scan()}
        instrument = guarantees.Instrument(value_usd=Decimal(value), **defaults | fields)
        return guarantees.lodge(
            actor=by or self.trader, auction=auction, instrument=instrument, replaces=replaces
        )

    def certificate(self, side, by=None, path=("1", "3"), confirmed=True, **fields):
        by = by or self.trader
        defaults = {
            "holder": by.agent if side == "sell" else self.buyer,
            "reference": f"C-{next(self.serial)}",
            "issued_on": date(2026, 11, 2),
            "issued_in": "Ciudad",
            "valid_from": date(2027, 1, 1),
            "valid_to": date(2028, 12, 31),
            "max_mwh": Decimal(500),
            "scan": scan(),
        }
        content = firm_energy.CertificateContent(
            side=side, injection_node=path[0], withdrawal_node=path[1], **defaults | fields
        )
        certificate = firm_energy.register(actor=by, content=content)
        if confirmed:
            firm_energy.review(
                actor=self.authorities[certificate.area_id], certificate=certificate, is_valid=True
            )
            certificate.refresh_from_db()
        return certificate

    def offer(self, auction, mw=60, amount=120_000, by=None, kind="DF", path=("1", "3"), **fields):
        """A complete offer. What `fields` leaves out is lodged and confirmed for it."""
        if "guarantee" not in fields:
            fields["guarantee"] = self.guarantee(auction, amount, by)
        for name, side in (("seller_certificate", "sell"), ("buyer_certificate", "buy")):
            if kind == "DF" and name not in fields:
                fields[name] = self.certificate(side, by, path)
        return filing.Offer(kind, *path, Decimal(mw), Decimal(amount), **fields)

    def send(self, auction, offer, by=None, key=None):
        key = key or f"key-{next(self.serial)}"
        return filing.file_request(actor=by or self.trader, auction=auction, offer=offer, key=key)

    def file(self, auction, *args, by=None, **kwargs):
        return self.send(auction, self.offer(auction, *args, by=by, **kwargs), by).request

    def verify(self, auction):
        if auction.is_open:
            self.go_past(auction.closes_on)
        guarantees.review(
            actor=self.analyst, guarantees=auction.guarantees.filter(review=Review.PENDING), is_valid=True
        )
        verification.accept_all_that_pass(actor=self.analyst, auction=auction)

    def list(self, auction):
        self.verify(auction)
        verification.publish_lists(actor=self.approver, auction=auction)
        auction.refresh_from_db()

    def clear(self, auction, by=None):
        run = runs.start_run(actor=by or self.analyst, auction=auction)
        jobs.run(run.job_id)
        run.refresh_from_db()
        return run

    def publish(self, auction):
        if not auction.lists_published_at:
            self.list(auction)
        runs.publish_run(actor=self.approver, run=self.clear(auction))
        auction.refresh_from_db()
        return auction.published_run

    def challenge(self, auction, purchase=None, by=None, statement="Hay un error", **fields):
        ground = Challenge.Ground.REQUEST_DATA if purchase else Challenge.Ground.CALL_DATA
        return challenges.file_challenge(
            actor=by or self.trader,
            auction=auction,
            ground=ground,
            purchase=purchase,
            statement=statement,
            **fields,
        )

    def rule(self, challenge, is_upheld):
        challenges.rule(actor=self.approver, challenge=challenge, is_upheld=is_upheld, reasons="Visto")

    def correct(self, challenge, **changes):
        as_filed = {
            name: getattr(challenge.request, name)
            for name in ("kind", "injection_node", "withdrawal_node", "mw", "amount_usd")
        }
        return corrections.correct_request(
            actor=self.analyst, challenge=challenge, note="Error de carga", **as_filed | changes
        )

    def award(self, auction):
        run = auction.published_run or self.publish(auction)
        if run.takes_challenges:
            self.go_past(run.challenges_close_on)
        awards.award(actor=self.approver, auction=auction)
        auction.refresh_from_db()
