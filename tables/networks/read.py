"""Recognise a power-flow file by its content, read it, and check what both formats have in common."""

import codecs
import re
from dataclasses import replace

from tables.limits import MEGABYTE
from tables.messages import Message, gettext_noop
from tables.networks.matpower import SIGNATURE, read_matpower
from tables.networks.model import Branch, PowerFlowModel
from tables.networks.raw import read_raw
from tables.networks.raw_sections import find_header
from tables.networks.records import Findings

MAX_MEGABYTES = 50
MAX_LINES = 1_000_000
MAX_LINE_LENGTH = 10_000

_HEAD_BYTES = 200_000
_NOT_ASCII = re.compile(rb"[\x80-\xff]+")


def read_power_flow_file(content: bytes, *, name: str) -> PowerFlowModel | None:
    """The model in a RAW or MATPOWER file, or None if the content is neither.

    Branches that touch a bus out of service come back out of service. Raises `TableError`.
    """
    findings = Findings(name)
    head = _lines(content[:_HEAD_BYTES])
    _refuse_related_formats(head, findings)
    header_index = find_header(head)
    if header_index is None and not any(SIGNATURE.match(line) for line in head):
        return None

    lines = _lines_within_limits(content, findings)
    if header_index is None:
        model = read_matpower(lines, findings=findings)
    else:
        model = read_raw(lines, header_index=header_index, findings=findings)
    findings.check_size(buses=len(model.buses), branches=len(model.branches))

    dead = {bus.id for bus in model.buses if not bus.in_service}
    branches = tuple(
        replace(branch, in_service=False) if branch.from_bus in dead or branch.to_bus in dead else branch
        for branch in model.branches
    )
    _check_branches([branch for branch in branches if branch.in_service], findings)
    findings.raise_any()
    return replace(model, branches=branches)


def _refuse_related_formats(head: list[str], findings: Findings) -> None:
    start = "".join(head[:10]).lstrip()
    if re.match(r"MATLAB \d\.\d MAT-file", start):
        template = gettext_noop(
            "MATLAB .mat files are not supported. "
            "In MATPOWER, write the case as text with savecase('case.m')."
        )
        findings.stop(Message(template))
    if re.match(r'\{\s*"(?:network|general)"', start):
        findings.stop(
            Message(gettext_noop("PSS/E RAWX is not supported. Save the case as RAW 32, 33 or 35."))
        )


def _lines_within_limits(content: bytes, findings: Findings) -> list[str]:
    too_large = Message(
        gettext_noop("A network file may have at most %(megabytes)s MB and %(lines)s lines."),
        {"megabytes": MAX_MEGABYTES, "lines": f"{MAX_LINES:,}"},
    )
    if len(content) > MAX_MEGABYTES * MEGABYTE or max(content.count(b"\n"), content.count(b"\r")) > MAX_LINES:
        findings.stop(too_large)
    lines = _lines(content)
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE_LENGTH:
            template = gettext_noop("This line is longer than %(limit)s characters.")
            findings.stop(Message(template, {"limit": f"{MAX_LINE_LENGTH:,}"}), line=number)
    return lines


def _lines(content: bytes) -> list[str]:
    # Not splitlines(): it also breaks at form feeds and other characters that a title may hold.
    text = _decode(content).replace("\0", " ").rstrip("\x1a\r\n")
    return re.split(r"\r\n|\n|\r", text)


def _decode(content: bytes) -> str:
    """Only names depend on the code page, so a stray byte in one does not stop the import."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    if 0 in content[:2]:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", errors="replace")
    # A file edited with two programs can hold both encodings.
    return _NOT_ASCII.sub(_as_utf8, content.removeprefix(codecs.BOM_UTF8)).decode()


def _as_utf8(run: re.Match[bytes]) -> bytes:
    try:
        return run[0].decode("utf-8").encode()
    except UnicodeDecodeError:
        return run[0].decode("cp1252", errors="replace").encode()


def _check_branches(in_service: list[Branch], findings: Findings) -> None:
    first_seen: dict[str, int] = {}
    for branch in in_service:
        if branch.from_bus == branch.to_bus:
            template = gettext_noop("Branch %(branch)s joins a bus to itself.")
            findings.add(Message(template, {"branch": branch.id}), line=branch.source_line)
        elif branch.id in first_seen:
            template = gettext_noop(
                "Branch %(branch)s is already on line %(line)s. "
                "Give each parallel circuit its own identifier."
            )
            message = Message(template, {"branch": branch.id, "line": first_seen[branch.id]})
            findings.add(message, line=branch.source_line)
        first_seen.setdefault(branch.id, branch.source_line)
    if not in_service:
        findings.add(Message(gettext_noop("The file has no branch in service.")))
