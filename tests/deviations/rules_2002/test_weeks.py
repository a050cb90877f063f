from decimal import Decimal
from io import BytesIO

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from python_calamine import CalamineWorkbook

from deviations.models import RecomputedWeek
from deviations.rules_2002 import records, statements, weeks
from deviations.rules_2002.summary import Summary
from market import broker, documents, jobs
from market.errors import RuleError
from market.models import Area, AuditEvent, Document, Role
from solver.rules_2002.system import AREAS
from tests.access.test_roles import readable
from tests.deviations.rules_2002.scenario import DAY, TABLES, calculated, week_file
from tests.people import make_user


def test_the_totals_are_those_worked_by_hand(regulator):
    week = calculated(regulator)
    guatemala = {row["concept"]: Decimal(row["amount_usd"]) for row in week.totals["GUA"]["concepts"]}
    assert {concept: str(amount) for concept, amount in guatemala.items() if amount} == {
        "control_deviation": "51.86",  # 1.03 × 50.35
        "severe_fault": "123.60",  # 1.03 × 120
        "sale": "4000.00",
        "toll": "35.00",
        "fee": "-10.00",
    }
    assert [week.totals[area]["total_usd"] for area in AREAS] == ["4200.46", "-4220.46", *["0.00"] * 4]
    assert week.totals["ELS"]["compensation_mwh"] == "-1.03"
    summary = Summary(week, list(Area.objects.all()))
    assert (summary.fee_usd(), summary.rounding_usd()) == (20, 0)


def test_each_period_is_set_beside_crie_68_2016(regulator):
    normal, faulted = (
        {
            row["area"]: (row["transitional_usd"], row["present_usd"], row["difference_usd"])
            for row in one["compared"]
        }
        for one in records.periods_of(calculated(regulator), areas=["GUA", "ELS"])
    )
    # 2 × 50 = 100.00 and −0.884 × 50.46 = −44.61. The net of 55.39 goes back as 2 to 0.884: 38.41 and 16.98.
    assert normal == {"GUA": ("51.86", "61.59", "9.73"), "ELS": ("-51.86", "-61.59", "-9.73")}
    # Guatemala is affected and gets double. El Salvador pays double, and then the deficit.
    assert faulted == {"GUA": ("123.6", "200", "76.4"), "ELS": ("-123.6", "-200", "-76.4")}


def test_periods_without_a_price_or_readings_are_told(regulator):
    contracts = "\n".join(
        row for row in TABLES["offers"].split("\n") if "-gua" not in row and "-els" not in row
    )
    counts = records.remarks(records.periods_of(calculated(regulator, offers=contracts), areas=AREAS))
    assert (counts["unvalued"], counts["not_compared"], counts["unmetered"]) == (1, 2, 0)
    unmetered = calculated(regulator, readings=None, severe_faults=None)
    assert records.remarks(records.periods_of(unmetered, areas=AREAS))["unmetered"] == 2


def test_one_hours_offers_alone_give_its_prices(client, regulator):
    offers = (
        "fecha;hora;oferta;tipo;nodo_inyección;nodo_retiro;mw;precio\n"
        "05/03/2003;18;a;venta;GES;;100;40\n05/03/2003;18;b;compra;;PRO;60;90\n"
    )
    week = weeks.load(actor=regulator, file=("una hora.csv", offers.encode()))
    jobs.run(week.job_id)
    client.force_login(regulator)
    client.cookies["django_language"] = "en"
    page = client.get(week.get_absolute_url())
    # 40 and the printed tolls on the way: 0.46, 0.89, 0.37, 0.62 and 0.21.
    prices = " ".join(f"{price:.2f}" for price in page.context["summary"].mean_prices().values())
    assert prices == "40.00 40.46 40.46 41.35 41.72 41.72 42.34 42.34 42.55"
    assert str(week) == "RTMER-2002-20030303-v1"
    assert "no CVT curves" in page.text and "under both sets of rules" not in page.text


def test_the_same_rows_in_any_order_give_the_same_result_as_a_new_version(regulator):
    header, *rows = TABLES["offers"].splitlines()
    first, second = calculated(regulator), calculated(regulator, offers="\n".join([header, *reversed(rows)]))
    assert (str(first), str(second)) == ("RTMER-2002-20030303-v1", "RTMER-2002-20030303-v2")
    assert first.result.sha256 == second.result.sha256


def test_a_regulator_loads_recomputes_and_shares_a_week(client, regulator):
    operator = make_user(Role.OPERATOR, area_id="GUA")
    client.force_login(regulator)
    client.cookies["django_language"] = "en"

    def load(**changed):
        return client.post(
            reverse("rules_2002:load_week"), {"file": SimpleUploadedFile(*week_file(**changed))}
        )

    assert "blocks.csv" in load(blocks="period,block\n0,low\n").text
    assert not RecomputedWeek.objects.exists() and not Document.objects.exists()
    with broker.muted():
        address = load().url
    week = RecomputedWeek.objects.get()
    assert "<progress" in client.get(address).text
    for act in (weeks.share, weeks.recompute):
        with pytest.raises(RuleError):
            act(actor=regulator, week=week)
    jobs.run(week.job_id)

    address = load(settings=TABLES["settings"].replace("0.1", "0.35")).url
    week = RecomputedWeek.objects.get(version=2)
    jobs.run(week.job_id)
    assert client.get(address).context["changes"] == [-25, -25, 0, 0, 0, 0]
    assert not weeks.weeks_for(operator)
    client.post(reverse("rules_2002:share_week", args=[week.pk]))
    assert list(weeks.weeks_for(operator)) == [week]
    assert operator.notifications.get().url == address
    with pytest.raises(RuleError, match=r"already|ya "):
        weeks.share(actor=regulator, week=week)

    client.post(reverse("rules_2002:recompute_week", args=[week.pk]))
    assert RecomputedWeek.objects.get(version=3).file == week.file
    acts = AuditEvent.objects.filter(subject_type="deviations.recomputedweek", subject_id=str(week.pk))
    assert [one.action.split("_")[-1] for one in acts.order_by("number")] == [
        "started",
        "calculated",
        "shared",
    ]
    assert client.get(reverse("rules_2002:period", args=[week.pk, DAY, 2])).status_code == 404


def test_an_operator_neither_loads_nor_reads_anothers_statement(regulator):
    operator, week = make_user(Role.OPERATOR, area_id="HON"), calculated(regulator)
    with pytest.raises(PermissionDenied):
        weeks.load(actor=operator, file=week_file())
    shared = weeks.share(actor=regulator, week=week)
    for version, area in ((week, "HON"), (shared, "GUA"), (shared, None)):
        with pytest.raises(PermissionDenied):
            own = Area.objects.filter(code=area).first()
            statements.file_of(reader=operator, week=version, area=own, extension="pdf")


def test_a_statement_is_labelled_is_in_spanish_and_is_kept_as_issued(regulator):
    week = calculated(regulator, offers=TABLES["offers"].replace("venta-gua", "=1+1"))

    def file(extension):
        area = Area.objects.get(code="GUA")
        return statements.file_of(reader=regulator, week=week, area=area, extension=extension)

    text = readable(documents.read(file("pdf")))
    assert all(
        part in text for part in ("Reglas de 2002", "Fallas severas (2)", "4,200.46", "261.59", "2.iii")
    )
    assert file("pdf") == file("pdf")
    book = CalamineWorkbook.from_filelike(BytesIO(documents.read(file("xlsx"))))
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert all("reglas de 2002" in rows[0][0] for rows in sheets.values())
    items = [row for row in sheets["Detalle"] if row[2] == "GUA"]
    assert sum(row[7] for row in items) == pytest.approx(4200.46) == sheets["Resumen"][-1][1]
    assert "=1+1" in {row[4] for row in items}
