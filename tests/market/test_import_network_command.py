"""pytest-django blocks the database here, so these also show that the command needs none."""

import io
import json

import pytest
from django.core.management import CommandError, call_command

from solver.network_import import import_network
from tests.market.grids import read_network
from tests.tables.networks.samples import MATPOWER, raw


def run(tmp_path, text, *options):
    (tmp_path / "network").write_text(text, encoding="latin-1")
    output = io.StringIO()
    call_command(
        "import_network", str(tmp_path / "network"), "--out", str(tmp_path / "out"), *options, stdout=output
    )
    return output.getvalue()


def test_the_tables_read_back_unchanged(tmp_path):
    output = run(tmp_path, raw().replace("TERCIARIO", "=1+1"))
    tables, network = read_network(tmp_path / "out"), import_network(tmp_path / "network")
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [
        "areas.csv",
        "lines.csv",
        "nodes.csv",
    ]
    assert (tables.areas, set(tables.nodes), set(tables.lines)) == (
        ("1", "2"),
        {*network.nodes},
        {*network.lines},
    )
    assert "PSS/E RAW 33: 6 nodes and 7 lines." in output


def test_areas_can_be_named_and_ordered(tmp_path):
    summary = json.loads(run(tmp_path, raw(), "--area", "2=GUA", "--area", "1=ELS", "--json"))
    assert read_network(tmp_path / "out").areas == ("GUA", "ELS")
    assert (summary["nodes"], summary["reference_node"]) == (6, "1")


def test_impedances_are_written_on_100_mva(tmp_path):
    assert "converted from 50 to 100 MVA" in run(tmp_path, MATPOWER.replace("= 100;", "= 50;"))
    line = read_network(tmp_path / "out").lines[0]
    assert (line.r_pu, line.x_pu) == (0.02, 0.4)


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        (raw()[:600], (), "cut short"),
        (raw(), ("--area", "1=GUA"), "area 2 SUR"),
        (raw(), ("--area", "7=X"), "1, 2"),
    ],
    ids=range(3),
)
def test_bad_input_writes_nothing(tmp_path, text, options, said):
    with pytest.raises(CommandError, match=said):
        run(tmp_path, text, *options)
    assert not (tmp_path / "out").exists()


def test_a_file_that_cannot_be_written_leaves_the_others_alone(tmp_path):
    (tmp_path / "out/lines.csv").mkdir(parents=True)
    (tmp_path / "out/areas.csv").write_text("earlier")
    with pytest.raises(CommandError, match=r"lines\.csv"):
        run(tmp_path, raw())
    assert (tmp_path / "out/areas.csv").read_text() == "earlier"
