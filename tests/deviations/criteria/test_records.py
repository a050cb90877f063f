from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
import time_machine
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook

from deviations.criteria import charts, links, records, sheets
from deviations.models import CriteriaDay, Disturbance, Submission
from market import broker, clock
from market.models import AuditEvent, Role
from mer_portal.demo import market_data
from mer_portal.demo.cast import create_cast
from mer_portal.demo.criteria_story import CriteriaStory
from mer_portal.demo.script import Script
from solver.case_tables import read_case
from tables import TableError
from tests.deviations.scenario import DAY
from tests.people import make_user

HZ, KV = "date,time,hz\n", "date,time,node,nominal_kv,kv\n"
STAGES = "date,stage,threshold_hz,demand_percent\n"


@pytest.fixture
def operator(db):
    return make_user(Role.OPERATOR, area_id="GUA")


def send(actor, kind, text, reason=""):
    return records.upload(actor=actor, kind=kind, file=("sent.csv", text.encode()), reason=reason)


def refused(*args):
    with pytest.raises(TableError) as error:
        send(*args)
    return [(problem.row, problem.column) for problem in error.value.problems]


def test_a_spanish_file_out_of_order_is_checked_kept_and_audited(operator):
    text = "Fecha;Hora;Frecuencia (Hz);Condición\n3/3/2003;2:01 p. m.;59,5;\n3/3/2003;9:00;59,5;Emergencia\n"
    receipt = send(operator, "frequency", text + "3/3/2003;14:00;59,65;normal")
    (breach,) = records.breaches_for(operator)
    assert (receipt.records, receipt.breaches, breach.source.emergency_count) == (3, 1, 1)
    assert (breach.first_at, breach.record_count) == (clock.at(date(2003, 3, 3), 14), 2)
    assert AuditEvent.objects.get(action="criteria.records_sent").actor == operator
    assert Submission.objects.get().file.name == "sent.csv"


def test_every_wrong_row_is_named_at_once_and_nothing_is_saved(operator):
    rows = ["2003-03-03,1:00,60,", "2003-03-03,25:00,60,", "2003-03-03,2:00,x,", "2003-03-03,3:00,60,HON"]
    rows += ["2003-03-03,01:00:00,60,GUA", "2002-08-31,1:00,60,", "2099-01-01,1:00,60,"]
    assert refused(operator, "frequency", "date,time,hz,area\n" + "\n".join(rows)) == [
        *((3, "time"), (4, "hz"), (5, "area")),
        *((6, "time"), (7, "date"), (8, "date")),
    ]
    assert not Submission.objects.exists()


def test_what_cannot_be_judged_is_refused(operator, monkeypatch):
    regulator = make_user(Role.REGULATOR)
    reserve = "date,time,area,demand_mw,primary_mw,secondary_mw\n2003-03-03,1:00,"
    assert refused(regulator, "reserve", reserve + "CRI,1000,50,50") == [(2, "peak")]
    assert refused(regulator, "reserve", reserve + "PAN,0,50,50") == [(2, "demand_mw")]
    assert refused(regulator, "reserve", reserve + ",1000,50,50") == [(2, "area")]
    assert refused(operator, "shedding", STAGES + "2003-03-03,1,59.4,0.05") == [(2, "demand_percent")]
    assert refused(operator, "frequency", HZ) == [(None, None)]
    monkeypatch.setattr(records, "MAX_BREACHES", 1)
    assert refused(operator, "frequency", HZ + "2003-03-03,1:00,59\n2003-03-03,2:00,61") == [(None, None)]
    monkeypatch.setattr(sheets, "MAX_ROWS", 1)
    assert refused(operator, "frequency", HZ + "2003-03-03,1:00,60\n2003-03-03,2:00,60") == [(None, None)]
    assert send(regulator, "reserve", reserve + "Panamá,1000,50,50").breaches == 0
    with pytest.raises(PermissionDenied):
        send(make_user(Role.AUTHORITY, area_id="GUA"), "frequency", HZ + "2003-03-03,1:00,60")


def test_a_day_may_grow_freely_but_changes_only_with_a_reason(operator):
    low, sound = "2003-03-03,1:00,59.5\n", "2003-03-03,2:00,60\n"
    send(operator, "frequency", HZ + low)
    assert send(operator, "frequency", HZ + "03/03/2003,01:00:00,59.50").changed_days == 0
    assert send(operator, "frequency", HZ + low + sound).changed_days == 1
    assert send(operator, "frequency", HZ + low + sound + "2003-03-04,1:00,60").changed_days == 1
    assert records.breaches_for(operator).count() == 1
    assert refused(operator, "frequency", HZ + sound) == [(2, "date")]
    send(operator, "frequency", HZ + sound, "Faulty transducer")
    assert not records.breaches_for(operator).exists()
    assert [day.record_count for day in CriteriaDay.objects.all()] == [1, 2, 1, 1]


def test_a_scheme_holds_until_the_next(operator):
    send(operator, "shedding", STAGES + "2003-03-10,1,59.4,5\n2003-03-03,1,59.3,5")
    in_force = [records.schemes_in_force(reader=operator, day=date(2003, 3, day)) for day in (2, 9, 10)]
    assert [scheme and scheme["GUA"].day.day for scheme in in_force] == [{}, 3, 10]


def test_a_breach_and_a_disturbance_find_each_other(borders):
    disturbance, reader = borders.notice("ELS"), borders.analyst  # at 14:07
    times = ("14:06:59", "14:07:00", "15:06:59", "15:07:00", "15:59:59", "16:00:00")
    send(borders.operators["ELS"], "voltage", KV + "\n".join(f"{DAY},{at},at {at},230,200" for at in times))
    send(borders.operators["GUA"], "voltage", KV + f"{DAY},14:10,north,230,200")
    send(borders.operators["HON"], "frequency", HZ + f"{DAY},14:00,59.6\n{DAY},14:10,59.5")

    def linked():
        during, back = links.breaches_during(reader=reader, disturbance=disturbance), links.Links(reader)
        assert list(during) == [breach for breach in records.breaches_for(reader) if back.of(breach)]
        return {breach.node or breach.criterion for breach in during}

    first_hour = {"frequency", "at 14:07:00", "at 15:06:59"}
    assert linked() == first_hour
    outsider = borders.operators["HON"]
    assert not links.Links(outsider).of(records.breaches_for(outsider).get())
    borders.classify(disturbance)  # periods 14 and 15, with Guatemala affected
    assert linked() == first_hour | {"north", "at 15:07:00", "at 15:59:59"}


def test_the_chart_draws_the_worst_of_each_hour_against_its_band(operator):
    send(operator, "frequency", HZ + "2003-03-03,0:00,59.75\n2003-03-03,0:30,60.22\n2003-03-03,1:00,59.9")
    (profile,) = charts.profiles(records.standing_for(operator))
    assert [value for _measure, value in profile.rows] == [Decimal("60.22"), Decimal("59.9")]
    assert [series.marks[0].text.partition(", ")[2] for series in profile.chart().series] == [
        *("01:00: -0.100", "00:00: 0.220"),
        *("00:00: -0.300", "00:00: 0.200"),
    ]


def test_the_template_is_filled_in_and_sent_and_the_pages_link_both_ways(borders, client):
    disturbance = borders.notice("GUA")
    client.force_login(borders.operators["GUA"])
    book, filled = (
        load_workbook(BytesIO(client.get(reverse("criteria:template", args=["voltage"])).getvalue())),
        BytesIO(),
    )
    for column, value in enumerate([DAY, None, "14:10", "<b>Moyuta", 230, 216.2], start=1):
        book.worksheets[0].cell(2, column, value)
    book.save(filled)
    file = SimpleUploadedFile("tensión.xlsx", filled.getvalue())
    index = client.post(reverse("criteria:upload", args=["voltage"]), {"file": file}, follow=True)
    day_page = reverse("criteria:day", args=["GUA", DAY])
    for page, link in (
        (index, day_page),
        (client.get(day_page), disturbance.get_absolute_url()),
        (client.get(disturbance.get_absolute_url()), day_page),
    ):
        assert all(text in page.text for text in (f'href="{link}"', "94.000 %", "&lt;b&gt;Moyuta", "2002"))
    exported = client.get(day_page, {"export": "csv"})
    assert disturbance.code in exported.getvalue().decode()
    assert "rtmer-2002" in exported["Content-Disposition"]
    too_long = client.get(reverse("criteria:index"), {"first": "2003-01-01", "last": DAY})
    assert list(too_long.context["form"].errors) == ["last"]


def test_the_demo_has_a_few_breaches_and_a_disturbance(db, settings):
    settings.DEMO_MODE = True
    now = clock.at(date(2027, 1, 1), 0, 5)
    with time_machine.travel(now.timestamp(), tick=False), broker.muted():
        clock.move_to(clock.at(date(2003, 3, 3)))
        cast, script = create_cast(read_case(market_data.BACKBONE)), Script(now)
        CriteriaStory(script, cast).plan()
        script.play()
    final = Disturbance.objects.get().reports.get(kind="final")
    assert clock.day_of(final.filed_at) <= final.due_on
    during = links.breaches_during(reader=cast.analyst, disturbance=Disturbance.objects.get())
    assert [breach.criterion for breach in during] == ["frequency"] * 6 + ["voltage"]
    others = records.breaches_for(cast.analyst).exclude(pk__in=during)
    assert [(breach.source.area_id, breach.criterion) for breach in others] == [
        *(("GUA", "voltage"), ("CRI", "national_joint")),
        *(("GUA", "secondary"), ("PAN", "voltage")),
    ]
