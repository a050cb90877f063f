from django.db import connection
from django.db.transaction import TransactionManagementError

from market.models import Counter

TABLE = Counter._meta.db_table
# The ORM cannot add to a value in an upsert, and would need three statements under a filing's lock.
ADVANCE = (
    f"INSERT INTO {TABLE} (name, value) VALUES (%s, 1) "
    f"ON CONFLICT (name) DO UPDATE SET value = {TABLE}.value + 1"
)


def next_number(name: str) -> int:
    """The next number of a gapless series. The counter stays locked until the caller's transaction ends."""
    if not connection.in_atomic_block:
        raise TransactionManagementError("A number is taken in the transaction that uses it.")
    with connection.cursor() as cursor:
        if not connection.features.can_return_columns_from_insert:  # SQLite before 3.35
            cursor.execute(ADVANCE, [name])
            return Counter.objects.get(name=name).value
        cursor.execute(f"{ADVANCE} RETURNING value", [name])
        return int(cursor.fetchone()[0])
