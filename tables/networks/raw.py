"""PSS/E RAW versions 32, 33 and 35."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from tables.messages import Message, gettext_noop
from tables.networks.model import Branch, Bus, Generator, Load, PowerFlowModel, Shunt
from tables.networks.raw_sections import RawFile, split_sections
from tables.networks.raw_transformers import read_transformers
from tables.networks.records import Findings, Record

_DC_LINES = gettext_noop("DC lines are left out (from line %(line)s of the file).")
_LEFT_OUT = {
    "two-terminal dc": _DC_LINES,
    "vsc dc line": _DC_LINES,
    "multi-terminal dc": _DC_LINES,
    "facts device": gettext_noop("FACTS devices are left out (from line %(line)s of the file)."),
    "impedance correction": gettext_noop(
        "Impedance correction tables are not applied (from line %(line)s of the file)."
    ),
    "gne": gettext_noop("GNE devices are left out (from line %(line)s of the file)."),
    "induction machine": gettext_noop("Induction machines are left out (from line %(line)s of the file)."),
    "substation": gettext_noop(
        "Substation layouts are left out, so an open breaker inside one does not split its bus "
        "(from line %(line)s of the file)."
    ),
}


def read_raw(lines: Sequence[str], *, header_index: int, findings: Findings) -> PowerFlowModel:
    raw = split_sections(lines, header_index=header_index, findings=findings)
    sections = raw.sections
    findings.check_size(buses=len(sections["bus"]), branches=len(sections["branch"]))
    buses = _buses(sections["bus"])
    owners = {record.text(0): record.name(1, "OWNAME", record.text(0)) for record in sections["owner"]}

    branches = [_line(record, raw.version, buses, owners) for record in sections["branch"]]
    line_ids = {branch.id for branch in branches}
    switches = [_switch(record, buses) for record in sections.get("system switching device", ())]
    branches += [_told_apart(switch, line_ids, "S") for switch in switches]
    stars = []
    for star, legs in read_transformers(
        sections["transformer"], buses=buses, owners=owners, base_mva=raw.base_mva
    ):
        stars += [star] if star else []
        branches += [_told_apart(leg, line_ids, "T") for leg in legs]

    return PowerFlowModel(
        format=f"PSS/E RAW {raw.version}",
        base_mva=raw.base_mva,
        area_names={str(record.integer(0, "I")): record.name(4, "ARNAME") for record in sections["area"]},
        buses=(*buses.values(), *stars),
        branches=tuple(branches),
        generators=tuple(_generators(raw, buses)),
        loads=tuple(_loads(raw, buses)),
        shunts=tuple(_shunts(raw, buses)),
        notices=tuple(
            Message(template, {"line": sections[name][0].line})
            for name, template in _LEFT_OUT.items()
            if sections.get(name)
        ),
    )


def _buses(records: Sequence[Record]) -> dict[str, Bus]:
    buses: dict[str, Bus] = {}
    for record in records:
        kind = record.code(3, "IDE", (1, 2, 3, 4, -2))
        kv = record.number(2, "BASKV", 0.0)
        bus = Bus(
            id=str(abs(record.integer(0, "I"))),
            name=record.name(1, "NAME"),
            kv=kv if kv > 0 else None,
            area=str(record.integer(4, "AREA", 1)),
            voltage_pu=record.number(7, "VM", 1.0),
            angle_degrees=record.number(8, "VA", 0.0),
            is_swing=kind == 3,
            regulates_voltage=abs(kind) in (2, 3),
            in_service=kind != 4,
        )
        record.add_bus("I", bus, buses)
    return buses


def _line(record: Record, version: int, buses: Mapping[str, Bus], owners: Mapping[str, str]) -> Branch:
    # Version 35 adds a name, and has twelve ratings in place of three.
    rating, shunts = (7, 19) if version == 35 else (6, 9)
    charging = 0.5j * record.number(5, "B", 0.0)
    gi, bi, gj, bj = (
        record.number(shunts + offset, field, 0.0) for offset, field in enumerate(("GI", "BI", "GJ", "BJ"))
    )
    return Branch(
        from_bus=record.bus(0, "I", buses).id,
        to_bus=record.bus(1, "J", buses).id,
        circuit=record.circuit(2),
        impedance=complex(record.number(3, "R", 0.0), record.number(4, "X")),
        rating_mva=record.rating(rating, "RATE1" if version == 35 else "RATEA"),
        in_service=record.is_on(shunts + 4, "ST"),
        source_line=record.line,
        from_shunt=complex(gi, bi) + charging,
        to_shunt=complex(gj, bj) + charging,
        owner=owners.get(record.text(shunts + 7), ""),
    )


def _switch(record: Record, buses: Mapping[str, Bus]) -> Branch:
    return Branch(
        from_bus=record.bus(0, "I", buses).id,
        to_bus=record.bus(1, "J", buses).id,
        circuit=record.circuit(2),
        impedance=complex(0, record.number(3, "X", 0.0001)),
        rating_mva=record.rating(4, "RATE1"),
        in_service=record.code(16, "STAT", (0, 1, 2)) != 0,  # 2 is stuck closed
        source_line=record.line,
    )


def _told_apart(branch: Branch, line_ids: set[str], suffix: str) -> Branch:
    """Some programs number the lines, switches and transformers between two buses separately."""
    return replace(branch, circuit=branch.circuit + suffix) if branch.id in line_ids else branch


def _generators(raw: RawFile, buses: Mapping[str, Bus]) -> Iterator[Generator]:
    for record in raw.sections["generator"]:
        bus = record.bus(0, "I", buses)
        # One that regulates another bus is held at the terminal voltage of the file's solution.
        is_local = str(record.integer(7, "IREG", 0)) in ("0", bus.id)
        voltage = record.number(6, "VS", 1.0) if is_local else bus.voltage_pu
        generator = Generator(
            node=bus.id,
            mw=record.number(2, "PG", 0.0),
            mvar=record.number(3, "QG", 0.0),
            max_mvar=record.number(4, "QT", 9999.0),
            min_mvar=record.number(5, "QB", -9999.0),
            voltage_pu=voltage if bus.regulates_voltage else None,
        )
        if record.is_on(15 if raw.version == 35 else 14, "STAT") and bus.in_service:
            yield generator


def _loads(raw: RawFile, buses: Mapping[str, Bus]) -> Iterator[Load]:
    """The constant-current and constant-admittance parts are taken at 1.0 p.u."""
    for record in raw.sections["load"]:
        bus = record.bus(0, "I", buses)
        pl, ql, ip, iq, yp, yq = (
            record.number(index, field, 0.0)
            for index, field in enumerate(("PL", "QL", "IP", "IQ", "YP", "YQ"), 5)
        )
        if record.is_on(2, "STATUS") and bus.in_service:
            yield Load(node=bus.id, mw=pl + ip + yp, mvar=ql + iq - yq)


def _shunts(raw: RawFile, buses: Mapping[str, Bus]) -> Iterator[Shunt]:
    for record in raw.sections["fixed shunt"]:
        bus = record.bus(0, "I", buses)
        shunt = Shunt(node=bus.id, mw=record.number(3, "GL", 0.0), mvar=record.number(4, "BL", 0.0))
        if record.is_on(2, "STATUS") and bus.in_service:
            yield shunt
    # The blocks follow the setting, each ending in its count of steps and their size.
    status, setting, block = (4, 11, 3) if raw.version == 35 else (3, 9, 2)
    for record in raw.sections["switched shunt"]:
        bus = record.bus(0, "I", buses)
        mvar = record.number(setting, "BINIT", 0.0)
        reactors = sum(
            min(0.0, record.number(end - 1, "N", 0.0) * record.number(end, "B", 0.0))
            for end in range(setting + block, len(record.fields), block)
            if block == 2 or record.is_on(end - 2, "S")
        )
        shunt = Shunt(node=bus.id, mw=0.0, mvar=mvar, least_mvar=min(mvar, reactors))
        if record.is_on(status, "STAT") and bus.in_service:
            yield shunt
