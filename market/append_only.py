"""Database triggers that refuse to change or delete a row of any `Immutable` model.

They are dropped before migrations and put back after them: SQLite loses a table's triggers whenever a
migration rebuilds it.
"""

from typing import Any

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connection, connections

from market.models.immutable import Immutable

REFUSAL = "this table is append-only"
POSTGRESQL_BODY = f"BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END"
# The last figure is pg_trigger.tgtype, whose bits are ROW 1, BEFORE 2, DELETE 8, UPDATE 16 and TRUNCATE 32.
POSTGRESQL_TRIGGERS = (("keep_row", "UPDATE OR DELETE", "ROW", 27), ("keep_all", "TRUNCATE", "STATEMENT", 34))
SQLITE_EVENTS = ("update", "delete")


def install_triggers(*, using: str = "default", **_: Any) -> None:
    remove_triggers(using=using)
    with connections[using].cursor() as cursor:
        if connections[using].vendor == "postgresql":
            cursor.execute(
                f"CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $${POSTGRESQL_BODY}$$"
            )
            for table in guarded_tables(using):
                for name, event, level, _type in POSTGRESQL_TRIGGERS:
                    cursor.execute(
                        f"CREATE TRIGGER {name} BEFORE {event} ON {table} "
                        f"FOR EACH {level} EXECUTE FUNCTION refuse_change()"
                    )
            return
        for table in guarded_tables(using):
            for event in SQLITE_EVENTS:
                cursor.execute(_sqlite_trigger(table, event))


def remove_triggers(*, using: str = "default", **_: Any) -> None:
    with connections[using].cursor() as cursor:
        if connections[using].vendor == "postgresql":
            cursor.execute("DROP FUNCTION IF EXISTS refuse_change() CASCADE")
            return
        for table in guarded_tables(using):
            for event in SQLITE_EVENTS:
                cursor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{event}")


def guarded_tables(using: str = DEFAULT_DB_ALIAS) -> list[str]:
    present = connections[using].introspection.table_names()
    wanted = [model._meta.db_table for model in apps.get_models() if issubclass(model, Immutable)]
    return [table for table in wanted if table in present]


def unguarded_tables() -> list[str]:
    """Those with a trigger that is missing, switched off or rewritten."""
    tables = guarded_tables()
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT tgrelid::regclass::text, tgtype FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid "
                "WHERE prosrc = %s AND tgenabled IN ('O', 'A') AND tgqual IS NULL AND tgattr::text = ''",
                [POSTGRESQL_BODY],
            )
            needed: dict[str, set[Any]] = {
                table: {(table, kind) for *_rest, kind in POSTGRESQL_TRIGGERS} for table in tables
            }
        else:
            cursor.execute("SELECT tbl_name, sql FROM sqlite_master WHERE type = 'trigger'")
            needed = {
                table: {(table, _sqlite_trigger(table, event)) for event in SQLITE_EVENTS} for table in tables
            }
        found = set(cursor.fetchall())
    return [table for table in tables if not needed[table] <= found]


def _sqlite_trigger(table: str, event: str) -> str:
    return (
        f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} "
        f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
    )
