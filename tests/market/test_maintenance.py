from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
import time_machine
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from market import clock, maintenance, maintenance_outages, network_drafts
from market.errors import RuleError
from market.models import Area, AuditEvent, MaintenanceRequest, Notification, Role
from market.wording import translated
from tests.market.grids import LINES, make_network, network_files
from tests.people import make_user

TIE, INTERNAL, FOREIGN = "2-3-1", "1-2-1", "3-4-1"
JANUARY, FEBRUARY, MARCH = (date(2027, month, 1) for month in (1, 2, 3))
FORM = {
    "line": TIE,
    "place": "Moyuta",
    "disconnects": "yes",
    "is_programmed": "yes",
    "is_daily": "no",
    "starts_at": "2027-01-30T06:00",
    "ends_at": "2027-02-02T18:00",
    "restoration_hours": "2.5",
    "description": "<b>Insulators</b>",
    "applicant": "Duty engineer",
    "company": "Transmitter",
}


@pytest.fixture(autouse=True)
def network(analyst):
    with time_machine.travel(datetime(2026, 12, 1, 18, tzinfo=UTC)):
        yield make_network(analyst)


@pytest.fixture
def operators(db):
    return {area: make_user(Role.OPERATOR, area_id=area) for area in ("GUA", "ELS", "HON")}


def at(month, day, hour, minute=0):
    return clock.at(date(2027, month, day), hour, minute)


def file(actor, line=TIE, area=None, **changes):
    work = {
        "place": "Moyuta",
        "starts_at": at(1, 30, 6),
        "ends_at": at(2, 2, 18),
        "restoration_hours": Decimal(2),
        "description": "Insulators",
        "applicant": "Duty engineer",
        "company": "Transmitter",
    }
    return maintenance.file(actor=actor, line=line, area=area, work=maintenance.Work(**work | changes))


def outages(*months):
    return [(row.month, row.days, row.hours) for row in maintenance_outages.approved_outages(months=months)]


def test_a_request_is_numbered_audited_and_told_to_the_eor_and_the_neighbour(analyst, operators):
    tie = file(operators["GUA"])
    assert (tie.code, tie.area_id, tie.neighbour_id) == ("SOLMANT-2026-0001", "GUA", "ELS")
    assert {note.user for note in Notification.objects.all()} == {analyst, operators["ELS"]}
    assert translated(Notification.objects.first().body).startswith(
        "Line 2-3-1 (Moyuta – Ahuachapán), from 30/01/2027 06:00 to 02/02/2027 18:00"
    )
    assert AuditEvent.objects.first().action == "maintenance.filed"

    internal = file(operators["GUA"], INTERNAL)
    maintenance.refuse(actor=analyst, request=internal, reason="Peak season")
    refusal = Notification.objects.get(url=internal.get_absolute_url(), user__role=Role.OPERATOR)
    assert (internal.code, refusal.user) == ("SOLMANT-2026-0002", operators["GUA"])
    assert translated(refusal.body).endswith("Peak season")


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"line": FOREIGN}, "line", "has no end in Guatemala"),
        ({"line": "9-9-9"}, "line", "not in network version 1"),
        ({"ends_at": at(1, 30, 6)}, "ends_at", "end after it starts"),
        ({"ends_at": clock.at(date(2028, 1, 31), 7)}, "ends_at", "at most 366 days"),
        ({"ends_at": at(2, 2, 6), "is_daily": True}, "ends_at", "a different hour"),
        ({"starts_at": clock.at(date(2026, 12, 1), 11)}, "starts_at", "start in the future"),
        ({"is_programmed": False, "urgency": " "}, "urgency", "cannot wait"),
        ({"restoration_hours": Decimal(-1)}, "restoration_hours", "negative"),
        ({"place": "x" * 201}, "place", "at most 200"),
    ],
)
def test_an_unfit_request_is_refused_on_its_field(operators, changes, field, cause):
    with pytest.raises(RuleError) as refusal:
        file(operators["GUA"], **changes)
    assert cause in refusal.value.message_dict[field][0]
    assert not MaintenanceRequest.objects.exists()


def test_urgent_work_may_have_begun(operators):
    begun = clock.at(date(2026, 12, 1), 11)
    assert file(operators["GUA"], starts_at=begun, is_programmed=False, urgency="Fallen tower").pk


def test_the_line_is_looked_up_in_the_network_of_the_day_the_work_starts(analyst, operators):
    files = network_files(lines=f"{LINES}2-3-2,2,3,0.01,0.1,200\n")
    later = make_network(analyst, files=files, in_force_from=FEBRUARY)
    with pytest.raises(RuleError, match="not in network version 1"):
        file(operators["GUA"], "2-3-2")
    assert file(operators["GUA"], "2-3-2", starts_at=at(2, 1, 0)).network == later


def test_a_preview_names_the_requests_whose_line_would_be_gone(analyst, operators):
    file(operators["GUA"])
    draft = network_drafts.upload(
        actor=analyst, name="Next", files=network_files(lines=LINES.replace(TIE, "2-3-A"))
    )
    assert "lacks (1): SOLMANT-2026-0001." in str(network_drafts.preview(draft).notices[0])


def test_filing_twice_files_once_and_leaves_no_gap(operators):
    first = file(operators["GUA"])
    with pytest.raises(RuleError, match="SOLMANT-2026-0001 already asks"):
        file(operators["GUA"])
    maintenance.cancel(actor=operators["GUA"], request=first, reason="Wrong place")
    assert file(operators["GUA"]).code == "SOLMANT-2026-0002"


def test_who_may_act(analyst, regulator, operators):
    salvador = Area.objects.get(code="ELS")
    with pytest.raises(RuleError, match="on whose behalf"):
        file(analyst)
    request = file(analyst, area=salvador)
    assert (request.area_id, request.neighbour_id) == ("ELS", "GUA")
    for forbidden in (
        lambda: file(operators["GUA"], area=salvador),
        lambda: file(regulator, area=salvador),
        lambda: maintenance.approve(actor=operators["ELS"], request=request),
        lambda: maintenance.refuse(actor=regulator, request=request, reason="No"),
        lambda: maintenance.cancel(actor=operators["GUA"], request=request, reason="Not ours"),
    ):
        with pytest.raises(PermissionDenied):
            forbidden()
    assert maintenance.cancel(actor=operators["ELS"], request=request, reason="Rain").status == "cancelled"


def test_a_request_is_decided_once_and_a_refusal_needs_a_reason(analyst, operators):
    request = file(operators["GUA"])
    with pytest.raises(RuleError, match="Give the reason"):
        maintenance.refuse(actor=analyst, request=request, reason=" ")
    assert list(maintenance.awaiting_decision()) == [request]
    with pytest.raises(IntegrityError), transaction.atomic():
        MaintenanceRequest.objects.update(status="approved")

    maintenance.refuse(actor=analyst, request=request, reason="Peak season")
    assert not maintenance.awaiting_decision()
    with pytest.raises(RuleError, match="already been decided"):
        maintenance.approve(actor=analyst, request=request)
    with pytest.raises(RuleError, match="was refused or cancelled"):
        maintenance.cancel(actor=analyst, request=request, reason="Rain")


def test_work_whose_time_has_passed_is_neither_approved_nor_cancelled(analyst, operators):
    request = file(operators["GUA"])
    with time_machine.travel(request.ends_at.timestamp()):
        with pytest.raises(RuleError, match="can only be refused"):
            maintenance.approve(actor=analyst, request=request)
        with pytest.raises(RuleError, match="its time has passed"):
            maintenance.cancel(actor=analyst, request=request, reason="Rain")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [(JANUARY, 2, 18 + 24), (FEBRUARY, 2, 24 + 18)]),
        ({"is_daily": True}, [(JANUARY, 2, 2 * 12), (FEBRUARY, 2, 2 * 12)]),
        (
            {"is_daily": True, "starts_at": at(1, 30, 22), "ends_at": at(2, 2, 5, 30)},
            [(JANUARY, 2, 2 + 5.5 + 2), (FEBRUARY, 2, 5.5 + 2 + 5.5)],
        ),
        # This is already February in UTC, and it ends as February begins.
        ({"starts_at": at(1, 31, 19), "ends_at": at(2, 1, 0)}, [(JANUARY, 1, 5)]),
    ],
)
def test_an_outage_is_cut_at_the_months_ends_in_official_time(analyst, operators, changes, expected):
    maintenance.approve(actor=analyst, request=file(operators["GUA"], **changes))
    assert outages(JANUARY, FEBRUARY, MARCH) == expected


def test_only_approved_disconnections_of_the_months_asked_for_are_offered(analyst, operators):
    operator = operators["GUA"]
    file(operator, INTERNAL)
    maintenance.approve(actor=analyst, request=file(operator, "1-3-1", disconnects=False))
    long = maintenance.approve(actor=analyst, request=file(operator, ends_at=at(3, 2, 0)))

    [row] = maintenance_outages.approved_outages(months=[date(2027, 2, 15)])
    assert (row.code, row.line, row.days, row.hours, row.share) == (long.code, TIE, 28, 28 * 24, 1)
    assert outages(JANUARY, MARCH) == [(JANUARY, 2, 42), (MARCH, 1, 24)]
    assert outages() == []
    maintenance.cancel(actor=operator, request=long, reason="Rain")
    assert outages(FEBRUARY) == []


def test_an_operator_files_and_cancels_in_the_portal_and_staff_approve(client, analyst, operators):
    client.force_login(operators["GUA"])
    address = reverse("market:maintenance_file")
    assert [line for line, _ in client.get(address).context["lines"]] == ["1-3-1", TIE, INTERNAL]
    refused = client.post(address, FORM | {"line": FOREIGN})
    assert list(refused.context["form"].errors) == ["line"]
    page = client.post(address, FORM | {"area": "HON"}, follow=True)
    assert "&lt;b&gt;Insulators" in page.text
    request = MaintenanceRequest.objects.get()
    assert (request.area_id, request.starts_at, request.is_daily) == ("GUA", at(1, 30, 6), False)

    client.force_login(analyst)
    page = client.post(
        reverse("market:maintenance_approve", args=[request.code]), {"conditions": "By day"}, follow=True
    )
    assert "By day" in page.text
    assert outages(JANUARY) == [(JANUARY, 2, 42)]

    client.force_login(operators["GUA"])
    client.post(reverse("market:maintenance_cancel", args=[request.code]), {"reason": "Rain"})
    assert outages(JANUARY) == []


def test_staff_file_on_an_operators_behalf_and_refuse_in_the_portal(client, analyst):
    client.force_login(analyst)
    page = client.post(reverse("market:maintenance_file"), FORM | {"area": "ELS"}, follow=True)
    request = page.context["item"]
    assert (request.area_id, request.filed_by) == ("ELS", analyst)
    page = client.post(
        reverse("market:maintenance_refuse", args=[request.code]), {"reason": "Peak"}, follow=True
    )
    assert (page.context["item"].status, page.context["may_decide"]) == ("refused", False)


def test_another_operator_sees_only_the_tie_lines_into_its_area(client, regulator, operators):
    tie, internal = file(operators["GUA"]), file(operators["GUA"], INTERNAL)
    for reader, seen in ((regulator, [internal, tie]), (operators["ELS"], [tie]), (operators["HON"], [])):
        client.force_login(reader)
        assert list(client.get(reverse("market:maintenance")).context["page"]) == seen
        for request in (tie, internal):
            page = client.get(request.get_absolute_url())
            assert page.status_code == (200 if request in seen else 404)
            assert (internal.code in page.text) == (internal in seen) or page.status_code == 404
    cancel = reverse("market:maintenance_cancel", args=[tie.code])
    assert client.post(cancel, {"reason": "x"}).status_code == 404
    client.force_login(operators["ELS"])
    assert client.post(cancel, {"reason": "x"}).status_code == 403


def test_the_list_filters_ignores_garbage_and_keeps_its_query_count(client, analyst, operators):
    client.force_login(analyst)
    address = reverse("market:maintenance")
    tie = file(operators["GUA"])
    with CaptureQueriesContext(connection) as one_row:
        client.get(address)
    count = len(one_row)
    spur = maintenance.approve(actor=analyst, request=file(operators["HON"], FOREIGN))
    with CaptureQueriesContext(connection) as two_rows:
        client.get(address)
    assert len(two_rows) == count

    def found(**query):
        return list(client.get(address, query).context["page"])

    assert found(q="moyuta") == found(status="filed") == found(area="GUA") == [tie]
    assert found(area="ELS") == found(q="x" * 200, status="?", area="?", page="x") == [spur, tie]
