"""Agents file across the deadline while a web worker is killed. Asserts that nothing is lost, and times it.

    python -m benchmarks.closing_rush [--agents 200] [--requests 2000] [--rate 50] [--sqlite]

It starts a PostgreSQL, a Redis and the compose file's services of its own. `--rate 0` sends all at once.
Exits non-zero if an invariant breaks. docs/benchmarks.md has the method and the latest figures.
"""

import argparse
import os
import statistics
import tempfile
from contextlib import ExitStack
from pathlib import Path

import django

AIM_RATE, AIM_SECONDS = 50, 1.0


def measure(folder: Path, *, agents: int, requests: int, rate: float, sqlite: bool) -> None:
    from tests import services
    from tests.production import image
    from tests.production.mail_server import mail_server
    from tests.production.rush import Rush
    from tests.production.stack import Stack

    with ExitStack() as running:
        urls = {"email_url": running.enter_context(mail_server()).url}
        if not sqlite:
            urls["database_url"] = running.enter_context(services.running(services.DurablePostgres)).url
            urls["redis_url"] = running.enter_context(services.running(services.Redis)).url
        stack = running.enter_context(Stack(image.install_wheel(folder), folder, **urls))
        for command in image.build_commands():
            stack.run(*command)
        stack.migrate()
        running.enter_context(stack.attached())
        rush = Rush(stack, agents=agents, requests=requests)
        stack.start("web", "worker", "beat")
        print(f"{os.cpu_count()} cores, with a load of {os.getloadavg()[0]:.1f} before the rush.", flush=True)
        seconds = rush.run(rate=rate)
        counts = rush.check()

    latencies = [sending.seconds for sending in rush.sendings]
    percentiles = statistics.quantiles(latencies, n=100, method="inclusive")
    print("Every invariant holds: " + ", ".join(f"{count:,} {name}" for name, count in counts.items()) + ".")
    print(
        f"{sum(sending.attempts > 1 for sending in rush.sendings)} were cut off by the kill and sent again."
    )
    print(f"{requests:,} requests in {seconds:.1f} s: {requests / seconds:.1f} a second.")
    print(
        f"Seconds from when each was due to its answer: median {percentiles[49]:.2f}, "
        f"95th percentile {percentiles[94]:.2f}, 99th {percentiles[98]:.2f}, most {max(latencies):.2f}."
    )
    if rate >= AIM_RATE:
        print(f"The aim of {AIM_SECONDS:g} s is {'met' if percentiles[94] < AIM_SECONDS else 'missed'}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--agents", type=int, default=200)
    parser.add_argument("--requests", type=int, default=2_000, help="at least 8 for each agent")
    parser.add_argument("--rate", type=float, default=AIM_RATE, help="requests a second")
    parser.add_argument("--sqlite", action="store_true", help="SQLite and the embedded broker")
    options = parser.parse_args()
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    with tempfile.TemporaryDirectory() as folder:
        measure(Path(folder), **vars(options))


if __name__ == "__main__":
    main()
