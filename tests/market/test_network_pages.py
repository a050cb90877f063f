import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from market import network_drafts, networks
from market.models import NetworkDraft, NetworkVersion
from solver.network_import import import_network
from tests.market.grids import LINES, MATPOWER, NODES, make_network, network_files

GROUPS = {
    "groups": "group,limit_mw,month\nborder,250,\nborder,200,2027-03\n",
    "group_lines": "group,line,sign\nborder,1-3-1,1\nborder,2-3-1,-1\n",
}


def upload(client, files):
    uploads = [SimpleUploadedFile(name, content) for name, content in files]
    return client.post(reverse("market:network_upload"), {"name": "Next", "uploads": uploads}, follow=True)


def accept(client, page, **changes):
    shown = {
        field.name: field.value() or "" for form in ("choices", "acceptance") for field in page.context[form]
    }
    data = {**shown, "step": "accept", **changes}
    return client.post(page.context["draft"].get_absolute_url(), data, follow=True)


def download(client, route, *args):
    response = client.get(reverse(f"market:{route}", args=args))
    return response.filename, response.getvalue()


@pytest.fixture
def from_matpower(client, analyst):
    """The page of a version that staff uploaded, mapped and accepted in the portal."""
    client.force_login(analyst)
    page = upload(client, [("case.m", MATPOWER)])
    assert "Accept the network" not in page.text
    choices = {"step": "configure", "area_0": "CRI", "area_1": "PAN", "reference_node": "2"}
    return accept(client, client.post(page.request["PATH_INFO"], choices, follow=True))


def test_staff_upload_map_and_accept_a_power_flow_file(from_matpower):
    version = from_matpower.context["version"]
    assert (version.reference_node, networks.content(version).areas) == ("2", ("CRI", "PAN"))
    assert "accepted as version 1" in from_matpower.text


def test_the_source_and_the_ac_data_are_for_staff_and_regulators(client, from_matpower, regulator, trader):
    draft = NetworkDraft.objects.get()
    private = [reverse("market:network_source", args=[draft.pk]), reverse("market:network_ac_data", args=[1])]
    client.force_login(regulator)
    assert client.get(private[0]).getvalue() == MATPOWER
    assert b'"loads":[{"mvar":5.0,"mw":40.0,"node":"2"}]' in client.get(private[1]).getvalue()

    client.force_login(trader)
    page = client.get(reverse("market:network", args=[1]))
    for address in private:
        assert address in from_matpower.text
        assert address not in page.text
        assert client.get(address).status_code == 403


def test_an_export_converts_impedances_to_100_mva(client, from_matpower):
    [line] = import_network(download(client, "network_zip", 1)).lines
    assert (line.r_pu, line.x_pu) == (0.01 * 100 / 50, 0.1 * 100 / 50)


@pytest.mark.parametrize(
    ("route", "language"), [("network_xlsx", "es"), ("network_xlsx", "en"), ("network_zip", "en")]
)
def test_a_public_export_uploads_again_as_the_same_network(client, analyst, route, language):
    files = network_files(
        nodes=NODES.replace("Norte", "=1+1"), lines=LINES.replace("0.01,", "0.001234567,"), **GROUPS
    )
    version = make_network(analyst, files=files)
    client.cookies["django_language"] = language
    assert make_network(analyst, files=[download(client, route, 1)]).sha256 == version.sha256


def test_the_template_filled_in_is_a_network(client, analyst):
    client.force_login(analyst)
    book = openpyxl.load_workbook(io.BytesIO(download(client, "network_template")[1]))
    book["nodes"].append(["1", "CRI"])
    book["nodes"].append(["2", "PAN"])
    book["lines"].append(["tie", "1", "2", 0.01, 0.1])
    book.save(filled := io.BytesIO())
    accept(client, upload(client, [("network.xlsx", filled.getvalue())]))
    assert networks.content(NetworkVersion.objects.get()).areas == ("CRI", "PAN")


def test_a_bad_upload_shows_every_problem_with_its_place(client, analyst):
    client.force_login(analyst)
    page = upload(client, network_files(lines=LINES.replace("3,4,", "3,9,").replace("300", "many")))
    assert "lines.csv, row 2, column limit_mw" in page.text
    assert "lines.csv, row 5, column to_node" in page.text
    assert list(upload(client, []).context["form"].errors) == ["uploads"]


def test_the_preview_lists_the_differences_and_a_draft_can_be_discarded(client, analyst, regulator):
    make_network(analyst)
    client.force_login(analyst)
    page = upload(
        client, network_files(lines=LINES.replace("0.1,300", "0.1,").replace("3-4-1", "3-4-2"), **GROUPS)
    )
    rows = list(page.context["page"])
    assert [(row.kind, row.key) for row in rows[:4]] == [
        ("removed", "3-4-1"),
        ("changed", "1-2-1"),
        ("added", "3-4-2"),
        ("added", "border"),
    ]
    assert rows[1].values == [("limit_mw", "300", "—")]

    client.force_login(regulator)
    assert accept(client, page).status_code == 403
    client.force_login(analyst)
    client.post(reverse("market:network_discard", args=[page.context["draft"].pk]))
    assert "already been accepted or discarded" in accept(client, page).text
    assert NetworkVersion.objects.count() == 1


def test_choices_changed_by_a_colleague_are_shown_before_they_are_accepted(client, analyst, approver):
    client.force_login(analyst)
    page = upload(client, network_files())
    network_drafts.configure(actor=approver, draft=page.context["draft"], reference_node="4")
    page = accept(client, page)
    assert "Review the preview again" in page.text
    assert accept(client, page).context["version"].reference_node == "4"


def test_a_choice_that_was_typed_but_not_saved_stops_the_acceptance(client, analyst):
    client.force_login(analyst)
    page = accept(client, upload(client, network_files()), area_2="NIC")
    assert "Save them first" in page.text
    assert page.context["choices"]["area_2"].value() == "NIC"
    assert not NetworkVersion.objects.exists()


def test_the_public_sees_versions_but_no_drafts(client, analyst):
    make_network(analyst, name="<i>Public</i>", files=network_files(**GROUPS))
    network_drafts.upload(actor=analyst, name="Unfinished", files=network_files())
    page = client.get(reverse("market:networks")).text
    assert "&lt;i&gt;Public" in page
    assert "Unfinished" not in page
    assert client.get(reverse("market:network", args=[1])).context["areas"][0] == ("Guatemala", 2, 1, 2)
    assert "− 2-3-1" in client.get(reverse("market:network_groups", args=[1])).text
    assert client.get(reverse("market:network", args=[10**30])).status_code == 404


def test_nodes_and_lines_are_searched_without_accents_and_garbage_filters_nothing(client, analyst):
    make_network(analyst)

    def found(tab, **query):
        page = client.get(reverse(f"market:network_{tab}", args=[1]), query).context["page"]
        return [row.node if tab == "nodes" else row.line for row in page]

    assert found("nodes", q="AHUACHAPAN") == found("nodes", area="ELS") == ["3"]
    assert found("nodes", q="x" * 200, area="?", page="-1") == ["1", "2", "3", "4"]
    assert found("lines", q="moyuta ahuach") == ["2-3-1"]
    assert found("lines", area="GUA", ties="on") == ["1-3-1", "2-3-1"]
    assert found("rtr") == ["3-4-1", "1-3-1", "2-3-1"]
    assert found("rtr", everything="on", q="norte") == ["1-3-1", "1-2-1"]


def test_the_rtr_is_exported(client, analyst):
    make_network(analyst)
    book = openpyxl.load_workbook(io.BytesIO(download(client, "network_rtr_xlsx", 1)[1]))
    rows = list(book["Lines"].values)
    assert ("1-2-1", "1", "2", 0, None, None, "No") in rows
    assert ("3-4-1", "3", "4", 1, "GUA", "HON", "Yes") in rows
    assert ("4", "Nacaome", "HON", 230) in list(book["Nodes"].values)
