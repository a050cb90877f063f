"""PSS/E transformers as branches: one for two windings, a star of three for three windings."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from tables.messages import gettext_noop
from tables.networks.model import Branch, Bus
from tables.networks.raw_sections import winding_count
from tables.networks.records import Record

_WINDINGS_OUT_BY_STATUS = {0: (1, 2, 3), 1: (), 2: (2,), 3: (3,), 4: (1,)}
# Star impedances are sums and differences: rounding keeps a true zero from becoming 1e-17.
_DECIMALS = 12


@dataclass(frozen=True)
class _Winding:
    bus: Bus
    ratio: float
    nominal_ratio: float
    shift_degrees: float
    rating_mva: float | None


def read_transformers(
    records: Sequence[Record], *, buses: Mapping[str, Bus], owners: Mapping[str, str], base_mva: float
) -> Iterator[tuple[Bus | None, list[Branch]]]:
    """Each transformer's star point, if it needs one, and its branches."""
    position = 0
    while position < len(records):
        end = position + 2 + winding_count(records[position])
        head, impedances, *winding_lines = records[position:end]
        position = end

        ratio_code = head.code(4, "CW", (1, 2, 3))
        windings = [
            _winding(line, number, head.bus(number - 1, "IJK"[number - 1], buses), ratio_code)
            for number, line in enumerate(winding_lines, 1)
        ]
        impedance_code = head.code(5, "CZ", (1, 2, 3))
        pairs = [
            _impedance(impedances, pair, impedance_code, base_mva)
            for pair in range(1 if len(windings) == 2 else 3)
        ]
        first = Branch(
            from_bus=windings[0].bus.id,
            to_bus=windings[1].bus.id,
            circuit=head.circuit(3),
            impedance=pairs[0],
            rating_mva=windings[0].rating_mva,
            in_service=True,
            source_line=head.line,
            from_shunt=_magnetising(head, impedances, windings[0], base_mva),
            owner=owners.get(head.text(12), ""),
        )
        if len(windings) == 2:
            yield None, [_two_windings(head, first, *windings)]
        else:
            yield _three_windings(head, impedances, first, windings, pairs)


def _two_windings(head: Record, branch: Branch, first: _Winding, second: _Winding) -> Branch:
    """The file has a ratio on each side of the impedance. Moving the second one across scales it by t₂²."""
    return replace(
        branch,
        impedance=_rounded(branch.impedance * second.ratio**2),
        ratio=first.ratio / second.ratio,
        shift_degrees=first.shift_degrees,
        in_service=head.is_on(11, "STAT"),
    )


def _three_windings(
    head: Record, impedances: Record, branch: Branch, windings: Sequence[_Winding], pairs: Sequence[complex]
) -> tuple[Bus | None, list[Branch]]:
    """Z₁ = (Z₁₂ + Z₃₁ − Z₂₃) / 2, and so on round the windings."""
    windings_out = _WINDINGS_OUT_BY_STATUS[head.code(11, "STAT", _WINDINGS_OUT_BY_STATUS)]
    star = Bus(
        id="T" + "_".join([*(winding.bus.id for winding in windings), branch.circuit]),
        name=head.name(10, "NAME"),
        kv=None,
        area=windings[0].bus.area,
        voltage_pu=impedances.number(9, "VMSTAR", 1.0),
        angle_degrees=impedances.number(10, "ANSTAR", 0.0),
    )
    legs = [
        replace(
            branch,
            from_bus=winding.bus.id,
            to_bus=star.id,
            impedance=_rounded((pairs[index] + pairs[index - 1] - pairs[index - 2]) / 2),
            rating_mva=winding.rating_mva,
            in_service=index + 1 not in windings_out and winding.bus.in_service,
            from_shunt=branch.from_shunt if index == 0 else 0j,
            ratio=winding.ratio,
            shift_degrees=winding.shift_degrees,
        )
        for index, winding in enumerate(windings)
    ]
    return (star if any(leg.in_service for leg in legs) else None), legs


def _winding(line: Record, number: int, bus: Bus, ratio_code: int) -> _Winding:
    """WINDV is per unit of the bus voltage (CW 1), in kV (CW 2) or per unit of the nominal voltage (CW 3)."""
    field = f"WINDV{number}"
    nominal_kv = line.number(1, f"NOMV{number}", 0.0)
    if bus.kv is None and (ratio_code == 2 or (ratio_code == 3 and nominal_kv)):
        template = gettext_noop("This ratio is given in kV, but bus %(bus)s has no base voltage.")
        line.reject(field, template, bus=bus.id)
    bus_kv = bus.kv or nominal_kv or 1.0
    nominal_ratio = nominal_kv / bus_kv if nominal_kv > 0 else 1.0
    if ratio_code == 2:
        ratio = line.positive(0, field, bus_kv) / bus_kv
    else:
        ratio = line.positive(0, field, 1.0) * (nominal_ratio if ratio_code == 3 else 1.0)
    return _Winding(
        bus, ratio, nominal_ratio, line.number(2, f"ANG{number}", 0.0), line.rating(3, f"RATE{number}")
    )


def _impedance(line: Record, pair: int, impedance_code: int, base_mva: float) -> complex:
    """R and X are on the system base (CZ 1), on the winding's (CZ 2), or load loss in W and |Z| (CZ 3)."""
    name = ("1-2", "2-3", "3-1")[pair]
    resistance = line.number(3 * pair, f"R{name}", 0.0)
    reactance = line.number(3 * pair + 1, f"X{name}")
    if impedance_code == 1:
        return complex(resistance, reactance)
    winding_mva = line.positive(3 * pair + 2, f"SBASE{name}", base_mva)
    if impedance_code == 3:
        resistance /= 1e6 * winding_mva
        if abs(reactance) < abs(resistance):
            line.reject(f"X{name}", gettext_noop("The load loss is more than this impedance allows."))
        reactance = math.copysign(_other_side(reactance, resistance), reactance)
    return complex(resistance, reactance) * base_mva / winding_mva


def _magnetising(head: Record, impedances: Record, winding: _Winding, base_mva: float) -> complex:
    """MAG1 and MAG2 are G and B (CM 1), or no-load loss in W and exciting current (CM 2)."""
    first, second = head.number(7, "MAG1", 0.0), head.number(8, "MAG2", 0.0)
    if head.code(6, "CM", (1, 2)) == 1:
        return complex(first, second)
    conductance = first / (1e6 * base_mva)
    admittance = second * impedances.positive(2, "SBASE1-2", base_mva) / base_mva
    return complex(conductance, -_other_side(admittance, conductance)) / winding.nominal_ratio**2


def _other_side(hypotenuse: float, side: float) -> float:
    return math.sqrt(max(0.0, hypotenuse**2 - side**2))


def _rounded(impedance: complex) -> complex:
    return complex(round(impedance.real, _DECIMALS), round(impedance.imag, _DECIMALS))
