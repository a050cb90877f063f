"""What anyone needs to check a result: the case's tables, result.json and certificate.json."""

import io
import json
import os
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

from solver.case import Case
from solver.case_schema import CASE_TABLES
from solver.case_tables import read_case, write_case
from solver.proof.certificate import Certificate, canonical_json, published_json
from solver.result import Result
from tables import Problem, TableError
from tables.messages import Message, gettext_noop
from tables.problems import UnreadableError
from tables.sources import Unpacker, Upload, read_file, source_name

RESULT, CERTIFICATE = "result.json", "certificate.json"
FILE_NAMES = (*(f"{table.name}.csv" for table in CASE_TABLES), RESULT, CERTIFICATE)
ZIP_TIME = (1980, 1, 1, 0, 0, 0)
UNIX, READABLE_FILE = 3, 0o100644 << 16

Loaded = TypeVar("Loaded")


@dataclass(frozen=True)
class Bundle:
    case: Case
    result: Result
    certificate: Certificate


def bundle_files(case: Case, result: Result, certificate: Certificate) -> dict[str, bytes]:
    return write_case(case) | {
        RESULT: canonical_json(published_json(result)),
        CERTIFICATE: canonical_json(certificate.to_json()),
    }


def bundle_zip(case: Case, result: Result, certificate: Certificate) -> bytes:
    """The same content always gives the same bytes: the ZIP holds no time, owner or platform."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, data in sorted(bundle_files(case, result, certificate).items()):
            member = zipfile.ZipInfo(name, ZIP_TIME)
            member.create_system, member.external_attr = UNIX, READABLE_FILE
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
    return output.getvalue()


def write_bundle(
    folder: str | os.PathLike[str], case: Case, result: Result, certificate: Certificate
) -> None:
    """Write the files, in place of any earlier bundle. Other tables are never overwritten."""
    folder = Path(folder)
    if not (folder / CERTIFICATE).exists() and any((folder / name).exists() for name in FILE_NAMES):
        raise FileExistsError(f"{folder} holds tables that are not a bundle. Choose another folder.")
    files = bundle_files(case, result, certificate)
    folder.mkdir(parents=True, exist_ok=True)
    for name in reversed(FILE_NAMES):
        if name in files:
            (folder / name).write_bytes(files[name])
        else:
            (folder / name).unlink(missing_ok=True)


def read_bundle(source: str | os.PathLike[str] | Upload) -> Bundle:
    """Read a folder or a ZIP. Raises `TableError` if it is not a bundle; `check` says if it is a true one."""
    try:
        files = _open(source)
    except UnreadableError as error:
        raise TableError([Problem(source_name(source), None, None, None, error.message)]) from None
    problems: list[Problem] = []
    case = result = None
    try:
        case = read_case([(name, data) for name, data in files.items() if name.endswith(".csv")])
    except TableError as error:
        problems += error.problems
    certificate = _load(files, CERTIFICATE, Certificate.from_json, Certificate.to_json, problems)
    if certificate:
        result = _load(files, RESULT, lambda data: _with_proofs(data, certificate), published_json, problems)
    if case is None or certificate is None or result is None:
        raise TableError(problems)
    return Bundle(case, result, certificate)


def _open(source: str | os.PathLike[str] | Upload) -> dict[str, bytes]:
    if not isinstance(source, tuple) and os.path.isdir(source):  # noqa: PTH112 (never raises)
        return {name: read_file(Path(source, name)) for name in FILE_NAMES if Path(source, name).exists()}
    data = source[1] if isinstance(source, tuple) else read_file(Path(source))
    if not data.startswith(b"PK"):
        raise UnreadableError(gettext_noop("A bundle is a ZIP file or a folder."))
    unpacker = Unpacker()
    archive = unpacker.open(data)
    files = {}
    for member in archive.infolist():
        name = PurePosixPath(member.filename).name
        if name in files:
            # Otherwise one copy could be checked while the reader opens the other.
            raise UnreadableError(gettext_noop("The ZIP holds %(name)s twice."), name=name)
        if name in FILE_NAMES:
            files[name] = unpacker.read(archive, member)
    return files


def _with_proofs(data: Mapping[str, Any], certificate: Certificate) -> Result:
    proofs = certificate.to_json()["months"]
    return Result.from_json({**data, "months": [{**m, "proof": proofs[m["month"]]} for m in data["months"]]})


def _load(
    files: Mapping[str, bytes],
    name: str,
    decode: Callable[[Any], Loaded],
    encode: Callable[[Loaded], Any],
    problems: list[Problem],
) -> Loaded | None:
    if name not in files:
        problems.append(Problem(name, None, None, None, Message(gettext_noop("The bundle lacks this file."))))
        return None
    try:
        data = json.loads(files[name], parse_constant=_refuse_constant, object_pairs_hook=_unique_keys)
        loaded = decode(data)
        # Decoding rounds figures and skips unknown fields. What is checked must be all that the file says.
        if encode(loaded) != data:
            raise ValueError("a field is missing or unknown, or has too many decimals")
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        cause = f"{type(error).__name__}: {error}"[:200]
        message = Message(gettext_noop("The content cannot be used (%(cause)s)."), {"cause": cause})
        problems.append(Problem(name, None, None, None, message))
        return None
    return loaded


def _refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is not a number")


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise ValueError("a field is given twice")
    return fields
