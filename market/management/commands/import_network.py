"""Turn a PSS/E RAW or MATPOWER file into the network tables of a case."""

import io
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from market.management.offline import OfflineCommand
from solver.case_schema import GROUP_LINES, GROUPS, NETWORK_TABLES
from solver.case_tables import EMPTY_CASE, write_case
from solver.network_import import ImportedNetwork, import_network, map_areas

# The three tables cannot state a base, so they are written on the one that a case assumes.
BASE_MVA = EMPTY_CASE.settings.base_mva


class Command(OfflineCommand):
    help = "Write the tables areas, nodes and lines from a PSS/E RAW (32, 33, 35) or MATPOWER file."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("file", metavar="FILE", help="The network file.")
        parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="The folder to write to.")
        parser.add_argument(
            "--area",
            metavar="NUMBER=CODE",
            action="append",
            default=[],
            help="The control area of one of the file's areas. Give one for each, from north to south.",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        network = import_network(options["file"])
        if options["area"]:
            network = map_areas(network, _control_areas(options["area"], network))
        files = _table_files(network)
        _write_all(files, options["out"])

        summary = {
            "format": network.format,
            "areas": [{"area": area.area, "name": area.name} for area in network.areas],
            "nodes": len(network.nodes),
            "lines": len(network.lines),
            "base_mva": BASE_MVA,
            "reference_node": network.reference_node,
            "notices": [str(notice) for notice in network.notices],
            "files": list(files),
        }
        if options["json"]:
            self.print_json(summary)
        else:
            self._print(network, options["out"], list(files))

    def _print(self, network: ImportedNetwork, folder: Path, files: Sequence[str]) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")  # a console may lack the letters of a name
        self.stdout.write(f"{network.format}: {len(network.nodes):,} nodes and {len(network.lines):,} lines.")
        self.stdout.write(f"Suggested reference node: {network.reference_node}.\n\n")
        self.print_table(("Area", "Name"), ((area.area, area.name) for area in network.areas), align="<<")
        self.stdout.write("")
        for notice in network.notices:
            self.stdout.write(f"- {notice}")
        if network.base_mva != BASE_MVA:
            self.stdout.write(f"- Impedances were converted from {network.base_mva:g} to {BASE_MVA:g} MVA.")
        self.stdout.write(f"Wrote {', '.join(files)} to {folder}.")


def _control_areas(pairs: Sequence[str], network: ImportedNetwork) -> dict[str, str]:
    known = [area.area for area in network.areas]
    mapping: dict[str, str] = {}
    for pair in pairs:
        number, _, code = (part.strip() for part in pair.partition("="))
        if number not in known or number in mapping or not code:
            raise CommandError(
                f"--area {pair}: write NUMBER=CODE once for each of the file's areas ({', '.join(known)})."
            )
        mapping[number] = code
    return mapping


def _table_files(network: ImportedNetwork) -> dict[str, bytes]:
    scale = BASE_MVA / network.base_mva
    case = replace(
        EMPTY_CASE,
        areas=tuple(area.area for area in network.areas),
        nodes=network.nodes,
        lines=tuple(replace(line, r_pu=line.r_pu * scale, x_pu=line.x_pu * scale) for line in network.lines),
        groups=network.groups,
        group_lines=network.group_lines,
    )
    return write_case(case, (*NETWORK_TABLES, GROUPS, GROUP_LINES))


def _write_all(files: Mapping[str, bytes], folder: Path) -> None:
    """Every file is complete on the disk before the first one takes its place."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in files:
            if (folder / name).is_dir():
                raise CommandError(f"Cannot write {folder / name}: it is a folder.")
        with tempfile.TemporaryDirectory(dir=folder, prefix=".") as staging:
            for name, content in files.items():
                Path(staging, name).write_bytes(content)
            for name in files:
                Path(staging, name).replace(folder / name)
    except OSError as error:
        raise CommandError(f"Cannot write to {folder}: {error.strerror}.") from None
