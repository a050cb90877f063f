from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from decimal import Decimal
from io import BytesIO
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from deviations import agenda, conciliations, differences, holds, meters, revisions, statements
from deviations.models import Statement
from deviations.periods import days_from
from market import documents, hourly_prices
from market.errors import RuleError
from market.models import Area, Job, Role
from tests.deviations.scenario import DAY, NORMAL, periods, totals
from tests.market.price_tables import table_of
from tests.people import make_user

NOVEMBER = DAY.replace(day=1)
ELS_RESPONSIBLE = {"GUA": Decimal("1644.44"), "ELS": Decimal("-1359.44"), "HON": Decimal("-285.00")}


def duties(user):
    return [duty.text for duty in agenda.duties(user)]


def test_a_month_adds_up_its_periods_with_a_fault_in_two(borders):
    borders.fill(*days_from(NOVEMBER, date(2026, 11, 30)))
    borders.classify(borders.notice())
    month = borders.conciliate(month=NOVEMBER)
    assert (month.code, month.held_count, month.job.steps_done) == ("DES-2026-11", 0, 30)
    assert {area: Decimal(row["total_usd"]) for area, row in month.totals.items()} == {
        area: 718 * NORMAL[area] + 2 * ELS_RESPONSIBLE[area] for area in NORMAL
    }
    assert month.days.get(day=DAY).fault_periods == [14, 15]


def test_the_latest_classification_stands_and_responsible_outweighs_affected(borders):
    borders.fill()
    first, second = borders.notice(), borders.notice("HON")
    borders.classify(first)
    borders.classify(second, responsible=["HON"], affected=["ELS"], first_period=15)
    roles = [area["role"] for area in periods(borders.conciliate())[15]["areas"]]
    assert roles == ["affected", "responsible", "responsible"]

    borders.classify(first, responsible=[], affected=[], replaces=1)
    assert totals(periods(borders.conciliate())[14]) == NORMAL


def test_a_gap_a_duplicate_and_a_missing_price_each_hold_one_period_until_mended(borders):
    north, operator = borders.north, borders.operators["GUA"]
    borders.fill(
        without=[(north, "schedule", 1), (north, "main", 2), (north, "ex_post", 3), (north, "main", 4)]
    )
    twice = f"{DAY},4,0,1-3-1,22\n" * 2 + f"{DAY},4,30,1-3-1,22\n"
    assert borders.upload("readings", f"date,period,minute,line,main_mwh\n{twice}").duplicated == 1
    held = borders.conciliate()
    assert held.days.get().held_periods == [1, 2, 3, 4]
    assert Decimal(held.totals["GUA"]["total_usd"]) == 20 * NORMAL["GUA"]
    listed = [item for item in holds.find(reader=operator, month=NOVEMBER).holds if item.day == DAY]
    assert [(item.kind, item.place, item.periods) for item in listed] == [
        ("no_schedule", "1-3-1", [1]),
        ("no_reading", "1-3-1", [2]),
        ("no_price", "1", [3]),
        ("duplicate_reading", "1-3-1", [4]),
    ]
    assert duties(operator) == ["DES-2026-11-17 has held periods to mend"]
    assert duties(borders.operators["ELS"]) == []

    borders.set(1, actor=operator, schedule=30)
    borders.set(2, actor=operator, backup=44)
    borders.set(3, actor=operator, national=80)
    borders.upload("readings", f"date,period,minute,line,main_mwh\n{DAY},4,0,1-3-1,22")
    assert [totals(record) for record in periods(borders.conciliate())] == [NORMAL] * 24


def test_last_month_is_a_duty_again_if_its_calculation_fails(borders):
    duty = "Conciliate last month's deviations"
    started = conciliations.start_month(actor=borders.analyst, month=NOVEMBER)
    assert duty not in duties(borders.analyst)
    Job.objects.filter(pk=started.job_id).update(status=Job.Status.FAILED)
    assert duty in duties(borders.analyst)


def test_a_tie_line_out_of_service_needs_no_figures(borders):
    honduras = borders.points["3-4-1", "HON"]
    borders.fill(without=[(honduras, "schedule", period) for period in range(24)])
    held = borders.conciliate()
    with pytest.raises(RuleError, match="Every period is held"):
        borders.publish(held)
    meters.set_service(
        actor=borders.analyst, point=honduras, first_day=honduras.first_day, last_day=DAY - timedelta(days=1)
    )
    assert revisions.is_outdated(held)
    assert set(borders.conciliate().totals) == {"GUA", "ELS"}


def test_a_late_correction_issues_a_new_version_and_shows_the_difference(borders):
    borders.fill()
    first = borders.publish()
    issued = statements.file_of(reader=borders.analyst, statement=first, area=None, extension="pdf")
    with pytest.raises(RuleError, match="Nothing differs from version 1"):
        borders.publish(reason="Again")

    # Node 1 now deviates +4, so Guatemala nets to zero, and the surplus of 885 goes back 6 to 3.
    borders.set(7, main=34)
    assert "Figures have changed: calculate DES-2026-11-17 again" in duties(borders.analyst)
    draft = borders.conciliate()
    assert "DES-2026-11-17 is ready to publish" in duties(borders.approver)
    with pytest.raises(RuleError, match="Give the reason"):
        borders.publish(draft)
    second = borders.publish(draft, "=Lectura <b>local</b>")
    changes = list(differences.by_period(first.conciliation, draft, areas=NORMAL))
    assert [(row.period, row.area, row.before_usd, row.after_usd) for row in changes] == [
        (7, "GUA", NORMAL["GUA"], 0),
        (7, "ELS", NORMAL["ELS"], -10),
        (7, "HON", NORMAL["HON"], 10),
    ]
    assert statements.file_of(reader=borders.analyst, statement=first, area=None, extension="pdf") == issued

    own = {"reader": borders.operators["GUA"], "statement": second, "area": Area.objects.get(code="GUA")}
    pdf = PdfReader(BytesIO(documents.read(statements.file_of(**own, extension="pdf"))))
    text = " ".join("".join(page.extract_text() for page in pdf.pages).split())
    for expected in ("DES-2026-11-17-v2-GUA", "=Lectura <b>local</b>", "20,526.24 19,670.98 -855.26"):
        assert expected in text
    book = CalamineWorkbook.from_filelike(
        BytesIO(documents.read(statements.file_of(**own, extension="xlsx")))
    )
    assert book.get_sheet_by_name("Resumen").to_python()[-1][::4] == ["Guatemala", 19670.98]
    assert book.get_sheet_by_name("Diferencias").to_python()[-1] == [DAY, 7, "GUA", 855.26, 0, -855.26]
    assert len(book.get_sheet_by_name("Enlaces").to_python()) == 1 + 2 * 24


def test_only_a_change_that_it_rests_on_outdates_a_conciliation(borders):
    borders.fill()
    draft = borders.conciliate()
    borders.set(0, day=DAY - timedelta(weeks=1), main=1)
    assert not revisions.is_outdated(draft)
    hourly_prices.store(actor=None, days={DAY: table_of({("1", 0): Decimal(70)})})
    with pytest.raises(RuleError, match="Figures have changed"):
        borders.publish(draft)

    next_week = DAY + timedelta(weeks=1)
    borders.fill(next_week, without=[(borders.north, "main", 9)])
    estimated = borders.conciliate(next_week)
    assert totals(periods(estimated)[9]) == NORMAL
    borders.set(9, main=50)
    assert revisions.is_outdated(estimated)


def test_who_may_start_and_publish_and_when(borders):
    borders.fill()
    with pytest.raises(RuleError, match="once it has ended"):
        conciliations.start_month(actor=borders.analyst, month=date(2026, 12, 1))
    with pytest.raises(RuleError, match="another approver"):
        borders.publish(borders.conciliate(actor=borders.approver))
    pending = conciliations.start_day(actor=borders.analyst, day=DAY)
    with pytest.raises(RuleError, match="already being calculated"):
        conciliations.start_day(actor=borders.analyst, day=DAY)
    with pytest.raises(RuleError, match="has not finished"):
        borders.publish(pending)
    with pytest.raises(PermissionDenied):
        statements.publish(actor=borders.analyst, conciliation=pending)


def test_of_two_people_publishing_at_once_one_wins_and_the_other_is_told(committed_db, borders):
    borders.fill()
    draft, together = borders.conciliate(), Barrier(2)

    def publish(approver):
        together.wait()
        try:
            return str(statements.publish(actor=approver, conciliation=draft))
        except RuleError as error:
            return error.messages[0]
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        outcomes = set(pool.map(publish, [borders.approver, make_user(Role.APPROVER)]))
    winner = Statement.objects.get().published_by
    assert outcomes == {"DES-2026-11-17-v1", f"{winner} has already published version 1 of DES-2026-11-17."}
