"""From paths and uploads to grids: folders are listed, ZIPs unpacked, and each format told by its content."""

import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath

from tables import limits
from tables.delimited import text_grid
from tables.grids import Grid
from tables.messages import gettext_noop
from tables.problems import Problem, UnreadableError
from tables.workbooks import damaged, workbook_grids

Upload = tuple[str, bytes]
Source = str | os.PathLike[str] | Upload | Sequence["Source"]

ZIP_SIGNATURE = b"PK\x03\x04", b"PK\x05\x06"
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
WORKBOOK_PARTS = frozenset({"[Content_Types].xml", "content.xml"})
# Inside a folder or a ZIP, other files are left alone. A file given by itself is read whatever its name.
TABLE_SUFFIXES = frozenset({".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"})
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError, ValueError)


def open_files(source: Source, problems: list[Problem]) -> Iterator[list[Grid]]:
    """The grids of each file in turn. A file that cannot be opened is added to `problems`."""
    return _Opener(problems).source(source)


def source_name(source: Source) -> str | None:
    if isinstance(source, str | os.PathLike):
        return Path(source).resolve().name
    if _is_upload(source):
        return str(source[0])
    return source_name(source[0]) if len(source) == 1 else None


def read_file(path: Path) -> bytes:
    """A file's bytes, if it is within the limit."""
    try:
        _check_size(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise UnreadableError(gettext_noop("There is no such file or folder.")) from None
    except OSError as error:
        raise UnreadableError(
            gettext_noop("The file cannot be opened: %(reason)s."), reason=error.strerror or ""
        ) from None


class Unpacker:
    """Opens ZIPs against one allowance, so that many small or nested ones cannot add up to a bomb."""

    def __init__(self) -> None:
        self.unpacked_bytes = 0
        self.files = 0

    def open(self, data: bytes) -> zipfile.ZipFile:
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except ZIP_ERRORS:
            raise damaged() from None
        # zipfile stops at the size that a member declares, so the declared sizes can be trusted.
        size = sum(member.file_size for member in archive.infolist())
        self.unpacked_bytes += size
        self.files += 1 if _is_workbook(archive) else len(archive.infolist())
        if self.unpacked_bytes > limits.MAX_UNPACKED_BYTES:
            raise UnreadableError(
                gettext_noop("The content unpacks to more than %(limit)s MB."),
                limit=limits.MAX_UNPACKED_BYTES // limits.MEGABYTE,
            )
        if size > max(limits.PACKING_RATIO_EXEMPT_BYTES, limits.MAX_PACKING_RATIO * len(data)):
            raise UnreadableError(
                gettext_noop("The file unpacks to more than %(limit)s times its size, which no table does."),
                limit=limits.MAX_PACKING_RATIO,
            )
        if self.files > limits.MAX_FILES:
            raise UnreadableError(
                gettext_noop("There are more than %(limit)s files."), limit=limits.MAX_FILES
            )
        if any(member.flag_bits & 1 for member in archive.infolist()):
            raise UnreadableError(gettext_noop("The file is protected by a password. Save it without one."))
        return archive

    def read(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
        _check_size(member.file_size)
        # With other methods, zipfile cannot bound what one block expands to.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise UnreadableError(gettext_noop("Pack the ZIP with the standard method (deflate)."))
        try:
            with archive.open(member) as file:
                return file.read(member.file_size + 1)
        except ZIP_ERRORS:
            raise damaged() from None


class _Opener:
    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems
        self.unpacker = Unpacker()

    def source(self, source: Source) -> Iterator[list[Grid]]:
        if isinstance(source, str | os.PathLike):
            yield from self.path(Path(source))
        elif _is_upload(source):
            yield from self.file(str(source[0]), bytes(source[1]), depth=0)  # type: ignore[arg-type]
        else:
            for part in source:
                yield from self.source(part)  # type: ignore[arg-type]

    def path(self, path: Path) -> Iterator[list[Grid]]:
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
            for child in sorted(path.glob("*")):
                if child.is_file() and _looks_like_table(child.name):
                    yield from self.path(child)
            return
        try:
            yield from self.file(path.name, read_file(path), depth=0)
        except UnreadableError as error:
            self.refuse(path.name, error)

    def file(self, name: str, data: bytes, *, depth: int) -> Iterator[list[Grid]]:
        try:
            _check_size(len(data))
            if data.startswith(XLS_SIGNATURE):
                yield workbook_grids(name, data, unpacked_bytes=2 * len(data))
            elif not data.startswith(ZIP_SIGNATURE):
                yield [text_grid(name, data)]
            elif _is_workbook(archive := self.unpacker.open(data)):
                unpacked_bytes = sum(member.file_size for member in archive.infolist())
                yield workbook_grids(name, data, unpacked_bytes=unpacked_bytes)
            else:
                yield from self.archive(name, archive, depth=depth + 1)
        except UnreadableError as error:
            self.refuse(name, error)

    def archive(self, name: str, archive: zipfile.ZipFile, *, depth: int) -> Iterator[list[Grid]]:
        if depth > limits.MAX_ZIP_DEPTH:
            raise UnreadableError(
                gettext_noop("ZIP files are nested more than %(limit)s deep."), limit=limits.MAX_ZIP_DEPTH
            )
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            inner = member.filename.replace("\\", "/")
            if _looks_like_table(inner, also=".zip"):
                yield from self.file(f"{name}/{inner}", self.unpacker.read(archive, member), depth=depth)

    def refuse(self, name: str, error: UnreadableError) -> None:
        self.problems.append(Problem(name, None, None, None, error.message))


def _is_upload(source: Sequence[object]) -> bool:
    return len(source) == 2 and isinstance(source[1], bytes | bytearray | memoryview)


def _is_workbook(archive: zipfile.ZipFile) -> bool:
    return not WORKBOOK_PARTS.isdisjoint(archive.namelist())


def _looks_like_table(name: str, *, also: str | None = None) -> bool:
    path = PurePosixPath(name)
    # macOS and Excel leave hidden companions and lock files beside the real ones.
    return path.suffix.lower() in {*TABLE_SUFFIXES, also} and not path.name.startswith((".", "~$"))


def _check_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise UnreadableError(
            gettext_noop("The file is larger than %(limit)s MB."),
            limit=limits.MAX_FILE_BYTES // limits.MEGABYTE,
        )
