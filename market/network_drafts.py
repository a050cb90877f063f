"""From an uploaded file to a numbered network version: upload, configure, preview, accept or discard."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from market import audit, clock, documents, networks
from market.access import require
from market.errors import RuleError
from market.hashing import content_hash
from market.maintenance import STANDING
from market.models import STAFF, Area, Document, MaintenanceRequest, NetworkDraft, NetworkVersion, User
from market.network_export import ZIP, zipped
from market.networks import NetworkContent
from market.numbering import next_number
from market.wording import message
from solver.network_differences import NetworkDifferences, differences
from solver.network_import import ImportedNetwork, import_network, map_areas, suggest_areas
from solver.network_notices import listing
from solver.rtr import find_rtr
from tables.messages import Message
from tables.networks.read import MAX_MEGABYTES

MAX_NAME_LENGTH = 120


@dataclass(frozen=True, kw_only=True)
class Preview:
    """What accepting a draft would do. There is no `content` until every area is mapped."""

    content: NetworkContent | None
    notices: Sequence[Message]
    compared_with: NetworkVersion | None
    differences: NetworkDifferences | None


def check_size(total_bytes: int) -> None:
    if total_bytes > MAX_MEGABYTES * 2**20:
        raise RuleError({"files": _("A network may have at most %(limit)s MB.") % {"limit": MAX_MEGABYTES}})


def upload(*, actor: User, name: str, files: Sequence[tuple[str, bytes]]) -> NetworkDraft:
    """Read the files, and suggest the areas and the reference node. Raises `TableError` if they are unfit."""
    require(actor, *STAFF)
    name = name.strip()
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise RuleError(
            {"name": _("Give a name of up to %(limit)s characters.") % {"limit": MAX_NAME_LENGTH}}
        )
    if not files:
        raise RuleError({"files": _("Choose the network's files.")})
    check_size(sum(len(content) for _name, content in files))
    network = import_network(list(files))

    current = networks.in_force(clock.today())
    keeps_reference = current and current.reference_node in _connected_nodes(network)
    area_map, as_read = _suggested_areas(network, current), network.to_json()
    with transaction.atomic():
        draft = NetworkDraft.objects.create(
            name=name,
            source=_store_source(files),
            imported=documents.store_json(name="network.json", content=as_read),
            area_map=area_map,
            reference_node=current.reference_node if current and keeps_reference else network.reference_node,
            uploaded_by=actor,
            uploaded_at=clock.now(),
        )
        summary = message(gettext_noop("Uploaded the network “%(name)s”"), name=name)
        details = {"file": draft.source.name, "sha256": draft.source.sha256}
        audit.record(actor=actor, action="network.uploaded", subject=draft, summary=summary, details=details)
    return draft


def imported(draft: NetworkDraft) -> ImportedNetwork:
    """The network as it was read, with the file's own areas."""
    return _parsed(draft.imported.sha256, draft.imported)


@transaction.atomic
def configure(
    *, actor: User, draft: NetworkDraft, reference_node: str, area_map: Mapping[str, str] | None = None
) -> NetworkDraft:
    """Choose the reference node and, unless the present choice stands, each file area's control area."""
    require(actor, *STAFF)
    draft = _open(draft)
    network = imported(draft)
    chosen = draft.area_map if area_map is None else area_map
    _check_areas(network, chosen)
    if reference_node not in _connected_nodes(network):
        text = _("Node %(node)s is not in this network, or has no line in service.")
        raise RuleError({"reference_node": text % {"node": reference_node}})
    draft.area_map = {area.area: chosen[area.area] for area in network.areas}
    draft.reference_node = reference_node
    draft.save()
    summary = message(gettext_noop("Set the areas and the reference node of “%(name)s”"), name=draft.name)
    audit.record(
        actor=actor, action="network.configured", subject=draft, summary=summary, details=_choices(draft)
    )
    return draft


def preview(draft: NetworkDraft) -> Preview:
    network, current = imported(draft), networks.in_force(clock.today())
    if any(area.area not in draft.area_map for area in network.areas):
        return Preview(content=None, notices=network.notices, compared_with=current, differences=None)
    content = _content(draft)
    if current is None:
        return Preview(content=content, notices=network.notices, compared_with=None, differences=None)
    before, notices = networks.content(current), network.notices
    if current.has_ac_data and network.ac_data is None:
        notices = (
            Message(gettext_noop("The version in force has AC data (D6), and this one has none.")),
            *notices,
        )
    return Preview(
        content=content,
        notices=(*_consequences(before, content), *notices),
        compared_with=current,
        differences=differences(before, content),
    )


def fingerprint(draft: NetworkDraft) -> str:
    """Changes with the draft's choices, so that nobody accepts what they have not seen."""
    return content_hash(_choices(draft))


@transaction.atomic
def accept(
    *,
    actor: User,
    draft: NetworkDraft,
    in_force_from: date,
    reference_reason: str = "",
    seen_fingerprint: str | None = None,
) -> NetworkVersion:
    """3.1.3: `in_force_from` is the day from which every line in it is in commercial operation."""
    require(actor, *STAFF)
    draft = _open(draft)
    if seen_fingerprint not in (None, fingerprint(draft)):
        raise RuleError(_("Someone changed the areas or the reference node. Review the preview again."))
    network = imported(draft)
    _check_areas(network, draft.area_map)
    content, ac_data = _content(draft), network.ac_data
    generators = ac_data.generators if ac_data else ()
    rtr = find_rtr(areas=content.areas, nodes=content.nodes, lines=content.lines, generators=generators)
    stored = documents.store_json(name="network.json", content=content.to_json())

    # Numbered before the checks: the counter's lock keeps the version in force from changing under them.
    number = next_number("network")
    _check_date(in_force_from)
    version = NetworkVersion.objects.create(
        number=number,
        name=draft.name,
        in_force_from=in_force_from,
        reference_node=content.reference_node,
        reference_reason=_reason_for_reference(
            network, content.reference_node, in_force_from, reference_reason
        ),
        node_count=len(content.nodes),
        line_count=len(content.lines),
        sha256=stored.sha256,
        source_format=network.format,
        content=stored,
        rtr=documents.store_json(name="rtr.json", content=rtr.to_json()),
        ac_data=documents.store_json(name=f"ac-data-{number}.json", content=ac_data.to_json())
        if ac_data
        else None,
        draft=draft,
        accepted_by=actor,
        accepted_at=clock.now(),
    )
    draft.status = NetworkDraft.Status.ACCEPTED
    draft.save()
    text = gettext_noop("Accepted network version %(number)s, in force from %(day)s")
    audit.record(
        actor=actor,
        action="network.accepted",
        subject=version,
        summary=message(text, number=number, day=in_force_from),
        details={**_choices(draft), "sha256": version.sha256, "reference_reason": version.reference_reason},
    )
    return version


@transaction.atomic
def discard(*, actor: User, draft: NetworkDraft) -> None:
    require(actor, *STAFF)
    draft = _open(draft)
    draft.status = NetworkDraft.Status.DISCARDED
    draft.save()
    summary = message(gettext_noop("Discarded the network “%(name)s”"), name=draft.name)
    audit.record(actor=actor, action="network.discarded", subject=draft, summary=summary)


@lru_cache(maxsize=2)
def _parsed(sha256: str, document: Document) -> ImportedNetwork:
    return ImportedNetwork.from_json(documents.read_json(document))


def _open(draft: NetworkDraft) -> NetworkDraft:
    draft = NetworkDraft.objects.select_for_update().get(pk=draft.pk)
    if not draft.is_open:
        raise RuleError(_("This network has already been accepted or discarded."))
    return draft


def _choices(draft: NetworkDraft) -> dict[str, object]:
    return {"areas": draft.area_map, "reference_node": draft.reference_node}


def _store_source(files: Sequence[tuple[str, bytes]]) -> Document:
    if len(files) == 1:
        return documents.store(name=files[0][0], content=files[0][1])
    return documents.store(name="network.zip", content=zipped(files), content_type=ZIP)


def _connected_nodes(network: ImportedNetwork) -> set[str]:
    return {node for line in network.lines for node in (line.from_node, line.to_node)}


def _suggested_areas(network: ImportedNetwork, current: NetworkVersion | None) -> dict[str, str]:
    """By code or name, or as staff mapped the same number and name for the version in force."""
    suggested = suggest_areas(network, dict(Area.objects.values_list("code", "name")))
    if current and len(suggested) < len(network.areas):
        for area in set(imported(current.draft).areas) & set(network.areas):
            suggested.setdefault(area.area, current.draft.area_map[area.area])
    return suggested


def _check_areas(network: ImportedNetwork, area_map: Mapping[str, str]) -> None:
    codes = set(Area.objects.values_list("code", flat=True))
    text = _("Choose a control area for area %(area)s of the file.")
    if unmapped := [area for area in network.areas if area_map.get(area.area) not in codes]:
        raise RuleError([text % {"area": f"{area.area} {area.name}".strip()} for area in unmapped])


def _content(draft: NetworkDraft) -> NetworkContent:
    network = map_areas(imported(draft), draft.area_map)
    present = {node.area for node in network.nodes}
    return NetworkContent(
        areas=tuple(code for code in Area.objects.values_list("code", flat=True) if code in present),
        nodes=tuple(sorted(network.nodes, key=lambda node: _in_counting_order(node.node))),
        lines=tuple(sorted(network.lines, key=lambda line: _in_counting_order(line.line))),
        groups=tuple(sorted(network.groups, key=lambda group: (group.group, group.month or ""))),
        group_lines=tuple(sorted(network.group_lines, key=lambda member: (member.group, member.line))),
        reference_node=draft.reference_node,
        base_mva=network.base_mva,
    )


def _in_counting_order(identifier: str) -> list[tuple[int, str]]:
    """
    >>> sorted(["10-2-1", "9-30-1", "9-4-1"], key=_in_counting_order)
    ['9-4-1', '9-30-1', '10-2-1']
    """
    return [(len(part) if part.isdigit() else 0, part) for part in identifier.split("-")]


def _consequences(before: NetworkContent, after: NetworkContent) -> Iterator[Message]:
    yield from listing(
        gettext_noop(
            "Control areas of the version in force with no node in this one (%(count)s): %(names)s."
        ),
        [area for area in before.areas if area not in after.areas],
    )
    standing = MaintenanceRequest.objects.filter(status__in=STANDING, ends_at__gt=clock.now())
    yield from listing(
        gettext_noop("Maintenance requests for lines that this network lacks (%(count)s): %(names)s."),
        [code for code, line in standing.values_list("code", "line") if line not in after.line_by_id],
    )
    future = NetworkVersion.objects.filter(in_force_from__gt=clock.today()).order_by(
        "in_force_from", "number"
    )
    for day, number in dict(future.values_list("in_force_from", "number")).items():
        text = gettext_noop("Version %(number)s takes over on %(day)s from any version with an earlier date.")
        yield message(text, number=number, day=day)
    if before.base_mva != after.base_mva:
        text = gettext_noop("Impedances are per unit on %(new)s MVA here, and on %(old)s MVA in force.")
        yield message(text, new=f"{after.base_mva:g}", old=f"{before.base_mva:g}")


def _check_date(in_force_from: date) -> None:
    current = networks.in_force(clock.today())
    if current and in_force_from < current.in_force_from:
        text = _("Version %(number)s has been in force since %(day)s. Give that date or a later one.")
        values = {"number": current.number, "day": f"{current.in_force_from:%d/%m/%Y}"}
        raise RuleError({"in_force_from": text % values})


def _reason_for_reference(network: ImportedNetwork, node: str, day: date, reason: str) -> str:
    """D2.1: the reference node stays unless there are grounds. That it has left the network is one."""
    replaced = networks.in_force(day)
    if replaced is None or replaced.reference_node == node:
        return ""
    if not reason.strip() and replaced.reference_node in _connected_nodes(network):
        text = _("The reference node would change from %(old)s to %(new)s. Give the grounds (D2.1).")
        raise RuleError({"reference_reason": text % {"old": replaced.reference_node, "new": node}})
    return reason.strip()
