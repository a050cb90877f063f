"""The time and memory of importing and settling operating months, through the portal's own jobs.

    python -m benchmarks.operating_month [--months 10] [--one-file]

Exits non-zero if a target is missed. docs/benchmarks.md has the method and the latest figures.
"""

import argparse
import os
import resource
import sys
import tempfile
import time
from datetime import date
from pathlib import Path

import django

MOST_SECONDS, MOST_MEGABYTES, MOST_FOR_TEN_MONTHS = 60, 2_000, 12
FIRST_MONTH = date(2025, 1, 1)


def peak_megabytes() -> float:
    return (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    )


def measure(months: int, *, in_one_file: bool) -> bool:
    from benchmarks.operating_market import InventedMarket
    from market import jobs
    from market.calendar import add_months
    from settlement.operation import imports, settling

    market = InventedMarket([add_months(FIRST_MONTH, n) for n in range(months)])
    costs = []
    for month in market.months:
        archive = market.predispatch(month, in_one_file=in_one_file)
        start, cpu_start = time.perf_counter(), time.process_time()
        upload = imports.start_import(actor=market.staff, files=[("month.zip", archive)])
        jobs.run(upload.job_id or 0)
        imported = time.perf_counter()
        run = settling.start_run(actor=market.staff, month=month)
        jobs.run(run.job_id or 0)
        seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
        costs.append((seconds, cpu_seconds))
        reduced = market.check(run.statement)
        print(
            f"{month:%Y-%m}: {seconds:.1f} s ({imported - start:.1f} s to import), "
            f"{cpu_seconds:.1f} s of CPU, peak {peak_megabytes():,.0f} MB, {reduced:,} reductions",
            flush=True,
        )
    ratio, cpu_ratio = (sum(column) / column[0] for column in zip(*costs, strict=True))
    print(f"{months} month(s) took {ratio:.1f} times the first ({cpu_ratio:.1f} in CPU time).")
    is_linear = ratio <= MOST_FOR_TEN_MONTHS * months / 10
    return costs[0][0] < MOST_SECONDS and peak_megabytes() < MOST_MEGABYTES and is_linear


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--months", type=int, default=1, choices=range(1, 13))
    parser.add_argument("--one-file", action="store_true", help="one CSV per table, not per table and day")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        # Always a database of its own.
        os.environ |= {"MER_DATA_DIR": folder, "DATABASE_URL": f"sqlite:///{Path(folder) / 'portal.sqlite3'}"}
        os.environ["DJANGO_SETTINGS_MODULE"] = "mer_portal.settings"
        django.setup()
        from django.core.management import call_command

        from market import broker

        call_command("check")  # loads every module, which is no part of a month's cost
        call_command("migrate", verbosity=0)
        with broker.muted():
            is_met = measure(options.months, in_one_file=options.one_file)
    print("Targets met." if is_met else "A target was missed.")
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main())
