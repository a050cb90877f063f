from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from deviations import agenda, disturbances, parties
from deviations.models import Disturbance
from market import clock
from market.errors import RuleError
from market.models import Holiday
from tables import TableError
from tests.deviations.scenario import DAY, EVENT, SECTIONS, report_tables


def due(borders):
    return [duty.due for duty in agenda.duties(borders.operators["ELS"])]


def test_the_final_report_is_due_in_twelve_business_days_and_a_provisional_one_adds_seven(borders):
    disturbance = borders.notice()
    assert (disturbance.code, due(borders)) == ("PER-2026-001", [date(2026, 12, 3)])
    Holiday.objects.create(date=date(2026, 11, 20), name="Test")
    assert due(borders) == [date(2026, 12, 4)]

    borders.final_report(disturbance, is_provisional=True)
    assert due(borders) == [date(2026, 12, 10)]
    with pytest.raises(RuleError, match="must be definitive"):
        borders.final_report(disturbance, is_provisional=True)
    borders.go(date(2026, 12, 11))
    late = borders.final_report(disturbance)
    assert (late.due_on, late.tables["events"][0]["time"], due(borders)) == (
        date(2026, 12, 10),
        "14:07:12.110",
        [],
    )
    with pytest.raises(RuleError, match="already been filed"):
        borders.final_report(disturbance)


def test_a_notice_has_every_point_is_in_the_past_and_is_filed_once(borders):
    with pytest.raises(RuleError, match="measures"):
        borders.notice(sections={**SECTIONS, "measures": " "})
    with pytest.raises(RuleError, match="has not come yet"):
        borders.notice(occurred_at=clock.at(date(2026, 12, 2)))
    assert not Disturbance.objects.exists()
    borders.notice()
    with pytest.raises(RuleError, match="already reported, as PER-2026-001"):
        borders.notice()


def test_the_reports_tables_are_checked(borders):
    cut = {"substation": "S", "cut_mw": 4, "minutes": 30, "unserved_mwh": 2, "cause": "low_frequency"}
    with pytest.raises(TableError) as caught:
        borders.final_report(
            borders.notice(), tables=report_tables(events=[{**EVENT, "time": "25:00"}], load_cuts=[cut])
        )
    assert "sheet eventos, row 2, column hora: “25:00” is not a time of day" in str(caught.value)
    assert "sheet cortes, row 2, column causa: Load was cut by low frequency" in str(caught.value)


def test_other_operators_read_the_reports_only_once_they_are_published(borders):
    disturbance, named, other = borders.notice(), borders.operators["GUA"], borders.operators["HON"]
    with pytest.raises(PermissionDenied):
        borders.final_report(disturbance, actor=other)
    with pytest.raises(RuleError, match="has not been filed"):
        disturbances.publish(actor=borders.analyst, disturbance=disturbance)
    borders.classify(disturbance)
    assert [parties.disturbances_for(user).count() for user in (named, other)] == [1, 0]
    assert not parties.may_read_reports(named, disturbance)

    borders.final_report(disturbance)
    disturbances.publish(actor=borders.analyst, disturbance=disturbance)
    assert parties.may_read_reports(other, parties.disturbances_for(other).get())


def test_a_classification_is_checked_and_the_second_of_two_at_once_is_told(borders):
    disturbance = borders.notice()
    for fields, said in (
        ({"affected": ["ELS"]}, "both responsible and affected"),
        ({"responsible": []}, "Name the responsible area"),
        ({"first_period": 13}, "ended before the disturbance began"),
        ({"first_period": 16}, "cannot come before the first"),
        ({"last_day": DAY.replace(month=12)}, "has not begun"),
    ):
        with pytest.raises(RuleError, match=said):
            borders.classify(disturbance, **fields)
    borders.classify(disturbance)
    with pytest.raises(RuleError, match="has just classified"):
        borders.classify(disturbance, actor=borders.approver)
