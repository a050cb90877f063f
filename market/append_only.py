"""Database triggers that refuse to change or delete a row of any `Immutable` model.

They are dropped before migrations and put back after them: SQLite loses a table's triggers whenever a
migration rebuilds it.
"""

from typing import Any

from django.apps import apps
from django.db import connections

from market.models.immutable import Immutable

REFUSAL = "this table is append-only"


def install_triggers(*, using: str = "default", **_: Any) -> None:
    remove_triggers(using=using)
    with connections[using].cursor() as cursor:
        if connections[using].vendor == "postgresql":
            cursor.execute(
                "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
                f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END $$"
            )
            for table in _tables(using):
                for name, event, level in (
                    ("row", "UPDATE OR DELETE", "ROW"),
                    ("all", "TRUNCATE", "STATEMENT"),
                ):
                    cursor.execute(
                        f"CREATE TRIGGER keep_{name} BEFORE {event} ON {table} "
                        f"FOR EACH {level} EXECUTE FUNCTION refuse_change()"
                    )
            return
        for table in _tables(using):
            for event in ("update", "delete"):
                cursor.execute(
                    f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} "
                    f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
                )


def remove_triggers(*, using: str = "default", **_: Any) -> None:
    with connections[using].cursor() as cursor:
        if connections[using].vendor == "postgresql":
            cursor.execute("DROP FUNCTION IF EXISTS refuse_change() CASCADE")
            return
        for table in _tables(using):
            for event in ("update", "delete"):
                cursor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{event}")


def _tables(using: str) -> list[str]:
    present = connections[using].introspection.table_names()
    wanted = [model._meta.db_table for model in apps.get_models() if issubclass(model, Immutable)]
    return [table for table in wanted if table in present]
