"""Numerals of Anexos B and E of the 2002 regulation that no feature's own tests reach."""

import pytest
from django.urls import reverse

from deviations import parties
from market.errors import RuleError
from tests.deviations.scenario import Borders

B2_TO_B10 = "summary before events after restoration protections unserved measures conclusions"


@pytest.fixture
def borders(market):
    return Borders(market)


def test_a_final_report_needs_every_point(borders):
    with pytest.raises(RuleError) as refusal:
        borders.final_report(borders.notice(), sections={})
    assert list(refusal.value.message_dict) == B2_TO_B10.split()


def test_an_operator_is_told_when_readings_taken_on_site_are_due(borders, client):
    client.force_login(borders.operators["GUA"])
    page = client.get(reverse("deviations:holds"), {"month": "2026-11"}, headers={"accept-language": "en"})
    assert "due by 2 Dec 2026 (Anexo E, 4.2.2)" in page.text


def test_an_operator_reads_its_own_part_of_the_meter_register(borders, client):
    operator = borders.operators["HON"]
    client.force_login(operator)
    page = client.get(reverse("deviations:meters")).text

    assert [(point.line, point.area_id) for point in parties.points_for(operator)] == [("3-4-1", "HON")]
    assert "HON-3-4-1-main" in page and "HON-3-4-1-backup" in page and "ELS-3-4-1" not in page
