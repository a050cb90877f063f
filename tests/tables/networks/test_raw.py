import random

import pytest

from tables import TableError
from tables.networks import read, records
from tables.networks.model import Load, Shunt
from tables.networks.read import read_power_flow_file
from tests.tables.networks.samples import BUSES, MATPOWER, STAR, branch, raw


def model(text, encoding="utf-8"):
    return read_power_flow_file(text.encode(encoding), name="case.raw")


def branches(text):
    return {row.id: row for row in model(text).branches}


def problems(text):
    with pytest.raises(TableError) as caught:
        model(text)
    return caught.value.problems


def line_of(text, start):
    return next(number for number, line in enumerate(text.split("\n"), 1) if line.startswith(start))


def transformer(*, codes="1,1,1", magnetising="0,0", z="0.01,0.1,100", first="1,0", second="1,0"):
    text = f"3,4,0,'1',{codes},{magnetising},2,'T',1\n{z}\n{first},0,120\n{second}\n"
    return branches(raw(transformers=text))["3-4-1"]


@pytest.mark.parametrize("version", [32, 33, 35])
def test_every_version_gives_the_network(version):
    found = model(raw(version))
    lines = branches(raw(version))

    assert (found.format, found.base_mva) == (f"PSS/E RAW {version}", 100)
    assert found.area_names == {"1": "NORTE", "2": "SUR"}
    assert [bus.name for bus in found.buses] == ["PEÑA, N/S", "L'AGUILA", "SUR", "SUR", "TERCIARIO", "BANCO"]
    assert [(name, row.rating_mva, row.in_service) for name, row in list(lines.items())[:5]] == [
        ("1-2-1", 100, True),
        ("1-2-2", 100, True),
        ("2-3-1", None, True),
        ("1-3-1", 80, True),
        ("1-3-2", 80, False),
    ]
    first = lines["1-2-1"]
    assert (first.impedance, first.to_shunt, first.owner) == (0.01 + 0.1j, 0.02j, "RED UNO")
    assert [(unit.node, unit.mw, unit.voltage_pu) for unit in found.generators] == [
        ("1", 50, 1.02),
        ("3", 25, 1.01),
    ]
    assert found.loads == (Load(node="2", mw=44, mvar=13), Load(node="4", mw=30, mvar=5))
    assert found.shunts == (Shunt(node="2", mw=0, mvar=-5), Shunt(node="4", mw=0, mvar=12, least_mvar=-8))
    assert found.notices == ()


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encoding_and_line_endings_change_nothing(encoding, newline):
    assert model(raw().replace("\n", newline), encoding) == model(raw())


def test_a_file_may_mix_encodings():
    content = raw().encode().replace("AÑO".encode(), "AÑO".encode("latin-1"))
    assert read_power_flow_file(content, name="case.raw") == model(raw())


def test_a_damaged_closing_line_is_refused():
    text = raw().replace("0 / END OF ZONE", "O / END OF ZONE")
    assert line_of(text, "O /") in [problem.row for problem in problems(text)]


def test_blanks_may_part_the_fields():
    spaced = BUSES.replace(",", "  ").replace("PEÑA  ", "PEÑA,")
    assert model(raw(buses=spaced)) == model(raw())


def test_version_35_may_lack_its_system_wide_data():
    text = raw(35)
    bare = text[: text.index("GENERAL")] + text[text.index("1,'PEÑA") :]
    assert model(bare).buses == model(text).buses


def test_three_windings_make_a_star():
    lines = branches(raw())
    legs = [lines[f"{bus}-T3_4_5_A-A"] for bus in "345"]
    # (0.10 + 0.30 - 0.16) / 2, (0.10 + 0.16 - 0.30) / 2, (0.16 + 0.30 - 0.10) / 2
    assert [leg.impedance for leg in legs] == [0.001 + 0.12j, 0.001 - 0.02j, 0.003 + 0.18j]
    assert [leg.rating_mva for leg in legs] == [150, 140, 30]


@pytest.mark.parametrize(("status", "connected"), [(0, ""), (1, "345"), (2, "35"), (3, "34"), (4, "45")])
def test_a_winding_out_of_service(status, connected):
    found = model(raw(transformers=STAR.format(status=status)))
    assert "".join(b.from_bus for b in found.branches if b.to_bus == "T3_4_5_A" and b.in_service) == connected
    assert ("T3_4_5_A" in [bus.id for bus in found.buses]) == bool(connected)


@pytest.mark.parametrize(
    ("code", "first", "second"),
    [(1, "1.05,0", "0.96,0"), (2, "241.5,0", "110.4,0"), (3, "1,241.5", "0.92,120")],
)
def test_each_way_to_write_the_ratio(code, first, second):
    found = transformer(codes=f"{code},1,1", first=first, second=second)
    assert found.ratio == pytest.approx(1.05 / 0.96)
    assert found.impedance == pytest.approx((0.01 + 0.1j) * 0.96**2)


@pytest.mark.parametrize(("code", "z"), [(1, "0.1,0.24,50"), (2, "0.05,0.12,50"), (3, "2500000,0.13,50")])
def test_each_way_to_write_the_impedance(code, z):
    assert transformer(codes=f"1,{code},1", z=z).impedance == pytest.approx(0.1 + 0.24j)


@pytest.mark.parametrize(
    ("code", "values", "first"),
    [(1, "0.003,-0.004", "1,0"), (2, "300000,0.01", "1,0"), (2, "75000,0.0025", "1,115")],
)
def test_each_way_to_write_the_magnetising_branch(code, values, first):
    found = transformer(codes=f"1,1,{code}", magnetising=values, z="0,0.1,50", first=first)
    assert found.from_shunt == pytest.approx(0.003 - 0.004j)


def test_switching_devices_are_branches():
    switches = "".join(f"4,5,'@{status}',0.0001,90{',0' * 11},{status},1,1,2,'B'\n" for status in (0, 1))
    lines = branches(raw(35, switches=switches))
    assert not lines["4-5-@0"].in_service
    assert (lines["4-5-@1"].in_service, lines["4-5-@1"].impedance, lines["4-5-@1"].rating_mva) == (
        True,
        0.0001j,
        90,
    )


def test_a_transformer_may_share_its_circuit_with_a_line():
    lines = branches(raw(transformers="1,2,0,'1'\n0,0.5\n1\n1\n"))
    assert (lines["1-2-1"].impedance.imag, lines["1-2-1T"].impedance.imag) == (0.1, 0.5)


def test_an_isolated_bus_takes_its_equipment_out():
    found = model(raw(buses=BUSES.replace("AGUILA',230.0,1", "AGUILA',230.0,4")))
    assert [row.id for row in found.branches if not row.in_service] == ["1-2-1", "1-2-2", "2-3-1", "1-3-2"]
    assert [load.node for load in found.loads] == ["4"]


def test_dc_lines_and_facts_are_said_to_be_left_out():
    text = raw(dc="'DC1',1,5,100,500\n1,2,20,5\n3,2,20,5\n", facts="'SVC',2,0,1\n")
    assert [(notice.template[:5], notice.values["line"]) for notice in model(text).notices] == [
        ("DC li", line_of(text, "'DC1'")),
        ("FACTS", line_of(text, "'SVC'")),
    ]


@pytest.mark.parametrize(
    ("header", "said"),
    [
        ("0, 100.0, 34, 0, 1, 60", "version 34 is not supported"),
        ("0, 100.0, 36", "version 36 is not supported"),
        ("0, 100.00 / PSS/E-30.3 MON", "version 30 is not supported"),
        ("0 100.00", "states no version"),
        ("1, 100.0, 33", "changes to another case"),
        ('{"network": {"caseid": {', "RAWX is not supported"),
        ("MATLAB 5.0 MAT-file, Platform", ".mat files are not supported"),
    ],
)
def test_what_is_unsupported_is_named(header, said):
    (problem,) = problems(header + "\n" + raw().split("\n", 1)[1])
    assert said in str(problem)


@pytest.mark.parametrize("version", [32, 33, 35])
def test_a_file_cut_anywhere_in_its_data_is_refused(version):
    text = raw(version)
    for end in range(text.index("AÑO"), text.index("0 / END OF SWITCHED"), 7):
        assert problems(text[:end])


def test_all_problems_come_at_once_with_line_and_field():
    bad = [
        branch(33, "1,9,'1'", 0, 0.1),
        branch(33, "2,4,'1'", 0, "nan"),
        branch(33, "2,5,'1'", 0, 0.1, rating=-5),
        branch(33, "2,3,'1'", 0, 0.7),
        branch(33, "4,4,'1'", 0, 0.1),
    ]
    text = raw(buses=BUSES + "3,'AGAIN'\n", branches="".join(bad))
    first = line_of(text, "1,9")
    assert [(problem.row, problem.column) for problem in problems(text)] == [
        (line_of(text, "3,'AGAIN"), "I"),
        *[(first, "J"), (first + 1, "X"), (first + 2, "RATEA"), (first + 3, None), (first + 4, None)],
    ]


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [
        (read, "MAX_MEGABYTES", 0),
        (read, "MAX_LINES", 20),
        (read, "MAX_LINE_LENGTH", 50),
        (records, "MAX_BUSES", 4),
    ],
)
def test_limits(monkeypatch, module, limit, value):
    monkeypatch.setattr(module, limit, value)
    (problem,) = problems(raw())
    assert f" {value} " in str(problem.message)


def test_other_content_is_not_claimed():
    assert model("node,area\n1,100\n") is None
    assert model("") is None


@pytest.mark.parametrize("text", [raw(33), raw(35), MATPOWER], ids=["33", "35", "matpower"])
def test_damage_gives_a_model_or_problems_never_a_crash(text):
    chance = random.Random(4)
    refused = 0
    for _ in range(300):
        at = chance.randrange(len(text))
        junk = chance.choice(
            ["", "0", "'", ",", "\n", "-", "1e999", "1e-300", "/", "]", ";", "Q", "\0", "\nQ\n"]
        )
        try:
            model(text[:at] + junk + text[at + chance.randrange(4) :])
        except TableError as error:
            refused += all(str(problem) for problem in error.problems)
    assert 50 < refused < 300
