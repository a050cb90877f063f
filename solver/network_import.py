"""Any network upload as the tables an auction needs: PSS/E RAW, MATPOWER, or areas, nodes and lines."""

import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from solver.ac.data import AcData, BusVoltage, LineDetail
from solver.case import Group, GroupLine, Line, Node
from solver.case_problems import find_problems
from solver.case_schema import GROUP_LINES, GROUPS, NETWORK_TABLES
from solver.case_tables import EMPTY_CASE, read_into
from solver.codec import decode, encode
from solver.errors import ClearingError
from solver.network_notices import island_notices, islands, listing, value_notices
from tables import Problem, TableError
from tables.messages import Message, gettext_noop
from tables.names import fold
from tables.networks.model import Branch, PowerFlowModel
from tables.networks.read import read_power_flow_file
from tables.problems import UnreadableError
from tables.sources import Upload, read_file, source_name

__all__ = ["FileArea", "ImportedNetwork", "import_network", "map_areas", "suggest_areas"]

NetworkSource = str | os.PathLike[str] | Upload | list[Upload]


@dataclass(frozen=True)
class FileArea:
    """`area` is what the nodes hold: in a power-flow file, the area's number."""

    area: str
    name: str = ""


@dataclass(frozen=True, kw_only=True)
class ImportedNetwork:
    """Impedances and AC data are per unit on `base_mva`. `reference_node` is a suggestion."""

    format: str
    areas: tuple[FileArea, ...]
    nodes: tuple[Node, ...]
    lines: tuple[Line, ...]
    groups: tuple[Group, ...] = ()
    group_lines: tuple[GroupLine, ...] = ()
    base_mva: float = 100.0
    reference_node: str = ""
    notices: tuple[Message, ...] = ()
    ac_data: AcData | None = None

    def to_json(self) -> dict[str, Any]:
        return encode(ImportedNetwork, self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "ImportedNetwork":
        return decode(cls, data)


def import_network(source: NetworkSource) -> ImportedNetwork:
    """Read a path, an upload or several uploads, by their content. Raises `TableError` with every problem."""
    uploads = _uploads(source)
    for name, content in uploads:
        if model := read_power_flow_file(content, name=name):
            if len(uploads) > 1:
                raise _refusal(
                    name, Message(gettext_noop("This file is a whole network. Upload it by itself."))
                )
            swing_buses = [bus.id for bus in model.buses if bus.is_swing]
            return _surveyed(_from_model(model, name), name, swing_buses)
    return _surveyed(_from_tables(uploads or source), source_name(source), swing_buses=())


def map_areas(network: ImportedNetwork, control_areas: Mapping[str, str]) -> ImportedNetwork:
    """Put each of the file's areas into a control area. These come out in the order of the mapping."""
    if missing := [area for area in network.areas if not control_areas.get(area.area)]:
        template = gettext_noop("Choose a control area for area %(area)s of the file.")
        messages = (Message(template, {"area": f"{area.area} {area.name}".strip()}) for area in missing)
        raise TableError(Problem(None, None, None, None, message) for message in messages)
    present = {area.area for area in network.areas}
    ordered = dict.fromkeys(code for area, code in control_areas.items() if area in present)
    return replace(
        network,
        areas=tuple(map(FileArea, ordered)),
        nodes=tuple(replace(node, area=control_areas[node.area]) for node in network.nodes),
    )


def suggest_areas(network: ImportedNetwork, control_area_names: Mapping[str, str]) -> dict[str, str]:
    """The file's areas that match one control area's code, or part of its name: GUATEMAL, SALVADOR."""
    suggestions = {}
    for area in network.areas:
        label = fold(area.name or area.area)
        matches = [
            code
            for code, name in control_area_names.items()
            if label == fold(code) or (len(label) > 3 and label in fold(name))
        ]
        if len(matches) == 1:
            suggestions[area.area] = matches[0]
    return suggestions


def _uploads(source: NetworkSource) -> list[Upload]:
    """The files of the source, or none for a folder."""
    if isinstance(source, tuple):
        return [source]
    if isinstance(source, list):
        return source
    if os.path.isdir(source):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        return []
    path = Path(source)
    try:
        return [(path.name, read_file(path))]
    except UnreadableError as error:
        raise _refusal(path.name, error.message) from None


def _refusal(name: str | None, message: Message) -> TableError:
    return TableError([Problem(name, None, None, None, message)])


def _from_tables(source: NetworkSource) -> ImportedNetwork:
    try:
        case = read_into(EMPTY_CASE, source, (*NETWORK_TABLES, GROUPS, GROUP_LINES))
    except TableError as error:
        name = source_name(source)
        if not name or Path(name).suffix.lower() not in (".raw", ".m"):
            raise
        template = gettext_noop(
            "This is neither a PSS/E RAW file, which starts with a line such as “0, 100.00, 33”, "
            "nor a MATPOWER case, which sets mpc.baseMVA and mpc.bus."
        )
        raise _refusal(name, Message(template)) from error
    if not case.lines:
        raise _refusal(source_name(source), Message(gettext_noop("The network has no lines.")))
    return ImportedNetwork(
        format="tables",
        areas=tuple(map(FileArea, case.areas)),
        nodes=case.nodes,
        lines=case.lines,
        groups=case.groups,
        group_lines=case.group_lines,
    )


def _from_model(model: PowerFlowModel, name: str) -> ImportedNetwork:
    branches = [branch for branch in model.branches if branch.in_service]
    numbers = sorted({bus.area for bus in model.buses}, key=int)
    lines = tuple(
        Line(b.id, b.from_bus, b.to_bus, b.impedance.real, b.impedance.imag, b.rating_mva, owner=b.owner)
        for b in branches
    )
    out_of_range = [
        Problem(name, None, branches[found.row].source_line, found.column, found.message)
        for found in find_problems(replace(EMPTY_CASE, lines=lines))
        if found.row is not None and found.column in ("r_pu", "x_pu")
    ]
    if out_of_range:
        raise TableError(out_of_range)
    return ImportedNetwork(
        format=model.format,
        areas=tuple(FileArea(number, model.area_names.get(number, "")) for number in numbers),
        nodes=tuple(Node(bus.id, bus.area, bus.name, bus.kv) for bus in model.buses),
        lines=lines,
        base_mva=model.base_mva,
        notices=(*model.notices, *_branch_notices(model.branches)),
        ac_data=AcData(
            buses=tuple(
                BusVoltage(node=bus.id, voltage_pu=bus.voltage_pu, angle_degrees=bus.angle_degrees)
                for bus in model.buses
            ),
            lines=tuple(map(_line_detail, branches)),
            generators=model.generators,
            loads=model.loads,
            shunts=model.shunts,
        ),
    )


def _line_detail(branch: Branch) -> LineDetail:
    return LineDetail(
        line=branch.id,
        ratio=branch.ratio,
        shift_degrees=branch.shift_degrees,
        from_g_pu=branch.from_shunt.real,
        from_b_pu=branch.from_shunt.imag,
        to_g_pu=branch.to_shunt.real,
        to_b_pu=branch.to_shunt.imag,
    )


def _branch_notices(branches: Sequence[Branch]) -> Iterator[Message]:
    yield from listing(
        gettext_noop("Lines and transformer windings left out as out of service (%(count)s): %(names)s."),
        [branch.id for branch in branches if not branch.in_service],
    )
    yield from listing(
        gettext_noop("Phase shifts, which only the AC load flow applies (%(count)s): %(names)s."),
        [branch.id for branch in branches if branch.in_service and branch.shift_degrees],
    )


def _surveyed(network: ImportedNetwork, name: str | None, swing_buses: Sequence[str]) -> ImportedNetwork:
    """Add the notices, and a reference in the largest island: its swing bus, or its best connected node."""
    try:
        parts = islands(network.nodes, network.lines)
    except ClearingError as error:
        raise _refusal(name, error.message) from None
    degree = Counter(node for line in network.lines for node in (line.from_node, line.to_node))
    swing = set(swing_buses)
    return replace(
        network,
        reference_node=max(parts[0], key=lambda node: (node in swing, degree[node])),
        notices=(*island_notices(parts), *network.notices, *value_notices(network.nodes, network.lines)),
    )
