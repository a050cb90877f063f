from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from market import capacities, capacity_files
from market.errors import RuleError
from market.models import Area, AuditEvent, Capacity
from solver import Case, find_problems
from solver.case import AreaLimit, Group, GroupLine, Line, Node, Settings
from tables import TableError
from tests.market.pages import downloaded, query_count, upload, url

JANUARY, FEBRUARY = date(2027, 1, 1), date(2027, 2, 1)
NODES = (Node("G1", "GUA"), Node("G2", "GUA"), Node("E1", "ELS"), Node("H1", "HON"))
LINES = tuple(
    Line(name, *ends, 0.0, 0.1)
    for name, *ends in (("inner", "G1", "G2"), ("out", "G1", "E1"), ("back", "E1", "G2"), ("on", "E1", "H1"))
)
HEADER = "area,kind,direction,to_area,month,maximum_mw,medium_mw,minimum_mw\n"

pytestmark = pytest.mark.django_db


def save(area, kind, way, *mw, actor=None, **fields):
    to_area = Area.objects.filter(code=way).first()
    scenarios = dict(zip(capacities.SCENARIOS, map(Decimal, mw * 3), strict=False))
    place = {"area": Area.objects.get(code=area), "to_area": to_area, "direction": "" if to_area else way}
    return capacities.save_capacity(actor=actor, kind=kind, **place, **scenarios, **fields)


def limits(*months):
    return capacities.limits_for(nodes=NODES, lines=LINES, months=months or [JANUARY])


@pytest.mark.parametrize("scenarios", [(200, 250, 300), (250, 200, 300), (300, 250, 200)])
def test_the_limit_is_the_least_of_the_scenarios(scenarios):
    save("GUA", "export", "north_south", *scenarios)
    assert limits().area_limits == (AreaLimit("GUA", "export", "north_south", 200.0, "2027-01"),)


@pytest.mark.parametrize("february", [0, 250])
def test_a_months_row_overrides_the_standing_one(february):
    save("ELS", "wheeling", "total", february, month=FEBRUARY)
    save("ELS", "wheeling", "total", 100)
    found = [(row.month, row.limit_mw) for row in limits(JANUARY, FEBRUARY).area_limits]
    assert found == [("2027-01", 100), ("2027-02", february)]


def test_a_transfer_is_a_group_of_signed_tie_lines():
    save("GUA", "transfer", "ELS", 300)
    save("ELS", "transfer", "GUA", 120, month=FEBRUARY)
    found = limits(JANUARY, FEBRUARY)
    assert set(found.groups) == {
        Group("GUA>ELS", 300, "2027-01"),
        Group("GUA>ELS", 300, "2027-02"),
        Group("ELS>GUA", 120, "2027-02"),
    }
    assert set(found.group_lines) == {
        GroupLine("GUA>ELS", "out", 1),
        GroupLine("GUA>ELS", "back", -1),
        GroupLine("ELS>GUA", "out", -1),
        GroupLine("ELS>GUA", "back", 1),
    }
    case = Case(Settings("2027-01", "G1", months=2), ("GUA", "ELS", "HON"), NODES, LINES, **vars(found))
    assert find_problems(case) == []


def test_a_transfer_is_no_greater_than_its_destinations_import():
    save("GUA", "transfer", "ELS", 300)
    save("HON", "transfer", "ELS", 300)
    save("ELS", "transfer", "GUA", 50)
    save("GUA", "import", "total", 60)
    save("ELS", "import", "north_south", 280, 250, 260)
    save("ELS", "import", "south_north", 170)
    save("ELS", "import", "total", 200, month=FEBRUARY)
    assert {(row.group, row.month): row.limit_mw for row in limits(JANUARY, FEBRUARY).groups} == {
        ("GUA>ELS", "2027-01"): 250,
        ("GUA>ELS", "2027-02"): 200,
        ("HON>ELS", "2027-01"): 170,
        ("HON>ELS", "2027-02"): 170,
        ("ELS>GUA", "2027-01"): 50,
        ("ELS>GUA", "2027-02"): 50,
    }


def test_what_the_network_or_the_months_lack_is_left_out():
    save("PAN", "export", "total", 10)
    save("GUA", "transfer", "HON", 10)
    save("GUA", "transfer", "ELS", 10, month=FEBRUARY)
    assert limits() == capacities.Limits((), (), ())


@pytest.mark.parametrize(
    ("row", "fields"),
    [
        (("GUA", "transfer", "GUA", 1), {"to_area"}),
        (("GUA", "transfer", "total", 1), {"to_area", "direction"}),
        (("GUA", "export", "ELS", 1), {"to_area", "direction"}),
        (("GUA", "export", "total", 1, -1, "1.0001"), {"medium_mw", "minimum_mw"}),
    ],
)
def test_a_malformed_row_is_refused(row, fields):
    with pytest.raises(RuleError) as refusal:
        save(*row)
    assert set(refusal.value.message_dict) == fields


@pytest.mark.parametrize("month", [None, JANUARY])
@pytest.mark.parametrize(("kind", "way"), [("export", "total"), ("transfer", "ELS")])
def test_a_row_cannot_be_there_twice(kind, way, month):
    save("GUA", kind, way, 1, month=month)
    with pytest.raises(RuleError, match="already in the table"):
        save("GUA", kind, way, 2, month=month)


def test_only_staff_write(regulator):
    with pytest.raises(PermissionDenied):
        save("GUA", "export", "total", 1, actor=regulator)
    with pytest.raises(PermissionDenied):
        capacities.remove_capacity(actor=regulator, capacity=save("GUA", "export", "total", 1))
    with pytest.raises(PermissionDenied):
        capacity_files.import_capacities(actor=regulator, source=("c.csv", b""))


def test_staff_keep_a_row_through_the_pages(client, analyst):
    client.force_login(analyst)
    data = {"area": "GUA", "kind": "transfer", "to_area": "ELS", "month": "2027-01"}
    data |= {"maximum_mw": "300", "medium_mw": "310", "minimum_mw": "320"}
    client.post(url("add_capacity"), data)
    pk = Capacity.objects.get().pk
    assert 'value="2027-01"' in client.get(url("edit_capacity", pk)).text
    client.post(url("edit_capacity", pk), {**data, "medium_mw": "290.5"})
    assert limits().groups == (Group("GUA>ELS", 290.5, "2027-01"),)
    client.post(url("remove_capacity", pk))
    assert not Capacity.objects.exists()
    assert AuditEvent.objects.get(action="capacity.removed").details["before"]["medium_mw"] == "290.500"


def test_the_public_page_shows_each_limit_and_its_cause(client):
    address = url("capacities") + "?month=2027-01"
    save("GUA", "transfer", "ELS", 300)
    few = query_count(client, address)
    save("ELS", "import", "total", 400)
    save("ELS", "import", "total", 0, month=JANUARY)
    assert query_count(client, address) == few
    page = client.get(address).text
    assert "<strong>0.000</strong><small>Import of ELS</small>" in page
    assert page.count("Overridden") == 1
    assert "Write the month" in client.get(url("capacities"), {"month": "soon"}).text


def test_an_import_adds_updates_and_leaves_the_rest(analyst):
    save("GUA", "export", "north_south", 1)
    save("HON", "import", "total", 7)
    rows = "Guatemala;Exportación;Norte a sur;;;300,5;310;320\nGUA;transferencia;;El Salvador;ene-27;5;4;6"
    source = ("c.csv", (HEADER.replace(",", ";") + rows).encode())
    assert capacity_files.import_capacities(actor=analyst, source=source) == (1, 1)
    assert {str(row): row.least_mw for row in Capacity.objects.all()} == {
        "GUA export north_south": Decimal("300.5"),
        "GUA transfer ELS 2027-01": 4,
        "HON import total": 7,
    }


def test_an_import_names_every_problem_and_saves_nothing(analyst):
    rows = ["GUA,export,total,,,1,1,1", "GUA,export,total,,,2,2,2", "MEX,export,total,,,1,1,1"]
    rows += ["GUA,transfer,,,,1,1,1", "GUA,import,total,,,1,-1,1"]
    with pytest.raises(TableError) as refusal:
        capacity_files.import_capacities(actor=analyst, source=("c.csv", (HEADER + "\n".join(rows)).encode()))
    places = [(problem.row, problem.column) for problem in refusal.value.problems]
    assert places == [(3, "area"), (4, "area"), (5, "to_area"), (6, "medium_mw")]
    assert not Capacity.objects.exists()


@pytest.mark.parametrize("language", ["es", "en"])
def test_the_export_reads_back(client, analyst, language):
    save("GUA", "transfer", "ELS", "300.125", 2, 3, month=JANUARY)
    save("PAN", "import", "north_south", 20)
    before = [capacities.figures(row) for row in Capacity.objects.all()]
    exported = downloaded(client.get(url("capacities_export"), headers={"accept-language": language}))
    Capacity.objects.all().delete()
    client.force_login(analyst)
    client.post(url("import_capacities"), {"file": upload(exported, "c.xlsx")})
    assert [capacities.figures(row) for row in Capacity.objects.all()] == before
