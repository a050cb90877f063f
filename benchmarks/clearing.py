"""The speed and memory of clearing, as ratios measured side by side in one run.

    pip install -e ".[benchmarks]"
    python -m benchmarks.clearing [whole] [scaling] [large] [pypsa]

Exits non-zero if a target is missed. docs/benchmarks.md has the method and the latest figures.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from benchmarks.pglib_cases import pglib_case
from solver import Case, clear
from solver.case_tables import read_case, write_case
from solver.clearing import networks_of
from solver.model import MonthModel
from solver.whole import WholeProgram, segments_within_limits, solve_whole

ROOT = Path(__file__).resolve().parents[1]
T = TypeVar("T")


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float | None = None

    def __str__(self) -> str:
        memory = "" if self.megabytes is None else f", {self.megabytes:,.0f} MB"
        return f"{self.seconds:,.2f} s ({self.cpu_seconds:,.2f} s of CPU){memory}"


def timed(work: Callable[[], T]) -> tuple[T, Cost]:
    start, cpu_start = time.perf_counter(), time.process_time()
    outcome = work()
    return outcome, Cost(time.perf_counter() - start, time.process_time() - cpu_start)


def whole_command(case: Case) -> tuple[dict[str, Any], Cost]:
    """`clear_auction --json` in a new process: start-up, reading, clearing, the proof check and printing."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        for name, content in write_case(case).items():
            Path(folder, name).write_bytes(content)
        # A child's peak memory starts from its parent's, so a small process stands between them.
        command = [sys.executable, str(ROOT / "manage.py"), "clear_auction", folder, "--json"]
        report = subprocess.run(
            [sys.executable, str(ROOT / "benchmarks" / "usage.py"), *command],
            stdout=output,
            stderr=subprocess.PIPE,
            text=True,
        )
        if report.returncode:
            sys.exit(report.stderr)
        output.seek(0)
        return json.load(output), Cost(*json.loads(report.stderr.splitlines()[-1]))


def verdict(claim: str, *, met: bool) -> bool:
    print(f"  {claim}: {'met' if met else 'MISSED'}")
    return met


def against_whole_lp(options: argparse.Namespace) -> bool:
    case = read_case(options.case).canonical()
    print(f"{len(case.months)} months of {options.case.name}, against the LP written out whole")
    result, command = min((whole_command(case) for _ in range(3)), key=lambda run: run[1].seconds)
    print(f"  whole command, best of three: {command}")
    model = MonthModel(case, case.months[0], networks_of(case))

    def speed_up(cost: Cost) -> str:
        wall, cpu = cost.seconds / command.seconds, cost.cpu_seconds / command.cpu_seconds
        return f"{len(case.months) * wall:.0f} times faster ({len(case.months) * cpu:.0f} in CPU)"

    _, fallback = timed(lambda: solve_whole(model))
    print(f"  one month by the solver's own fallback: {fallback}; the command is {speed_up(fallback)}")
    rows = np.flatnonzero(np.isfinite(model.limits[: model.net.start]))
    segments = segments_within_limits(model)
    segments[np.isinf(segments)] = np.ceil(model.columns.mw.clip(0).sum() / model.curves.width)
    solution, whole = timed(lambda: WholeProgram(model, firm_rows=rows, segments=segments).solve())
    print(f"  one month with every row and every segment up to each line's limit: {whole}")
    difference = abs(model.columns.value @ solution.shares - result["months"][0]["objective_usd"])
    return all(
        [
            verdict("the same objective", met=difference < 0.01),
            verdict(
                f"{speed_up(whole)}, of 100", met=len(case.months) * whole.seconds >= 100 * command.seconds
            ),
            verdict("under 1 GB", met=(command.megabytes or 0) < 1000),
        ]
    )


def ten_times_the_bids(options: argparse.Namespace) -> bool:
    print("One month on 2,383 buses, with ten times the bids")
    met, previous = [], None
    for bids in (200, 2_000, 20_000):
        _, cost = whole_command(pglib_case("case2383wp_k", bids=bids, trading_nodes=600))
        print(f"  {bids:,} bids: {cost}")
        if previous:
            slower, larger = (
                cost.seconds / previous.seconds,
                (cost.megabytes or 0) / (previous.megabytes or 1),
            )
            claim = f"{slower:.1f} times the time and {larger:.1f} times the memory, of 15"
            met.append(verdict(claim, met=max(slower, larger) <= 15))
        previous = cost
    return all(met)


def large_auction(options: argparse.Namespace) -> bool:
    print("One month with 20,000 bids between any of 10,000 buses")
    result, cost = whole_command(pglib_case("case10000_goc", bids=20_000, trading_nodes=10_000))
    month = result["months"][0]
    won = sum(award["mw"] > 0 for award in month["awards"])
    print(f"  whole command: {cost}; {won:,} bids win and {len(month['binding'])} constraints bind")
    return verdict("under a minute and 4 GB", met=cost.seconds < 60 and (cost.megabytes or 0) < 4000)


def against_pypsa(options: argparse.Namespace) -> bool:
    from benchmarks.pypsa_auction import pypsa_objective  # slow to import, and needed only here

    print("200 DFPP on 2,383 buses with no losses, from loaded tables to result, against PyPSA")
    case = pglib_case("case2383wp_k", bids=200, trading_nodes=600, firm_share=0, loss_percent=0)
    case = replace(case, area_limits=())
    result, ours = min((timed(lambda: clear(case)) for _ in range(2)), key=lambda run: run[1].seconds)
    objective, theirs = min(
        (timed(lambda: pypsa_objective(case)) for _ in range(2)), key=lambda run: run[1].seconds
    )
    print(f"  this solver, best of two: {ours}\n  PyPSA, best of two: {theirs}")
    ratio, cpu_ratio = theirs.seconds / ours.seconds, theirs.cpu_seconds / ours.cpu_seconds
    difference = abs(float(result.months[0].objective_usd) - objective)
    return all(
        [
            verdict(f"the same objective, US$ {objective:,.2f}", met=difference < 0.01),
            verdict(f"{ratio:.0f} times faster ({cpu_ratio:.0f} in CPU), of 30", met=ratio >= 30),
        ]
    )


BENCHMARKS = {
    "whole": against_whole_lp,
    "scaling": ten_times_the_bids,
    "large": large_auction,
    "pypsa": against_pypsa,
}


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the speed and memory of clearing.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(BENCHMARKS)}; all by default")
    parser.add_argument(
        "--case", type=Path, default=ROOT.parent / "shared/cases/polish-2383", help="the tables for `whole`"
    )
    options = parser.parse_args()
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")
    if sys.dont_write_bytecode:
        print(
            "PYTHONDONTWRITEBYTECODE is set: unless the packages are compiled, each start-up pays for that."
        )
    outcomes = [BENCHMARKS[name](options) for name in options.names or BENCHMARKS]
    sys.exit(not all(outcomes))


if __name__ == "__main__":
    main()
