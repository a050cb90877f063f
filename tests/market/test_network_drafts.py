import io
import zipfile
from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError, transaction

from market import clock, documents, network_drafts, networks
from market.errors import RuleError
from market.models import AuditEvent, Document, NetworkDraft, NetworkVersion
from solver.case import Line
from tables import TableError
from tests.market.grids import AREAS, LINES, MATPOWER, NODES, make_network, network_files
from tests.shared import SHARED, needs_shared

DAY = date(2021, 1, 1)


def upload(actor, files=None, **tables):
    return network_drafts.upload(actor=actor, name="Next", files=files or network_files(**tables))


def test_an_accepted_network_holds_the_tables_with_areas_from_north_to_south(analyst):
    files = network_files(
        areas="area\nHON\nPAN\nELS\nGUA\n",
        groups="group,limit_mw\nborder,250\n",
        group_lines="group,line,sign\nborder,1-3-1,1\nborder,2-3-1,1\n",
    )
    version = make_network(analyst, files=files, reference_node="2")

    content = networks.content(version)
    assert (version.number, version.node_count, version.line_count) == (1, 4, 4)
    assert content.areas == ("GUA", "ELS", "HON")
    assert content.lines[3] == Line("3-4-1", "3", "4", 0.01, 0.1, 100)
    assert (content.groups[0].limit_mw, len(content.group_lines)) == (250, 2)
    assert (content.reference_node, content.base_mva) == ("2", 100)
    assert networks.ac_data(version) is None
    assert networks.content(NetworkVersion.objects.get()) is content
    with zipfile.ZipFile(io.BytesIO(documents.read(version.draft.source))) as source:
        assert [(name, source.read(name)) for name in source.namelist()] == files
    assert list(AuditEvent.objects.order_by("number").values_list("action", flat=True)) == [
        "network.uploaded",
        "network.configured",
        "network.accepted",
    ]


def test_row_order_leaves_no_trace_in_the_hash(analyst):
    header, *rows = LINES.splitlines()
    shuffled = network_files(lines="\n".join([header, *reversed(rows)]))
    assert make_network(analyst).sha256 == make_network(analyst, files=shuffled).sha256


def test_the_version_in_force_is_the_latest_by_date_and_then_by_number(analyst):
    tomorrow = clock.today() + timedelta(days=1)
    first = make_network(analyst, in_force_from=DAY)
    future = make_network(analyst, in_force_from=tomorrow)
    assert networks.in_force(DAY - timedelta(days=1)) is None
    assert networks.in_force(DAY) == networks.in_force(clock.today()) == first

    [notice] = network_drafts.preview(upload(analyst)).notices
    assert f"Version 2 takes over on {tomorrow:%d/%m/%Y}" in str(notice)

    correction = make_network(analyst, in_force_from=DAY)
    assert networks.in_force(clock.today()) == correction
    assert networks.in_force(tomorrow) == future


def test_a_date_before_that_of_the_version_in_force_is_refused_and_uses_no_number(analyst):
    make_network(analyst, in_force_from=DAY)
    draft = upload(analyst)
    with pytest.raises(RuleError, match="in force since 01/01/2021"):
        network_drafts.accept(actor=analyst, draft=draft, in_force_from=DAY - timedelta(days=1))
    assert network_drafts.accept(actor=analyst, draft=draft, in_force_from=DAY).number == 2


def test_the_reference_node_stays_unless_grounds_are_given(analyst):
    make_network(analyst, reference_node="4")
    draft = upload(analyst)
    assert draft.reference_node == "4"

    network_drafts.configure(actor=analyst, draft=draft, reference_node="1")
    with pytest.raises(RuleError, match="from 4 to 1"):
        network_drafts.accept(actor=analyst, draft=draft, in_force_from=DAY, reference_reason=" ")
    version = network_drafts.accept(actor=analyst, draft=draft, in_force_from=DAY, reference_reason="Radial")
    assert (version.reference_node, version.reference_reason) == ("1", "Radial")


def test_a_reference_node_that_lost_its_lines_is_replaced_and_cannot_be_chosen(analyst):
    make_network(analyst, reference_node="4")
    draft = upload(analyst, lines=LINES.replace("3-4-1,3,4,0.01,0.1,100\n", ""))
    for node in ("4", "99"):
        with pytest.raises(RuleError, match=f"Node {node} is not in this network, or has no line"):
            network_drafts.configure(actor=analyst, draft=draft, reference_node=node)
    assert network_drafts.accept(actor=analyst, draft=draft, in_force_from=DAY).reference_node != "4"


def test_numbered_areas_must_be_mapped_and_the_choice_is_suggested_next_time(analyst):
    draft = upload(analyst, [("case.m", MATPOWER)])
    assert network_drafts.preview(draft).content is None
    with pytest.raises(RuleError, match="area 7 of the file"):
        network_drafts.accept(actor=analyst, draft=draft, in_force_from=DAY)
    with pytest.raises(RuleError, match="area 8 of the file"):
        network_drafts.configure(
            actor=analyst, draft=draft, reference_node="1", area_map={"7": "PAN", "8": "X"}
        )

    network_drafts.configure(
        actor=analyst, draft=draft, reference_node="1", area_map={"7": "PAN", "8": "CRI"}
    )
    version = network_drafts.accept(actor=analyst, draft=draft, in_force_from=DAY)
    content = networks.content(version)
    assert (content.areas, content.node_by_id["1"].area, content.base_mva) == (("CRI", "PAN"), "PAN", 50)
    assert [load.mw for load in networks.ac_data(version).loads] == [40]
    assert documents.read(version.draft.source) == MATPOWER
    assert upload(analyst, [("later.m", MATPOWER)]).area_map == {"7": "PAN", "8": "CRI"}
    notices = " ".join(map(str, network_drafts.preview(upload(analyst)).notices))
    assert "on 100 MVA here, and on 50 MVA in force" in notices
    assert "has AC data (D6), and this one has none" in notices


def test_the_preview_compares_with_the_version_in_force(analyst):
    version = make_network(analyst)
    draft = upload(
        analyst,
        areas=AREAS.replace("HON\n", ""),
        nodes=NODES[: NODES.index("4,Nacaome")],
        lines=LINES.replace("3-4-1,3,4", "1-2-2,1,2").replace("0.1,300", "0.1,350"),
    )
    preview = network_drafts.preview(draft)

    lines = preview.differences.lines
    assert preview.compared_with == version
    assert ([row.line for row in lines.added], [row.line for row in lines.removed]) == (["1-2-2"], ["3-4-1"])
    assert [(row.key, row.fields[0].old, row.fields[0].new) for row in lines.changed] == [("1-2-1", 300, 350)]
    assert "no node in this one (1): HON." in str(preview.notices[0])


def test_nobody_accepts_choices_they_have_not_seen(analyst, approver):
    draft = upload(analyst)
    seen = network_drafts.fingerprint(draft)
    network_drafts.configure(actor=approver, draft=draft, reference_node="4")
    with pytest.raises(RuleError, match="Review the preview again"):
        network_drafts.accept(actor=analyst, draft=draft, in_force_from=DAY, seen_fingerprint=seen)


def test_a_draft_is_closed_once_and_a_version_never_changes(analyst):
    version, discarded = make_network(analyst), upload(analyst)
    network_drafts.discard(actor=analyst, draft=discarded)
    for draft in (version.draft, discarded):
        with pytest.raises(RuleError, match="already been accepted or discarded"):
            network_drafts.accept(actor=analyst, draft=draft, in_force_from=DAY)
        with pytest.raises(RuleError, match="already been accepted or discarded"):
            network_drafts.configure(actor=analyst, draft=draft, reference_node="1")
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        NetworkVersion.objects.update(reference_node="2")


def test_a_bad_file_leaves_nothing_behind(analyst):
    with pytest.raises(TableError, match=r"lines\.csv, row 5, column to_node: Node 9"):
        upload(analyst, lines=LINES.replace("3,4,", "3,9,"))
    with pytest.raises(RuleError, match="at most 50 MB"):
        upload(analyst, [("huge.raw", bytes(50 * 2**20 + 1))])
    assert not NetworkDraft.objects.exists()
    assert not Document.objects.exists()


def test_only_staff_change_networks(analyst, regulator):
    draft = upload(analyst)
    with pytest.raises(PermissionDenied):
        upload(regulator)
    with pytest.raises(PermissionDenied):
        network_drafts.configure(actor=regulator, draft=draft, reference_node="1")
    with pytest.raises(PermissionDenied):
        network_drafts.accept(actor=regulator, draft=draft, in_force_from=DAY)
    with pytest.raises(PermissionDenied):
        network_drafts.discard(actor=regulator, draft=draft)


def test_the_rtr_is_kept_with_the_version(analyst):
    # Guatemala's two nodes export alike, so by symmetry each tie carries half and the line between them none.
    rtr = networks.rtr(make_network(analyst))
    assert {row.line: (row.sensitivity, row.belongs) for row in rtr.lines} == {
        "1-2-1": (0, False),
        "1-3-1": (0.5, True),
        "2-3-1": (0.5, True),
        "3-4-1": (1, True),
    }


@needs_shared
def test_the_guatemalan_model_is_accepted_with_its_ac_data(analyst):
    path = SHARED / "networks" / "guatemala-2026-09-max.raw"
    draft = upload(analyst, [(path.name, path.read_bytes())])
    areas = {area.area: "GUA" for area in network_drafts.imported(draft).areas} | draft.area_map
    network_drafts.configure(actor=analyst, draft=draft, reference_node="1107", area_map=areas)
    version = network_drafts.accept(actor=analyst, draft=draft, in_force_from=DAY)

    content = networks.content(version)
    assert content.areas_of(content.line_by_id["1124-28161-1"]) == {"GUA", "ELS"}
    assert len(networks.ac_data(version).buses) == version.node_count >= 835
