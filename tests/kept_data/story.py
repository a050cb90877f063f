"""What a data set holds: a few months of a small market, played through the real rules."""

from datetime import date, timedelta
from decimal import Decimal

from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret

from auctions import filing, receipts, tightenings, verification, what_ifs
from auctions.limits import LimitChange
from auctions.register import punctuality
from deviations import meters, statements
from deviations.criteria import records
from deviations.rules_2002 import statements as week_statements
from deviations.rules_2002 import weeks
from market import calendar_keys, clock, jobs, maintenance
from market.calendar import load_official_holidays
from market.models import Role
from settlement import parameters
from settlement.models import Debt
from tests.api.callers import Caller, offer
from tests.auctions.register import history
from tests.auctions.scenario import scan
from tests.deviations.rules_2002.scenario import calculated
from tests.deviations.scenario import DAY, Borders
from tests.people import make_user
from tests.settlement.operation.scenario import FLOWS, Operation
from tests.settlement.scenario import JULY, Office


def play(market):
    load_official_holidays([2028])
    history.load(market)
    _deviations(market)
    _rules_of_2002(market)
    _maintenance(market)
    operation = Operation(market)
    operation.tie_owners()
    operation.import_month()
    operation.register()
    operation.redispatch(prices=("1,50", "3,70", "4,73"), flows=FLOWS)
    operation.settle()
    _money(market, _annual_auction(market))
    _open_auction(market)
    market.draft(date(2027, 10, 1))
    RecoveryCodes.activate(TOTP.activate(market.regulator, generate_totp_secret()).instance.user)
    calendar_keys.issue(actor=market.trader)
    punctuality.record()


def _deviations(market):
    borders = Borders(market)
    borders.fill(DAY)
    statements.file_of(reader=market.analyst, statement=borders.publish(), area=None, extension="pdf")
    meter = borders.meters[borders.north, "main"]
    meters.record_review(actor=market.analyst, meter=meter, reviewed_on=clock.today(), auditor="Auditoría")
    borders.upload("readings", f"date,period,line,main_mwh\n{DAY},7,1-3-1,34", reason="Lectura corregida")
    borders.publish(reason="Corrección")
    disturbance = borders.notice(attachments=[scan()])
    borders.final_report(disturbance)
    borders.classify(disturbance)


def _rules_of_2002(market):
    week = weeks.share(actor=market.analyst, week=calculated(market.analyst))
    week_statements.file_of(reader=market.analyst, week=week, area=None, extension="pdf")
    frequency = f"date,area,time,hz\n{DAY},ELS,14:00,60\n{DAY},ELS,14:10,59.5"
    records.upload(actor=market.analyst, kind="frequency", file=("frecuencia.csv", frequency.encode()))


def _maintenance(market):
    start = clock.at(date(2027, 3, 3), 6)
    work = maintenance.Work(
        place="Moyuta",
        starts_at=start,
        ends_at=start + timedelta(days=1),
        restoration_hours=Decimal(2),
        description="Cambio de aisladores",
        applicant="Jefatura",
        company="Transmisora",
    )
    maintenance.file(actor=make_user(Role.OPERATOR, area_id="GUA"), line="1-2-1", work=work)


def _annual_auction(market):
    auction = market.call(JULY, "annual")
    corrected = market.file(auction, 30, 720_000)
    market.file(auction, 30, 540_000, by=market.rival)
    rejected, withdrawn = market.file(auction, 5, 90_000), market.file(auction, 4, 90_000)
    filing.withdraw_request(actor=market.trader, purchase=withdrawn, key="withdrawal")
    receipts.document_of(corrected.receipts.get())
    market.verify(auction)
    verification.reject(actor=market.analyst, purchase=rejected, numeral="3.2.8", reason="Ilegible")
    market.list(auction)
    market.clear(auction)
    change = LimitChange("line", "L2", "forward", 95)
    tightenings.tighten(actor=market.analyst, auction=auction, change=change, reason="Margen")
    market.publish(auction)
    challenge = market.challenge(auction, corrected)
    market.rule(challenge, True)
    market.correct(challenge, mw=Decimal(35))
    trial = what_ifs.try_bid(
        actor=market.trader,
        run=market.publish(auction),
        kind="DF",
        injection_node="1",
        withdrawal_node="3",
        mw=Decimal(10),
        amount_usd=Decimal(300_000),
    )
    jobs.run(trial.job_id)
    market.award(auction)
    return auction


def _money(market, auction):
    office = Office(market)
    parameters.enter_instructions(actor=market.analyst, bank="Banco", account="12-3", beneficiary="EOR")
    office.rate("late_interest", "9.5")
    office.next_day()
    office.next_day()
    paid, unpaid = Debt.objects.filter(right__auction=auction).order_by("right__code")
    office.pay(paid, round(paid.invoice.amount_usd / 12, 2))
    office.secure(paid, paid.invoice.amount_usd)
    office.go(date(2027, 6, 21))
    office.default(unpaid)
    office.settle()
    office.work(date(2027, 7, 2))


def _open_auction(market):
    auction = market.call(date(2027, 9, 1))
    body = offer(withdrawal_node="3", amount_usd="50000", guarantee=market.guarantee(auction, 50_000).code)
    assert Caller(market.trader).post("file_request", auction.code, body=body).status_code == 201
