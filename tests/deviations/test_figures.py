from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from deviations import agenda, meters
from deviations.evidence import Evidence
from deviations.models import DayFigures, MeteringPoint, Submission
from market import hourly_prices
from market.errors import RuleError
from tables import TableError
from tests.deviations.scenario import DAY
from tests.market.price_tables import table_of

READINGS = "date,period,minute,line,main_mwh,backup_mwh\n"
WEEK = timedelta(weeks=1)


def reading(borders, period, day=DAY):
    found = Evidence(first=day, last=day).reading(borders.north, day, period)
    return found and (found.mwh, found.origin)


def test_intervals_add_up_and_the_backup_stands_in_for_an_incomplete_hour(borders):
    rows = ["0,0,1-3-1,10.5,9", "0,30,1-3-1,11,9", "1,0,1-3-1,10,7", "1,30,1-3-1,,8", "2,,1-3-1,0,5"]
    receipt = borders.upload("readings", READINGS + "".join(f"{DAY},{row}\n" for row in rows))
    assert (receipt.added, receipt.incomplete) == (6, 1)
    assert [reading(borders, period) for period in range(4)] == [
        (Decimal("21.5"), "main"),
        (15, "backup"),
        (0, "main"),
        None,
    ]

    borders.upload("readings", f"{READINGS}{DAY},1,30,1-3-1,12,")
    assert reading(borders, 1) == (22, "main")


def test_the_average_takes_the_same_hour_and_weekday_of_four_weeks(borders):
    for day, mwh in (
        (DAY - WEEK, 10),
        (DAY - 2 * WEEK, 11),
        (DAY - 5 * WEEK, 900),
        (DAY - timedelta(days=1), 900),
    ):
        borders.set(5, day=day, main=mwh)
    borders.set(5, day=DAY - 4 * WEEK, backup=11)
    borders.set(6, day=DAY - WEEK, main=900)
    assert reading(borders, 5) == (Decimal("10.667"), "average")


def test_a_meter_that_fails_its_review_is_set_aside_until_it_passes(borders):
    days = [DAY + timedelta(days=offset) for offset in (-1, 0, 3)]
    for day in days:
        borders.set(0, day=day, main=10, backup=11)
    review = {"actor": borders.analyst, "meter": borders.meters[borders.north, "main"], "auditor": "Auditor"}
    meters.record_review(**review, reviewed_on=DAY + timedelta(days=1), inaccurate_from=DAY)
    assert [reading(borders, 0, day)[1] for day in days] == ["main", "backup", "backup"]
    assert "failed its review" in next(agenda.duties(borders.operators["GUA"])).text

    meters.record_review(**review, reviewed_on=days[2])
    assert [reading(borders, 0, day)[1] for day in days] == ["main", "backup", "main"]
    assert meters.review_due(review["meter"]) == date(2028, 11, 20)
    with pytest.raises(RuleError, match="from 01/10/2026"):
        meters.record_review(**review, reviewed_on=DAY, inaccurate_from=date(2026, 9, 30))


def test_a_review_is_a_duty_from_thirty_days_before_its_two_years_end(borders):
    borders.go(date(2027, 12, 1))
    assert not list(agenda.duties(borders.operators["HON"]))
    borders.go(date(2027, 12, 2))
    assert [duty.due for duty in agenda.duties(borders.operators["HON"])] == [date(2028, 1, 1)] * 2


def test_a_price_comes_from_the_upload_then_the_predispatch_then_the_operator(borders):
    hourly_prices.store(actor=None, days={DAY: table_of({("1", period): Decimal(70) for period in range(3)})})
    borders.upload(
        "prices",
        f"date,period,node,ex_post,ex_ante\n{DAY},0,1,90,80\n{DAY},1,1,,80\n{DAY},0,777,5,5",
        actor=borders.analyst,
    )
    borders.upload("prices", f"fecha;periodo;nodo;nacional\n{DAY};2;1;60\n{DAY};3;1;60")
    evidence = Evidence(first=DAY, last=DAY)
    found = [evidence.prices(borders.north, DAY, period) for period in range(5)]
    assert [(prices.first_available()[0], origin) for prices, origin in found] == [
        (90, "ex_post"),
        (80, "ex_ante"),
        (70, "predispatch"),
        (60, "national"),
        (None, None),
    ]


def test_a_correction_needs_a_reason_and_keeps_the_old_value(borders):
    sent = f"date,period,line,scheduled_mwh\n{DAY},0,1-3-1,"
    borders.upload("schedules", sent + "30")
    assert borders.upload("schedules", sent + "30.00").added == 0
    with pytest.raises(TableError, match=r"row 2, column scheduled_mwh: This changes a figure"):
        borders.upload("schedules", sent + "31")
    assert borders.upload("schedules", sent + "31", reason="Redispatch").corrected == 1
    assert [(row.version, row.hours[0][0].value) for row in DayFigures.objects.all()] == [(1, 30), (2, 31)]


def test_corrections_go_back_two_months_but_a_held_period_can_always_be_mended(borders):
    borders.fill(without=[(borders.north, "schedule", 3)])
    borders.publish()
    borders.go(date(2027, 1, 17))
    assert borders.set(0, main=45).corrected == 1
    borders.go(date(2027, 1, 18))
    for series in ("main", "backup"):
        with pytest.raises(RuleError, match="two months, to 18/11/2026"):
            borders.set(0, **{series: 46})
    assert borders.set(3, schedule=30).added == 1


def test_a_period_held_after_it_was_published_can_also_be_mended_at_any_age(borders):
    borders.fill()
    borders.publish()
    twice = f"date,period,line,scheduled_mwh\n{DAY},3,1-3-1,31\n{DAY},3,1-3-1,32"
    borders.upload("schedules", twice, reason="Redispatch")
    borders.go(date(2027, 1, 18))
    assert borders.conciliate().days.get().held_periods == [3]
    assert borders.set(3, schedule=31).added == 1
    with pytest.raises(RuleError, match="two months"):
        borders.set(4, backup=46)
    assert borders.conciliate().held_count == 0


@pytest.mark.parametrize(
    ("kind", "text", "said"),
    [
        (
            "readings",
            f"{READINGS}{DAY},0,,1-3-1,1,\n{DAY},0,,3-4-1,1,",
            "row 3, column line: .* no tie line 3-4-1 in area GUA",
        ),
        (
            "readings",
            f"{READINGS}{DAY},0,15,1-3-1,1,",
            "every 30 minutes, so no interval starts at minute 15",
        ),
        (
            "readings",
            f"{READINGS}2026-12-01,9,,1-3-1,1,\n2026-12-01,10,,1-3-1,1,",
            "^sent.csv, row 3, .* has not ended",
        ),
        ("readings", f"{READINGS}2026-07-31,0,,1-3-1,1,", "not in service on 31/07/2026"),
        ("readings", f"{READINGS}{DAY},0,,1-3-1,,", "has no figure"),
        ("schedules", "date,period,line,scheduled_mwh\n2027-11-17,0,1-3-1,1", "up to 08/12/2026"),
        ("schedules", f"date,period,line,area,scheduled_mwh\n{DAY},0,1-3-1,ELS,1", "your own area only"),
        ("prices", f"date,period,node,national\n{DAY},0,3,1", "your own area only"),
        ("prices", f"date,period,node,ex_post\n{DAY},0,1,1", "the EOR's to send"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_saved(borders, kind, text, said):
    with pytest.raises(TableError, match=said):
        borders.upload(kind, text)
    assert not Submission.objects.exists()


def test_staff_say_which_end_and_a_regulator_sends_nothing(borders, regulator):
    with pytest.raises(TableError, match="which area's end"):
        borders.upload("readings", f"{READINGS}{DAY},0,,1-3-1,1,", actor=borders.analyst)
    with pytest.raises(PermissionDenied):
        borders.set(0, actor=regulator, main=1)


def test_a_node_saved_with_a_thousands_point_is_not_passed_over(borders):
    MeteringPoint.objects.filter(node="1").update(node="1125")
    borders.upload("prices", f"fecha;periodo;nodo;nacional\n{DAY};2;1.125;60,5")
    assert DayFigures.objects.get().place == "1125"


def test_a_typed_figure_has_the_limits_of_an_uploaded_one(borders):
    for value in ("NaN", "-100000.001"):
        with pytest.raises(RuleError, match="from -100,000 to 100,000"):
            borders.set(0, main=value)
