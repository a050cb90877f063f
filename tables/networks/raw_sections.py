"""The layout of a PSS/E RAW file: its header, and its lines cut into fields and sorted into sections."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tables.messages import Message, gettext_noop
from tables.networks.records import NUMBER, Findings, Record

_EQUIPMENT = ("bus", "load", "fixed shunt", "generator", "branch")
_REST = (
    *("transformer", "area", "two-terminal dc", "vsc dc line", "impedance correction", "multi-terminal dc"),
    *("multi-section line", "zone", "inter-area transfer", "owner", "facts device", "switched shunt", "gne"),
)
SECTIONS = {
    32: (*_EQUIPMENT, *_REST),
    33: (*_EQUIPMENT, *_REST, "induction machine"),
    35: (*_EQUIPMENT, "system switching device", *_REST, "induction machine", "substation"),
}
# Programs other than PSS/E often end the file before these, with no closing Q.
_OPTIONAL_SECTIONS = ("gne", "induction machine", "substation")

HEADER = re.compile(r"\s*[01](?:\s*,\s*|\s+)\d+(?:\.\d*)?(?:[eE][+-]?\d+)?\s*(?:[,/]|\s\d|$)")
_CLOSING_COMMENT = re.compile(r"/\s*END OF [\w -]+ DATA", re.IGNORECASE)

# A quote closes a name only where a field can end, so 'L'AGUILA' is one name.
_FIELD = re.compile(
    r"""(?:(?P<quote>['"])(?P<name>.*?)(?P=quote)(?=\s*(?:[,/]|$)|\s+[-+.\d'"])
        | (?!['"])(?P<bare>[^\s,/]*))
        \s*,?\s*""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class RawFile:
    version: int
    base_mva: float
    sections: dict[str, list[Record]]


def split_fields(line: str) -> list[str] | None:
    """The fields of a line, parted by commas or blanks, up to its comment. None if a quote is left open.

    >>> split_fields("7,'L'AGUA, 1/2',, 230.0 1 / a comment")
    ['7', "L'AGUA, 1/2", '', '230.0', '1']
    """
    line = line.strip()
    fields = []
    position = 0
    while position < len(line) and line[position] != "/":
        match = _FIELD.match(line, position)
        if match is None:
            return None
        quote = match["quote"]
        fields.append(match["name"].replace(quote * 2, quote) if quote else match["bare"])
        position = match.end()
    return fields


def find_header(lines: Sequence[str]) -> int | None:
    """The index of the case identification line, if this is a RAW file."""
    for index, line in enumerate(lines):
        if line.strip() and not _is_comment(line):
            return index if HEADER.match(line) else None
    return None


def split_sections(lines: Sequence[str], *, header_index: int, findings: Findings) -> RawFile:
    header = Record(header_index + 1, split_fields(lines[header_index]) or [], findings)
    version = _supported_version(header, lines[header_index])
    if header.integer(0, "IC") == 1:
        template = gettext_noop("This file holds changes to another case (IC is 1). Save the whole case.")
        findings.stop(Message(template), line=header.line)

    # Two lines of free text follow the header.
    records = _records(lines, start=header_index + 3, findings=findings)
    if version == 35:
        records = _skip_system_wide_data(records)
    sections: dict[str, list[Record]] = {name: [] for name in SECTIONS[version]}
    for name, section in sections.items():
        closing = _fill(section, records, is_transformer_data=name == "transformer")
        if closing is None and (section or name not in _OPTIONAL_SECTIONS):
            template = gettext_noop(
                "The file ends inside its %(section)s section, so it was cut short. Export or copy it again."
            )
            findings.stop(Message(template, {"section": f"{name.upper()} DATA"}), line=len(lines))
        if closing is None or closing.text(0).upper() == "Q":
            break
    return RawFile(version, header.positive(1, "SBASE", 100.0), sections)


def _supported_version(header: Record, line: str) -> int:
    # Before version 31 only the comment that PSS/E writes tells the version.
    in_comment = re.search(r"PSS\S*E-(\d+)", line)
    stated = header.text(2).split(".")[0] or (in_comment[1] if in_comment else "")
    if not stated:
        template = gettext_noop(
            "This PSS/E RAW file states no version, as in version 30 and earlier. "
            "Save it as version 32, 33 or 35."
        )
        header.findings.stop(Message(template), line=header.line)
    if stated not in map(str, SECTIONS):
        template = gettext_noop(
            "PSS/E RAW version %(version)s is not supported. Save the case as version 32, 33 or 35."
        )
        header.findings.stop(Message(template, {"version": stated[:10]}), line=header.line)
    return int(stated)


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("@!")


def _records(lines: Sequence[str], *, start: int, findings: Findings) -> Iterator[Record]:
    for number, line in enumerate(lines[start:], start + 1):
        if _is_comment(line):
            continue
        fields = split_fields(line)
        if fields is None:
            template = gettext_noop("A quotation mark is not closed, or the file was cut short here.")
            findings.stop(Message(template), line=number)
        record = Record(number, fields, findings)
        # Read as data, a damaged closing line would shift every later section by one.
        if _CLOSING_COMMENT.search(line) and any(fields) and not _closes_section(record):
            findings.stop(
                Message(gettext_noop("A line that closes a section must start with 0.")), line=number
            )
        if any(fields):
            yield record


def _skip_system_wide_data(records: Iterator[Record]) -> Iterator[Record]:
    """Solution settings start with a word. Some programs leave the section out altogether."""
    for record in records:
        if _closes_section(record):
            break
        if NUMBER.fullmatch(record.text(0)):
            yield record
            break
    yield from records


def _closes_section(record: Record) -> bool:
    first = record.text(0).upper()
    return (first == "0" and not NUMBER.fullmatch(record.text(1))) or (first == "Q" and not record.text(1))


def _fill(section: list[Record], records: Iterator[Record], *, is_transformer_data: bool) -> Record | None:
    """Move records into the section. Returns the one that closes it, or None at the end of the file."""
    lines_owed = 0
    for record in records:
        if lines_owed:
            lines_owed -= 1
        elif _closes_section(record):
            return record
        elif is_transformer_data:
            lines_owed = winding_count(record) + 1
        section.append(record)
    return None


def winding_count(first_line: Record) -> int:
    """A transformer takes this many lines after its first two."""
    return 3 if first_line.text(2).strip("0.") else 2
