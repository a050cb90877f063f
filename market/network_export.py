"""A network as the tables that the portal reads, so that an export can be edited and uploaded again."""

import io
import zipfile
from collections.abc import Iterable
from dataclasses import replace

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from market import networks
from market.models import Area, NetworkVersion
from market.wording import translated
from solver.case import Case
from solver.case_schema import GROUP_LINES, GROUPS, NETWORK_TABLES
from solver.case_tables import EMPTY_CASE, case_rows, write_case
from tables import Sheet, template, write_workbook

TABLES = (*NETWORK_TABLES, GROUPS, GROUP_LINES)
TABLES_BASE_MVA = 100
ZIP = "application/zip"


def blank_workbook() -> bytes:
    areas = tuple(Area.objects.values_list("code", flat=True))
    return _workbook(replace(EMPTY_CASE, areas=areas), _("Transmission network"))


def workbook(version: NetworkVersion) -> bytes:
    return _workbook(_as_case(version), _title(version))


def csv_archive(version: NetworkVersion) -> bytes:
    return zipped(write_case(_as_case(version), TABLES).items())


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    """The entries carry no date, so the same files give the same bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files:
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def rtr_workbook(version: NetworkVersion) -> bytes:
    content, rtr = networks.content(version), networks.rtr(version)
    title = (_title(version), _("RTR by the 10% test of Anexo D"), *map(translated, rtr.notices))
    sensitivity = _("Sensitivity")
    lines = Sheet(
        _("Lines"),
        (
            _("Line"),
            _("From node"),
            _("To node"),
            sensitivity,
            _("Exporting area"),
            _("Importing area"),
            _("In the RTR"),
        ),
        (
            (
                *(line.line, line.from_node, line.to_node),
                *(
                    row.sensitivity,
                    row.exporting_area,
                    row.importing_area,
                    _("Yes") if row.belongs else _("No"),
                ),
            )
            for row in rtr.lines
            for line in [content.line_by_id[row.line]]
        ),
        title=title,
        formats={sensitivity: "0.00%"},
    )
    members = (content.node_by_id[node] for node in rtr.nodes)
    nodes = Sheet(
        _("Nodes"),
        (_("Node"), _("Name"), _("Area"), "kV"),
        ((node.node, node.name, node.area, node.kv) for node in members),
        title=title,
    )
    return write_workbook([lines, nodes])


def _title(version: NetworkVersion) -> str:
    return _("Network version %(number)s: %(name)s") % {"number": version.number, "name": version.name}


def _workbook(case: Case, title: str) -> bytes:
    heading = (title, _("Impedances are per unit on 100 MVA."))
    return template(TABLES, get_language() or "es", title=heading, rows=case_rows(case), translate=_)


def _as_case(version: NetworkVersion) -> Case:
    """The tables have no place for a base, so impedances on another one are converted."""
    content = networks.content(version)
    lines = content.lines
    if (factor := TABLES_BASE_MVA / content.base_mva) != 1:
        lines = tuple(replace(line, r_pu=line.r_pu * factor, x_pu=line.x_pu * factor) for line in lines)
    return replace(
        EMPTY_CASE,
        areas=content.areas,
        nodes=content.nodes,
        lines=lines,
        groups=content.groups,
        group_lines=content.group_lines,
    )
