from io import StringIO

import pytest
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.db.models import F
from django.urls import reverse

from auctions.models import BidBook, Receipt
from market import append_only
from market.hashing import content_hash
from market.models import AuditEvent, Counter
from mer_portal.integrity import checkpoints, checks
from settlement import ledger
from settlement.ledger import Line
from settlement.models import Account, Entry, Posting
from tests.settlement.scenario import Office


@pytest.fixture
def records(own_storage, market):
    Office(market).invoiced()
    for key in ("a", "b"):
        ledger.post(
            key=key, kind="charge", reference="X", lines=[Line(Account.RENT, 5), Line(Account.IVDT, -5)]
        )
    return market


def problems(**options):
    return {found.subject: " ".join(found.problems) for found in checks.verify(**options) if found.problems}


def sql(*statements):
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        for statement in statements:
            cursor.execute(statement)


def after(tamper, **options):
    """What is found once the database's owner has gone past the triggers, and put them back."""
    with transaction.atomic():
        sql()
        append_only.remove_triggers()
        tamper()
        append_only.install_triggers()
        found = problems(**options)
        transaction.set_rollback(True)
    return found


def cut_the_trail(rewind=False):
    AuditEvent.objects.filter(pk=AuditEvent.objects.first().pk).delete()
    Counter.objects.filter(name="audit").update(value=F("value") - int(rewind))


def remove_entry(key, rewind=False):
    Posting.objects.filter(entry__key=key).delete()
    Entry.objects.filter(key=key).delete()
    Counter.objects.filter(name="ledger").update(value=F("value") - int(rewind))


def raise_a_bid(rehash):
    receipt = Receipt.objects.first()
    receipt.content["offer"]["amount_usd"] = "999999.00"
    sha256 = content_hash(receipt.content) if rehash else receipt.sha256
    Receipt.objects.filter(pk=receipt.pk).update(content=receipt.content, sha256=sha256)


TRAIL, LEDGER, RECEIPTS, BOOKS = "Audit trail", "Ledger", "Receipts of requests", "Sealed bid books"
TAMPERING = [
    (lambda: AuditEvent.objects.filter(number=2).update(role="approver"), {TRAIL: "breaks at number 2"}),
    (lambda: AuditEvent.objects.filter(number=1).delete(), {TRAIL: "breaks at number 2"}),
    (cut_the_trail, {TRAIL: "but the chain ends at"}),
    (lambda: Posting.objects.filter(entry__key="a").update(cents=F("cents") * 2), {LEDGER: "chain breaks"}),
    (lambda: Posting.objects.filter(account="rent").update(account="bank"), {LEDGER: "chain breaks"}),
    (
        lambda: Posting.objects.create(entry_id=1, account="bank", cents=1),
        {LEDGER: "Entry 1 does not balance"},
    ),
    (lambda: Entry.objects.filter(number=1).update(value_date="2020-01-01"), {LEDGER: "breaks at number 1"}),
    (lambda: remove_entry("a"), {LEDGER: "chain breaks"}),
    (lambda: remove_entry("b"), {LEDGER: "but the chain ends at"}),
    (lambda: raise_a_bid(rehash=False), {RECEIPTS: "R-M2702-0001 no longer matches"}),
    (lambda: raise_a_bid(rehash=True), {RECEIPTS: "not in the audit trail", BOOKS: "no longer match"}),
    (
        lambda: Receipt.objects.filter(code="R-M2702-0002").delete(),
        {RECEIPTS: "is gone", BOOKS: "no longer match"},
    ),
    (lambda: BidBook.objects.all().delete(), {BOOKS: "M2702 is not the one"}),
]


def test_each_kind_of_tampering_is_found_and_placed(records):
    assert problems() == {}
    for tamper, expected in TAMPERING:
        found = after(tamper)
        assert found.keys() == expected.keys(), expected
        assert all(text in found[subject] for subject, text in expected.items()), found


def test_only_a_checkpoint_shows_a_tail_removed_with_its_counter(records):
    earlier = checkpoints.current()
    ledger.post(key="c", kind="charge", reference="X", lines=[])
    assert problems(earlier=earlier) == {}

    def cut_both():
        cut_the_trail(rewind=True)
        remove_entry("c", rewind=True)
        remove_entry("b", rewind=True)

    assert after(cut_both) == {}
    assert after(cut_both, earlier=earlier).keys() == {TRAIL, LEDGER}


def test_a_trigger_that_is_gone_or_disarmed_is_found(db):
    assert append_only.unguarded_tables() == []
    if connection.vendor == "postgresql":
        sql(
            "DROP TRIGGER keep_all ON market_auditevent",
            "ALTER TABLE settlement_posting DISABLE TRIGGER keep_row",
        )
    else:
        sql(
            "DROP TRIGGER market_auditevent_no_delete",
            "DROP TRIGGER settlement_posting_no_update",
            "CREATE TRIGGER settlement_posting_no_update BEFORE update ON settlement_posting BEGIN "
            "SELECT 1; END",
        )
    assert set(append_only.unguarded_tables()) == {"market_auditevent", "settlement_posting"}
    assert "market_auditevent" in problems()["Protected tables"]


def test_the_command_and_the_page_pass_then_find_damaged_documents(records, client, tmp_path):
    client.force_login(records.regulator)
    call_command("verify_records", stdout=(output := StringIO()))
    checkpoint = output.getvalue().split()[-1]
    page = client.post(
        reverse("verify_records"), {"checkpoint": f"{checkpoint[:70]}\n{checkpoint[70:]}"}
    ).text
    assert page.count("Intact") == 6 and checkpoint in page
    assert "not a checkpoint" in client.post(reverse("verify_records"), {"checkpoint": "audit:1"}).text
    with pytest.raises(CommandError, match="not a checkpoint"):
        call_command("verify_records", checkpoint="")

    book = BidBook.objects.get()
    changed, lost = book.document.path, book.auction.award_document.path
    (tmp_path / changed).write_bytes(b"{}")
    default_storage.delete(lost)
    with pytest.raises(CommandError):
        call_command("verify_records", checkpoint=checkpoint, stdout=(output := StringIO()))
    for report in (output.getvalue(), client.post(reverse("verify_records")).text):
        assert changed in report and lost in report and "ledger:" not in report
    unread = checks.verify(seconds=0)[-1]
    assert unread.checked == 0 < unread.skipped
