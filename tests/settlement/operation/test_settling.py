from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Right
from market import capacities, clock, jobs
from market.errors import RuleError
from market.models import Area
from market.wording import translated
from settlement import ledger
from settlement.models import Account, Entry, OperatingStatement
from settlement.operation import breakdown, owners, settling
from settlement.operation.predispatch import days_of
from tests.auctions.scenario import FEBRUARY
from tests.settlement.operation.scenario import DAYS, FLOWS, PRICES, TENTH, files, finished

HOURS = 672


def credited(account):
    return {
        code: -amount for code, amount in ledger.balances(account, by="agent__code", month=FEBRUARY).items()
    }


def obstacles(run):
    return [translated(obstacle) for obstacle in run.obstacles]


def test_the_worked_example_in_every_hour_reaches_the_ledger_once(imported):
    with pytest.raises(PermissionDenied):
        settling.start_run(actor=imported.market.analyst, month=FEBRUARY)
    statement = imported.settle()
    assert (statement.cvt_usd, statement.rent_usd) == (HOURS * Decimal("948.50"), HOURS * 500)
    assert credited(Account.RENT) == {"1CUNO": HOURS * 500}
    assert credited(Account.NET_CVT) == {"1TNORTE": HOURS * 390, "2TSUR": HOURS * Decimal("58.50")}
    assert credited(Account.IVDT_OWED) == {"1TNORTE": 100_000}
    assert ledger.balance(Account.IVDT, month=FEBRUARY) == 0

    first = statement.incomes.get(line="L1")
    assert sum(day["ivdt_usd"] for day in breakdown.income_by_day(first)) == 100_000
    hour = next(breakdown.income_by_hour(first, statement.days.first()))
    assert [hour[name] for name in ("flow_mw", "loss_mw", "cvt_usd", "net_cvt_usd")] == [100, 2, 890, 390]
    assert hour["ivdt_usd"] == Decimal("148.81")
    assert imported.transmitter.notifications.count() == 1

    with pytest.raises(RuleError, match="nothing has changed"):
        imported.run()
    settling.work_out(statement.run_id, lambda *_: None)()
    assert OperatingStatement.objects.count() == Entry.objects.filter(kind=Entry.Kind.OPERATION).count() == 1


def test_a_redispatch_and_an_annulment_each_reverse_the_entry_and_give_a_version(imported):
    first = imported.settle()
    # At 40 in node 3, the right pays 500, L1's CVT is −1,090 and L2's is 868.50.
    imported.redispatch(prices=("1,50", "3,40", "4,63"), flows=FLOWS)
    second = imported.settle()
    assert (second.version, second.rent_usd - first.rent_usd) == (2, -1000)
    assert credited(Account.RENT) == {"1CUNO": (HOURS - 2) * 500}
    assert credited(Account.NET_CVT) == {
        "1TNORTE": (HOURS - 1) * 390 - 590,
        "2TSUR": (HOURS - 1) * Decimal("58.50") + Decimal("868.50"),
    }
    assert [day["rent_usd"] for day in breakdown.rent_by_day(first.rents.get())] == [12_000] * 28

    reason = Right._meta.get_field("annulment_reason").choices[0][0]
    Right.objects.update(annulled_at=clock.now(), annulment_reason=reason)
    imported.charge(Decimal(-80_000))
    third = imported.settle()
    assert (third.rent_usd, third.ivdt_usd, credited(Account.RENT)) == (0, 20_000, {})
    assert set(credited(Account.IVDT_OWED)) == {"1TNORTE", "2TSUR"}
    assert sum(credited(Account.IVDT_OWED).values()) == 20_000
    entries = Entry.objects.filter(kind=Entry.Kind.OPERATION)
    assert [bool(entry.reverses) for entry in entries] == [False, True, False, True, False]


def test_a_df_earns_on_its_contracts_energy_after_lines_and_transfers_reduce_it(imported):
    def limit_transfer(mw, capacity=None):
        return capacities.save_capacity(
            actor=imported.market.analyst,
            area=Area.objects.get(pk="GUA"),
            kind="transfer",
            to_area=Area.objects.get(pk="ELS"),
            capacity=capacity,
            **dict.fromkeys(("maximum_mw", "medium_mw", "minimum_mw"), Decimal(mw)),
        )

    imported.register()
    transfer = limit_transfer(190)
    imported.redispatch((0,), contracts=("CF1,0,0,0",))
    imported.redispatch((1, 2), contracts=("CF1,40,40,40",))
    imported.redispatch((2,), flows=("L1,270,170,2,0", FLOWS[1]))
    limit_transfer(1, transfer)
    statement = imported.settle()
    rent = statement.rents.get()
    hours = list(breakdown.rent_by_hour(rent, statement.days.get(day=TENTH)))[:4]
    assert [hour["rent_usd"] for hour in hours] == [0, 400, Decimal("199.99"), 500]
    assert hours[2]["limit"] == {"kind": "group", "name": "GUA>ELS", "mw": 190}
    assert (rent.reduced_hours, rent.mwh) == (1, (HOURS - 3) * 50 + Decimal("59.999"))


def test_in_a_month_with_no_right_the_lines_keep_their_cvt(operation):
    march = date(2027, 3, 1)
    operation.tie_owners()
    operation.market.go(date(2027, 4, 1))
    operation.send(files(days_of(march), prices=PRICES, flows=FLOWS))
    statement = finished(settling.start_run(actor=operation.market.approver, month=march)).statement
    assert (statement.net_cvt_usd, statement.rent_usd, statement.ivdt_usd) == (744 * Decimal("948.50"), 0, 0)


def test_a_line_sold_in_mid_month_pays_each_owner_its_days(imported):
    imported.network("2TSUR", date(2027, 2, 8))
    statement = imported.settle()
    seller = statement.incomes.get(line="L1", agent=imported.north)
    buyer = statement.incomes.get(line="L1", agent=imported.south)
    assert (seller.net_cvt_usd, buyer.net_cvt_usd) == (7 * 24 * 390, 21 * 24 * 390)
    assert [day["day"] for day in breakdown.income_by_day(seller)] == DAYS[:7]
    assert not list(breakdown.income_by_hour(seller, statement.days.get(day=TENTH)))


def test_a_net_charge_is_flagged_and_the_regulator_is_told(operation, client):
    operation.tie_owners()
    operation.send(files(prices=PRICES, flows=("L1,30,0,0,0",)))
    statement = operation.settle()
    assert credited(Account.NET_CVT) == {"1TNORTE": -200 * HOURS}
    regulator = operation.market.regulator
    assert "net CVT is a charge" in translated(regulator.notifications.first().subject)
    client.force_login(regulator)
    assert "January 2023" in client.get(statement.get_absolute_url()).text
    assert "The rent exceeded the CVT in" in client.get("/operating-months/").text


def test_what_holds_a_month_up_is_named(operation):
    operation.send(files(DAYS[2:], prices=PRICES, flows=FLOWS))
    operation.send(files(DAYS[1:2], prices=PRICES))
    operation.market.go(DAYS[-1])
    with pytest.raises(RuleError) as refusal:
        operation.run()
    assert refusal.value.messages == [
        "The month is not over.",
        "These days have no predispatch: 1.",
        "These days lack prices or flows in some periods: 2.",
    ]

    operation.market.go(date(2027, 3, 1))
    operation.import_month()
    operation.redispatch((3, 4), prices=PRICES[:2], flows=FLOWS)
    operation.send(
        files(DAYS[-1:], (0,), prices=("1,0", "3,100000", "4,0"), flows=("L1,99999,0,0,0", FLOWS[1])), True
    )
    owners.tie(actor=operation.market.analyst, owner=owners.Owner("Norte"), agent=operation.north)
    assert obstacles(operation.run()) == [
        "Lines of ELS that name no owner: no transmission agent is tied to them. Tie one under Line owners.",
        "10/02/2027: prices of nodes 4 are missing in periods 3–4.",
        "28/02/2027: periods 0 come to over US$ 1,000 million each. Check the units.",
    ]
    assert not OperatingStatement.objects.exists()
    with pytest.raises(RuleError, match="not a transmission agent"):
        owners.tie(actor=operation.market.analyst, owner=owners.Owner("Norte"), agent=operation.right.agent)


def test_a_run_that_a_redispatch_overtakes_saves_nothing(imported):
    run = settling.start_run(actor=imported.market.approver, month=FEBRUARY)
    with pytest.raises(RuleError, match="being settled right now"):
        imported.run()
    save = settling.work_out(run.pk, lambda *_: None)
    imported.redispatch(prices=("1,50", "3,40", "4,63"), flows=FLOWS)
    with pytest.raises(jobs.JobError, match="changed meanwhile"):
        save()
    assert not OperatingStatement.objects.exists()
