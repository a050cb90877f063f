"""Ways to hold a real process at an exact point, by way of the tests' own PostgreSQL."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psycopg
from django.db import connection, transaction

from tests.production.stack import wait_until


def waiting_for_locks():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0]


@contextmanager
def stalled(stack, event, when="true"):
    """Whoever does `event`, such as "INSERT ON a_table", stands still in the middle of it."""
    holder = psycopg.connect(stack.environment["DATABASE_URL"], autocommit=True)
    try:
        holder.execute("SELECT pg_advisory_lock(1)")
        holder.execute(
            "CREATE OR REPLACE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql "
            "AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END'"
        )
        holder.execute(
            f"CREATE TRIGGER stall BEFORE {event} FOR EACH ROW WHEN ({when}) EXECUTE FUNCTION stall()"
        )
        yield
    finally:
        holder.close()


def at_once(lock, *acts):
    """Let the acts go only when all of them are waiting for the lock that `lock` takes."""
    with ThreadPoolExecutor(len(acts)) as pool:
        with transaction.atomic():
            lock()
            outcomes = [pool.submit(act) for act in acts]
            wait_until(lambda: waiting_for_locks() >= len(acts) or any(found.done() for found in outcomes))
        return [outcome.result() for outcome in outcomes]
