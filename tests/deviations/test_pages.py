from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook

from deviations.models import Conciliation, DayFigures, Disturbance, Meter, MeteringPoint
from tables import write_csv
from tests.deviations.scenario import DAY, SECTIONS, periods, report_tables
from tests.market.pages import downloaded, exported, query_count, upload


def url(name, *args):
    return reverse(f"deviations:{name}", args=args)


def said(response):
    assert response.status_code == 200
    return " ".join(response.content.decode().split())


@pytest.mark.parametrize("language", ["en", "es"])
def test_an_operator_fills_in_the_template_and_uploads_it(borders, client, language):
    client.force_login(borders.operators["GUA"])
    blank = client.get(url("template", "readings"), {"day": DAY}, headers={"accept-language": language})
    header, *rows = (
        CalamineWorkbook.from_filelike(upload(downloaded(blank))).get_sheet_by_index(0).to_python()
    )
    assert len(rows) == 2 * 24 * 2
    filled = write_csv(header, [[*row[:-2], 7, ""] for row in rows])
    assert "New hourly figures: 48." in said(
        client.post(url("upload", "readings"), {"file": upload(filled)}, follow=True)
    )
    assert "14.000<small>Main meter · GUA-1-3-1-main" in said(
        client.get(url("point_day", borders.north.pk, DAY))
    )


def test_a_held_period_is_mended_from_the_list_and_the_old_value_shows(borders, client):
    borders.fill(without=[(borders.north, "schedule", 5)])
    MeteringPoint.objects.update(first_day=DAY, last_day=DAY)
    client.force_login(borders.operators["GUA"])
    mend = url("correct", borders.north.pk, DAY, 5)
    assert mend in said(client.get(url("holds")))
    page = said(
        client.post(
            mend, {"schedule": "30", "main": "45", "ex_post": "1", "reason": "<i>Local</i>"}, follow=True
        )
    )
    assert "Values that were replaced" in page
    assert "&lt;i&gt;Local" in page
    assert not DayFigures.objects.filter(series="ex_post", version=2).exists()
    assert "nothing of this kind to mend" in said(client.get(url("holds")))


def test_from_a_notice_to_a_published_figure_and_down_to_its_rule(
    borders, client, django_capture_on_commit_callbacks
):
    borders.fill()
    client.force_login(borders.operators["ELS"])
    scans = [upload(b"%PDF-1.4 one", "one.pdf"), upload(b"%PDF-1.4 two", "two.pdf")]
    facts = {"area": "ELS", "title": "Disparo", "occurred_at": f"{DAY}T14:07", "attachments": scans}
    client.post(url("file_notice"), {**SECTIONS, **facts})
    code = Disturbance.objects.get().code
    name, content = report_tables()
    page = said(
        client.post(url("file_final_report", code), {**SECTIONS, "file": upload(content, name)}, follow=True)
    )
    assert all(text in page for text in ("14:07:12.110", "one.pdf", "two.pdf"))

    client.force_login(borders.analyst)
    initial = client.get(url("classify", code)).context["form"].initial
    client.post(
        url("classify", code),
        {**initial, "responsible": "ELS", "affected": "GUA", "reason": "Grave", "replaces": 0},
    )
    assert "Published to all operators" in said(client.post(url("publish_reports", code), follow=True))
    with django_capture_on_commit_callbacks(execute=True):
        assert "<progress" in said(client.post(url("conciliate_day"), {"day": DAY}, follow=True))
    conciliation = Conciliation.objects.get()
    assert [record["period"] for record in periods(conciliation) if record["faults"]] == [14]

    client.force_login(borders.approver)
    assert "Version 1, published" in said(client.post(url("publish", conciliation.pk), follow=True))
    assert "has already published version 1" in said(client.post(url("publish", conciliation.pk)))
    client.force_login(borders.operators["ELS"])
    page = said(client.get(url("period", conciliation.pk, DAY, 14)))
    assert "(7.2.2)</dt><dd>-6.000 MWh × 100.000000 US$/MWh × 2 = US$ -1,200.00" in page
    assert "(7.2.5)</dt><dd>US$ -159.44" in page
    assert "for 6.000 of 6.000 MWh" in page
    assert "1,644.44" not in page
    [day] = exported(client, url("conciliations"), kind="daily")
    assert (day["State"], day["Held periods"], len(day)) == ("Version 1, published", "0", 5)
    assert Decimal(day["Total (US$)"]) == Decimal(conciliation.totals["ELS"]["total_usd"])
    [row] = exported(client, url("disturbances"), q="disparo els", sort="area_id")
    assert (row["Final report"], set(row["Classification"].split(", "))) == (
        "Filed",
        {"ELS responsible", "GUA affected"},
    )


def test_ends_that_disagree_are_listed_and_the_approver_is_warned(borders, client):
    borders.fill()
    client.force_login(borders.approver)
    assert "disagree" not in said(client.get(url("publish", borders.conciliate().pk)))

    # El Salvador's end has a schedule of −30 and a reading of −40.
    borders.set(1, schedule=35)
    borders.set(2, schedule="35.001")
    borders.set(3, point=borders.points["1-3-1", "ELS"], main=40)
    draft = borders.conciliate()
    assert draft.held_count == 0
    assert "two ends of a tie line disagree: 2." in said(client.get(url("publish", draft.pk)))

    for area, expected in (("GUA", [("schedules_differ", [2]), ("readings_differ", [3])]), ("HON", [])):
        client.force_login(borders.operators[area])
        page = client.get(url("holds"), {"month": "2026-11", "show": "mismatches"})
        assert [(item.kind, item.periods) for item in page.context["page"]] == expected
        assert ("The reading differs" in said(page)) == bool(expected)
        rows = exported(client, url("holds"), month="2026-11", show="mismatches", sort="periods")
        assert [row["Periods"] for row in rows] == [str(period) for _kind, [period] in expected]


def test_staff_keep_the_register(borders, client):
    client.force_login(borders.analyst)
    meter = {"function": "main", "serial": "NEW-1", "make": "M", "interval_minutes": 15, "installed_on": DAY}
    assert "Not in place" in said(client.post(url("install_meter", borders.north.pk), meter, follow=True))
    review = {"reviewed_on": DAY, "auditor": "A", "inaccurate_from": DAY}
    client.post(url("review_meter", Meter.objects.get(serial="NEW-1").pk), review)
    assert "Failed its review" in said(client.get(url("meters")))
    assert "that the register lacks" in said(client.post(url("register_tie_lines"), {"first_day": DAY}))
    assert "cannot come before" in said(
        client.post(url("set_service", borders.north.pk), {"first_day": DAY, "last_day": "2026-01-01"})
    )


def test_lists_take_no_more_queries_for_more_rows_and_survive_garbage(borders, client):
    def add(day):
        borders.fill(day)
        borders.publish(borders.conciliate(day))
        borders.classify(borders.notice(title=str(day)))

    client.force_login(borders.approver)
    lists = [url("conciliations") + "?kind=daily", url("figures"), url("disturbances"), reverse("home")]
    add(DAY)
    before = [query_count(client, address) for address in lists]
    add(DAY + timedelta(days=1))
    assert [query_count(client, address) for address in lists] == before
    for name in ("conciliations", "figures", "holds", "disturbances"):
        assert client.get(url(name) + "?day=0001-01-01&month=9999-12&page=-x&kind=%ff").status_code == 200
    assert client.get(f"/deviations/figures/{borders.north.pk}/2026-02-30/").status_code == 404
