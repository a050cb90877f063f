from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from market import hourly_prices, jobs
from market.errors import RuleError
from market.models import MonthlyPrice, PriceDay
from market.wording import translated
from settlement.models import Predispatch
from settlement.operation import exports, imports, predispatch
from tables import Problem
from tests.auctions.scenario import FEBRUARY
from tests.settlement.operation.scenario import FLOWS, PRICES, TENTH, files
from tests.tables.eor_zip import eor_zip


def problems(upload):
    return [str(Problem.from_json(problem)) for problem in upload.problems]


def notices(upload):
    return [translated(notice) for notice in upload.notices]


def test_a_redispatch_supersedes_its_hours_keeps_the_old_version_and_feeds_the_history(imported):
    again = imported.import_month()
    assert (again.job.status, again.days.count()) == ("done", 0)

    dearer = {"prices": ("1,50", "3,396", "4,63"), "flows": FLOWS}
    unmarked = imported.send(files([TENTH], (18, 19), **dearer))
    assert "10/02/2027: periods 18–19 are held with other figures" in problems(unmarked)[0]

    second = imported.redispatch((18, 19), **dearer).days.get()
    assert (second.version, second.changed_periods, second.is_complete) == (2, [18, 19], True)
    now = hourly_prices.between(first=TENTH, last=TENTH)[TENTH]
    assert [now.price("3", period) for period in (17, 18, 19, 20)] == [60, 396, 396, 60]
    assert hourly_prices.read(Predispatch.objects.get(day=TENTH, version=1).prices).price("3", 18) == 60
    mean = MonthlyPrice.objects.get(node="3", month=FEBRUARY)
    assert (mean.price, mean.hours) == (61, 672)

    downloaded = imported.send([("day.zip", exports.predispatch_zip(second))])
    assert (downloaded.job.status, downloaded.days.count()) == ("done", 0)


def test_the_eors_zip_leaves_the_day_incomplete_until_flows_come(operation):
    operation.register()
    prices = [[period, 1, 50] for period in range(24)]
    blank = operation.send([eor_zip("20270210", [(prices, [[0, "CF1", "CF", 20, ""]])])])
    assert "sheet TCP, row 9, column Código Contrato: A firm contract needs its" in problems(blank)[0]
    first = operation.send(
        [eor_zip("20270210", [(prices, [[0, "CF1", "CF", 20, 20], [0, "X", "CF", 1, 9]])])]
    )
    assert notices(first) == [
        "10/02/2027: periods 0–23 have no flows yet.",
        "10/02/2027: contracts X are not registered as firm, and are not counted.",
    ]
    assert not first.days.get().is_complete
    assert operation.send(files([TENTH], flows=FLOWS)).days.get().is_complete
    assert PriceDay.objects.count() == 1

    repriced = operation.redispatch(prices=("3,70",))
    assert notices(repriced)[:2] == [
        "10/02/2027: periods 18 have no flows yet.",
        "10/02/2027: the redispatch leaves out 1, which the last version had.",
    ]
    assert predispatch.tables_of(repriced.days.get()).contracts.keys == ("CF1", "X")


def test_one_bad_row_saves_nothing_and_each_is_named(operation):
    operation.register()
    faulty = ("CF1,20,19,19", "CF2,5,5,5")
    upload = operation.send(
        [
            *files(prices=PRICES),
            *files([TENTH], (0,), flows=("L9,1,0,0,0",), contracts=faulty),
            ("more.csv", files([TENTH], (1,), contracts=("CF1,20,20,25",))[0][1]),
            ("most.csv", files([TENTH], (2,), contracts=("CF1,50.001,50.001,50.001",))[0][1]),
        ]
    )
    assert problems(upload) == [
        "contracts.csv, row 2, column contract: The required energy, 19 MWh, "
        "must equal the declared one, 20.",
        "contracts.csv, row 3, column contract: No firm contract CF2 is registered for 10/02/2027. "
        "Register it first.",
        "flows.csv, row 2, column line: Line L9 is not in the network in force on 10/02/2027.",
        "more.csv, row 2, column contract: The flexibility offer, 25 MWh, "
        "must equal the required energy, 20.",
        "most.csv, row 2, column contract: The declared energy, 50.001 MWh, "
        "exceeds the 50.000 MW of its DF (1.2).",
    ]
    assert upload.job.status == "failed"
    assert not Predispatch.objects.exists() and not PriceDay.objects.exists()
    assert not MonthlyPrice.objects.filter(month=FEBRUARY).exists()


def test_days_that_cannot_be_right_are_refused(imported):
    assert (
        "lines L2 have flows in some periods, but lack some of 18"
        in problems(imported.redispatch(flows=FLOWS[:1]))[0]
    )
    assert problems(imported.send(files([date(2027, 3, 2)], prices=PRICES))) == []
    assert "one day ahead" in problems(imported.send(files([date(2027, 3, 3)], prices=PRICES)))[0]
    assert "no network is in force" in problems(imported.send(files([date(2019, 1, 1)], flows=FLOWS)))[0]
    with pytest.raises(RuleError, match="from 1 to 100 files"):
        imported.send([("a.csv", b"")] * 101)


def test_a_mistyped_year_is_refused_and_leaves_the_list_of_months_whole(operation, client):
    upload = operation.send(files([date(1997, 2, 10)], prices=PRICES))
    assert problems(upload) == ["10/02/1997: days before 2000 are not taken. Check the date."]
    client.force_login(operation.market.analyst)
    assert client.get(reverse("settlement:operating_months")).status_code == 200


def test_a_line_or_a_contract_that_is_left_out_is_told_of(operation):
    eve, morrow = date(2027, 2, 9), date(2027, 2, 11)
    operation.register(first_day=TENTH, last_day=TENTH)
    assert notices(operation.send(files([eve], prices=PRICES, flows=FLOWS))) == []
    upload = operation.send(
        files([TENTH, morrow], prices=PRICES, flows=FLOWS[:1])
        + files([TENTH], range(20), contracts=("CF1,5,5,5",))
    )
    assert notices(upload) == [
        "10/02/2027: contracts CF1 give no energy in some of periods 20–23. There, each one's DF earns or "
        "pays rent on all its MW.",
        "10/02/2027: lines L2 had flows the day before and have none, so they earn nothing.",
    ]


def test_of_two_imports_of_one_day_at_once_the_second_is_told(operation):
    slow = imports.start_import(actor=operation.market.analyst, files=files([TENTH], prices=("1,5",)))
    save = imports.read_files(slow.pk, lambda *_: None)
    operation.send(files([TENTH], prices=PRICES))
    with pytest.raises(jobs.JobError, match="Another import changed these days"):
        save()
    assert hourly_prices.between(first=TENTH, last=TENTH)[TENTH].price("1", 0) == Decimal(50)
