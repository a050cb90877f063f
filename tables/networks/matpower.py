"""MATPOWER case format version 2, as text."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from tables.messages import Message, gettext_noop
from tables.networks.matlab import read_fields
from tables.networks.model import Branch, Bus, Generator, Load, PowerFlowModel, Shunt
from tables.networks.records import Findings, Record

SIGNATURE = re.compile(r"\s*(?:\w+\.)?(?:baseMVA|bus)\s*=")
_LEAST_COLUMNS = {"baseMVA": 1, "bus": 10, "gen": 8, "branch": 11}
_UNLIMITED_MVAR = 9999.0


def read_matpower(lines: Sequence[str], *, findings: Findings) -> PowerFlowModel:
    fields = read_fields(lines, wanted=tuple(_LEAST_COLUMNS), findings=findings)
    _check_version(fields, findings)
    _check_shapes(fields, findings)
    findings.check_size(buses=len(fields["bus"]), branches=len(fields["branch"]))

    buses = _buses(fields["bus"], fields.get("bus_name", []))
    findings.raise_any()
    demand = [(bus.id, row) for bus, row in zip(buses.values(), fields["bus"], strict=True) if bus.in_service]
    loads = (Load(node=bus, mw=row.number(2, "PD"), mvar=row.number(3, "QD")) for bus, row in demand)
    shunts = (Shunt(node=bus, mw=row.number(4, "GS"), mvar=row.number(5, "BS")) for bus, row in demand)
    dc_rows = [row for name in ("dcline", "dcbranch", "branchdc") for row in fields.get(name, [])]
    dc_lines = gettext_noop("DC lines are left out (from line %(line)s of the file).")
    return PowerFlowModel(
        format="MATPOWER 2",
        base_mva=fields["baseMVA"][0].positive(0, "baseMVA"),
        area_names={},
        buses=tuple(buses.values()),
        branches=tuple(_branches(fields["branch"], buses)),
        generators=tuple(_generators(fields["gen"], buses)),
        loads=tuple(load for load in loads if load.mw or load.mvar),
        shunts=tuple(shunt for shunt in shunts if shunt.mw or shunt.mvar),
        notices=tuple(Message(dc_lines, {"line": row.line}) for row in dc_rows[:1]),
    )


def _check_version(fields: Mapping[str, list[Record]], findings: Findings) -> None:
    # Version 1 assigns plain variables, so it has no fields at all.
    stated = fields.get("version", [])
    version = stated[0].text(0) if stated else "2" if fields else "1"
    if version != "2":
        template = gettext_noop(
            "MATPOWER case format %(version)s is not supported. Save the case as format 2."
        )
        findings.stop(Message(template, {"version": version[:10]}), line=stated[0].line if stated else None)


def _check_shapes(fields: Mapping[str, list[Record]], findings: Findings) -> None:
    """A row with a value too many or too few would put every later value in the wrong column."""
    for name, least in _LEAST_COLUMNS.items():
        if name not in fields or (not fields[name] and name != "gen"):
            template = gettext_noop("The case has no “%(field)s”. The file may have been cut short.")
            findings.add(Message(template, {"field": name}))
            continue
        widths = Counter(len(row.fields) for row in fields[name])
        expected = max(least, max(widths, key=widths.__getitem__, default=0))
        for row in fields[name]:
            if len(row.fields) != expected:
                template = gettext_noop("This row has %(found)s values where %(expected)s are expected.")
                row.reject(name, template, found=len(row.fields), expected=expected)
    findings.raise_any()


def _buses(rows: Sequence[Record], name_rows: Sequence[Record]) -> dict[str, Bus]:
    names = [row.name(index, "bus_name") for row in name_rows for index in range(len(row.fields))]
    if names and len(names) != len(rows):
        template = gettext_noop("There are %(names)s names for %(buses)s buses.")
        name_rows[0].reject("bus_name", template, names=len(names), buses=len(rows))
    buses: dict[str, Bus] = {}
    for index, row in enumerate(rows):
        kind = row.code(1, "BUS_TYPE", (1, 2, 3, 4))
        kv = row.number(9, "BASE_KV")
        bus = Bus(
            id=str(abs(row.integer(0, "BUS_I"))),
            name=names[index] if index < len(names) else "",
            kv=kv if kv > 0 else None,
            area=str(row.integer(6, "BUS_AREA")),
            voltage_pu=row.number(7, "VM"),
            angle_degrees=row.number(8, "VA"),
            is_swing=kind == 3,
            regulates_voltage=kind in (2, 3),
            in_service=kind != 4,
        )
        row.add_bus("BUS_I", bus, buses)
    return buses


def _branches(rows: Sequence[Record], buses: Mapping[str, Bus]) -> Iterator[Branch]:
    """Circuits are numbered in file order, those out of service too, so that a status renames nothing."""
    circuits: Counter[tuple[str, str]] = Counter()
    for row in rows:
        ends = row.bus(0, "F_BUS", buses).id, row.bus(1, "T_BUS", buses).id
        circuits[ends] += 1
        ratio = row.positive(8, "TAP") if row.number(8, "TAP") else 1.0
        charging = 0.5j * row.number(4, "BR_B")
        yield Branch(
            from_bus=ends[0],
            to_bus=ends[1],
            circuit=str(circuits[ends]),
            impedance=complex(row.number(2, "BR_R"), row.number(3, "BR_X")),
            rating_mva=None if row.text(5).lower() == "inf" else row.rating(5, "RATE_A"),
            in_service=row.is_on(10, "BR_STATUS"),
            source_line=row.line,
            from_shunt=charging / ratio**2,  # MATPOWER puts it behind the tap
            to_shunt=charging,
            ratio=ratio,
            shift_degrees=row.number(9, "SHIFT"),
        )


def _generators(rows: Sequence[Record], buses: Mapping[str, Bus]) -> Iterator[Generator]:
    for row in rows:
        bus = row.bus(0, "GEN_BUS", buses)
        generator = Generator(
            node=bus.id,
            mw=row.number(1, "PG"),
            mvar=row.number(2, "QG"),
            max_mvar=_UNLIMITED_MVAR if row.text(3).lower() == "inf" else row.number(3, "QMAX"),
            min_mvar=-_UNLIMITED_MVAR if row.text(4).lower() == "-inf" else row.number(4, "QMIN"),
            voltage_pu=row.number(5, "VG") if bus.regulates_voltage else None,
        )
        if row.number(7, "GEN_STATUS") > 0 and bus.in_service:
            yield generator
