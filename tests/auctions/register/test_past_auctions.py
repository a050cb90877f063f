import csv
from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.core.exceptions import PermissionDenied
from django.db.models import Sum
from django.urls import reverse

from auctions import existing_rights, runs
from auctions.models import Auction, PastAuction, PastRequest, PastRightMonth, Right
from auctions.register import past_auctions, past_sheets
from market.models import Area, AuditEvent
from settlement import timeline
from tables import TableError, template
from tests.auctions.register import history
from tests.market.pages import upload


def test_a_whole_payment_is_shared_among_the_months_to_the_cent(market):
    history.load(market)
    months = PastRightMonth.objects.filter(right__code="A2607-0001").order_by("month")
    assert [month.payment_usd for month in months] == [Decimal("1000.01")] + 11 * [1000]
    assert PastRightMonth.objects.aggregate(mw=Sum("loss_mw"))["mw"] == Decimal("0.5")


def test_a_valid_loaded_right_takes_room_and_is_never_invoiced(market, auction):
    market.file(auction)
    market.publish(auction)
    annual, _monthly = history.load(market)
    assert [(right.right, right.mw) for right in existing_rights.rights_for(auction)] == [("A2607-0001", 30)]
    assert runs.needs_new_run(auction)
    assert (Auction.objects.count(), Right.objects.count(), timeline.unfinished().count()) == (1, 0, 0)

    past_auctions.remove(actor=market.analyst, auction=annual, reason="Archivo equivocado")
    assert not runs.needs_new_run(auction)
    assert AuditEvent.objects.first().details["reason"] == "Archivo equivocado"


def test_an_annulled_loaded_right_takes_no_room(market, auction):
    history.load(market, requests=history.REQUESTS.replace("accepted,,,", "accepted,,2026-07-01,", 1))
    assert existing_rights.rights_for(auction) == ()


FAULTS = [
    ("auctions", "\nM2611", "\nM2613,2026-10-09\nM2611", 3, "Write M or A"),
    ("auctions", "\nM2611", "\nM2702,2026-10-09\nM2611", 3, "portal's own"),
    ("auctions", "\nM2611", "\nM2703,2026-10-09\nM2611", 3, "have not begun"),
    ("auctions", "2026-06-12", "2026-12-06", 2, "Give a day from"),
    ("requests", "M2611,3", "M2610,3", 5, "not in the table of auctions"),
    ("requests", "M2611,3", "M2611,0001", 5, "earlier row"),
    ("requests", "2DTRES", "2DNADIE", 4, "No agent has"),
    ("requests", "Panamá", "", 5, "No network has node 900"),
    ("requests", "DF,900,1", "DF,2,1", 5, "puts node 2 in GUA"),
    ("requests", "DF,1,3", "DF,3,3", 2, "must be different"),
    ("requests", "DF,1,3,30,36000.00,accepted,,,", "DF,9,3,30,1,accepted,,,GUA", 2, "network in force"),
    ("requests", "3.2.7,", "3.2.7,2026-11-01", 5, "no right that could be annulled"),
    ("requests", "2026-10-28", "2026-10-08", 4, "Give a day from"),
    ("awards", "M2611,2,", "M2611,3,", 4, "was not accepted"),
    ("awards", "M2611,2,", "M2611,8,", 4, "not in the table of requests"),
    ("awards", "M2611,2,", "M2611,1,", 4, "An earlier row"),
    ("awards", "2026-11", "2026-12", 4, "Give a month"),
    ("awards", ",10,0.5", ",21,0.5", 3, "more than the 20"),
    ("awards", ",10,0.5", ",0,0.5", 3, "Nothing is paid"),
    ("awards", "A2607,1,,", "A2607,1,2026-07,", 2, "lack 2026-08"),
]


def test_each_fault_is_named_with_its_row_and_nothing_is_saved(market, auction):
    for table, old, new, row, words in FAULTS:
        with pytest.raises(TableError) as refusal:
            history.load(market, **{table: getattr(history, table.upper()).replace(old, new)})
        first = refusal.value.problems[0]
        assert words in first.render(str)
        assert first.row == row, words
    assert not PastAuction.objects.exists()


def test_only_staff_load_and_only_once(market):
    with pytest.raises(PermissionDenied):
        past_auctions.load(actor=market.regulator, name="history.zip", content=history.archive())
    history.load(market)
    with pytest.raises(TableError, match="already loaded"):
        history.load(market)


@pytest.mark.parametrize("language", ["es", "en"])
def test_the_template_filled_in_loads_through_the_page(client, market, language):
    tables = past_sheets.tables(Area.objects.all())
    rows = {table.name: csv.DictReader(StringIO(getattr(history, table.name.upper()))) for table in tables}
    client.force_login(market.analyst)
    workbook = upload(template(tables, language, rows=rows), "historia.xlsx")
    assert client.post(reverse("auctions:load_past_auctions"), {"file": workbook}).status_code == 302
    assert PastRequest.objects.get(code="M2611-0002").annulled_on == date(2026, 10, 28)
