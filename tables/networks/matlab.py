"""The part of MATLAB that a MATPOWER case uses: values and matrices assigned to the fields of a struct."""

import re
from collections.abc import Iterator, Sequence

from tables.messages import Message, gettext_noop
from tables.networks.records import Findings, Record

ASSIGNMENT = re.compile(r"\s*\w+\.(?P<field>\w+)\s*(?P<operator>=|\()")
_TOKEN = re.compile(r"""'(?:[^']|'')*'|"[^"]*"|%.*|\.\.\..*|[;\[\]{}]|(?:(?!\.\.\.)[^\s,;%\[\]{}])+""")
_OPENING, _CLOSING = ("[", "{"), ("]", "}")


def read_fields(
    lines: Sequence[str], *, wanted: Sequence[str], findings: Findings
) -> dict[str, list[Record]]:
    """The rows assigned to each field. A single value is one row. Nothing is ever executed."""
    fields = {}
    code = _code_lines(lines)
    for number, line in code:
        while assignment := ASSIGNMENT.match(line):
            name = assignment["field"]
            if assignment["operator"] == "(":
                if name in wanted:
                    _refuse_code(name, number, findings)
                break
            tokens = _tokens(line[assignment.end() :])
            if tokens[:1] and tokens[0] in _OPENING:
                fields[name], number, rest = _matrix(name, number, tokens[1:], code, findings)
            else:
                fields[name], rest = (
                    [Record(number, [_unquoted(t) for t in tokens[:1]], findings)],
                    tokens[1:],
                )
            if rest[:1] not in ([], [";"]) and name in wanted:
                _refuse_code(name, number, findings)
            line = " ".join(rest[1:])
    return fields


def _refuse_code(name: str, number: int, findings: Findings) -> None:
    template = gettext_noop(
        "This line computes “%(field)s” with MATLAB code, which is not run here. "
        "Load the case in MATPOWER and write it out with savecase."
    )
    findings.stop(Message(template, {"field": name}), line=number)


def _code_lines(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    in_block_comment = False
    for number, line in enumerate(lines, 1):
        if line.strip() in ("%{", "%}"):
            in_block_comment = line.strip() == "%{"
        elif not in_block_comment:
            yield number, line


def _tokens(line: str) -> list[str]:
    return [token for token in _TOKEN.findall(line) if token[0] != "%"]


def _unquoted(token: str) -> str:
    quote = token[0]
    return token[1:-1].replace(quote * 2, quote) if quote in "'\"" else token


def _matrix(
    name: str, number: int, tokens: list[str], code: Iterator[tuple[int, str]], findings: Findings
) -> tuple[list[Record], int, list[str]]:
    """The rows up to the closing bracket, the line it is on, and what follows it there."""
    rows: list[Record] = []
    row: list[str] = []
    while True:
        continues = bool(tokens) and tokens[-1].startswith("...")
        for position, token in enumerate(tokens[:-1] if continues else [*tokens, ";"]):
            if token != ";" and token not in _CLOSING:
                row.append(_unquoted(token))
            elif row:
                rows.append(Record(number, row, findings))
                row = []
            if token in _CLOSING:
                return rows, number, tokens[position + 1 :]
        following = next(code, None)
        if following is None:
            template = gettext_noop(
                "The file ends inside its %(section)s section, so it was cut short. Export or copy it again."
            )
            findings.stop(Message(template, {"section": name}), line=number)
        number, tokens = following[0], _tokens(following[1])
