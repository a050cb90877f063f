"""How fast the register's pages answer with ten years of data: 140 auctions and 50,000 requests.

    python -m benchmarks.register [--rounds 20] [--cpu]

Exits non-zero if a page misses the target. docs/benchmarks.md has the method and the latest figures.
"""

import argparse
import gc
import math
import os
import secrets
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import django

TARGET_MS = 200
PUBLIC_PAGES = (
    "/register/",
    "/register/?page=900",
    "/register/?sort=-amount_usd",
    "/register/?sort=agent&page=950",
    "/register/?q=agent+17",
    "/register/?from_country=GUA&to_country=ELS&kind=DF&state=accepted",
    "/register/?node=N7&sort=agent",
    "/rights/",
    "/rights/?sort=-payment_usd",
    "/rights/?agent=1C006&state=awarded",
    "/register/trends/",
    "/register/trends/?from_country=GUA",
    "/auctions/",
)
REGULATOR_PAGES = (
    "/register/?as_of={past}",
    "/rights/?as_of={past}",
    "/register/concentration/",
    "/register/concentration/?paths=nodes",
    "/register/deadlines/",
    "/audit/",
    "/audit/?record=auctions.purchaserequest:25000",
)


def percentile_95(samples: Sequence[float]) -> float:
    return sorted(samples)[math.ceil(0.95 * len(samples)) - 1]


def measure(rounds: int, *, judges_cpu: bool) -> bool:
    from django.db import connection, transaction
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    from benchmarks.ten_years import TenYears
    from market import clock
    from market.calendar import add_months
    from tests.people import sign_in_fully

    with transaction.atomic():
        history = TenYears()
    gc.collect()  # or a page would pay for clearing away what built the history
    public, regulator = Client(SERVER_NAME="localhost"), Client(SERVER_NAME="localhost")
    sign_in_fully(regulator, history.regulator)
    pages = [(public, page) for page in PUBLIC_PAGES]
    pages += [(regulator, page.format(past=add_months(clock.today(), -12))) for page in REGULATOR_PAGES]
    print(f"{'95th percentile, ms':>20} {'CPU':>5} {'queries':>8}  page")
    slowest = 0.0
    for client, page in pages:
        with CaptureQueriesContext(connection) as queries:
            response = client.get(page)  # also warms the process up
        count = len(queries)
        if response.status_code != 200 or "<tbody>" not in response.text:
            raise RuntimeError(f"{page} shows no rows")
        elapsed, cpu = [], []
        for _ in range(rounds):
            start, cpu_start = time.perf_counter(), time.process_time()
            client.get(page)
            elapsed.append(1_000 * (time.perf_counter() - start))
            cpu.append(1_000 * (time.process_time() - cpu_start))
        print(f"{percentile_95(elapsed):20.0f} {percentile_95(cpu):5.0f} {count:8}  {page}")
        slowest = max(slowest, percentile_95(cpu if judges_cpu else elapsed))
    print(f"The slowest page takes {slowest / TARGET_MS:.2f} of the target of {TARGET_MS} ms.")
    return slowest < TARGET_MS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=20, help="how many times each page is asked for")
    parser.add_argument("--cpu", action="store_true", help="judge by CPU time, on a busy machine")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        # Always a database of its own.
        os.environ |= {"MER_DATA_DIR": folder, "DATABASE_URL": f"sqlite:///{Path(folder) / 'portal.sqlite3'}"}
        os.environ |= {"DJANGO_SETTINGS_MODULE": "mer_portal.settings", "SITE_URL": "http://localhost"}
        os.environ |= {"SECRET_KEY": secrets.token_urlsafe(50), "LOG_LEVEL": "WARNING"}
        django.setup()
        from django.core.management import call_command

        from market import broker

        call_command("migrate", verbosity=0)
        with broker.muted():
            return int(not measure(max(options.rounds, 1), judges_cpu=options.cpu))


if __name__ == "__main__":
    sys.exit(main())
