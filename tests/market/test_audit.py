from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection, transaction

from market import append_only, audit, documents
from market.models import Area, AuditEvent, Document
from market.models.immutable import ImmutableRecordError
from market.wording import message


def record(actor=None):
    return audit.record(
        actor=actor,
        action="test.done",
        subject=Area(code="PAN"),
        summary=message("Done in %(place)s on %(day)s.", place="Panamá", day=date(2027, 1, 2)),
        details={"mw": Decimal("1.50"), "day": date(2027, 1, 2), "share": 0.1},
    )


def test_events_are_numbered_without_gaps_after_a_rollback(analyst):
    record(analyst)
    with pytest.raises(ZeroDivisionError), transaction.atomic():
        record()
        raise ZeroDivisionError
    record()
    assert list(AuditEvent.objects.values_list("number", "role")) == [(2, ""), (1, "analyst")]
    assert audit.first_broken_link() is None


def test_writers_at_the_same_time_make_one_chain(committed_db):
    def write(_):
        try:
            return record().number
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(write, range(8))) == list(range(1, 9))
    assert audit.first_broken_link() is None


@pytest.mark.parametrize("model", [AuditEvent, Document])
def test_neither_the_model_nor_the_database_changes_a_record(db, model):
    record()
    documents.store(name="a", content=b"a")
    for change in (model.objects.get().save, model.objects.get().delete):
        with pytest.raises(ImmutableRecordError):
            change()
    table = model._meta.db_table
    statements = [f"UPDATE {table} SET sha256 = ''", f"DELETE FROM {table}"]
    if connection.vendor == "postgresql":
        statements.append(f"SET CONSTRAINTS ALL IMMEDIATE; TRUNCATE {table} CASCADE")
    for statement in statements:
        with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
            connection.cursor().execute(statement)


@pytest.mark.parametrize(
    ("tamper", "broken"),
    [(lambda event: event.update(action="other"), 2), (lambda event: event.delete(), 3)],
    ids=["changed", "removed"],
)
def test_tampering_behind_the_triggers_breaks_the_chain(db, tamper, broken):
    append_only.remove_triggers()
    for _ in range(3):
        record()
    tamper(AuditEvent.objects.filter(number=2))
    assert audit.first_broken_link() == broken
