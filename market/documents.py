"""Stored files. A document never changes, and only a view that has checked the reader serves it."""

import hashlib
import json
import re
from io import BytesIO
from typing import Any

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse
from django.utils.translation import gettext as _

from market import clock
from market.errors import RuleError
from market.hashing import canonical_json
from market.models import Document

PDF = "application/pdf"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MAX_SCAN_MB = 20
SCAN_SIGNATURES = {
    b"%PDF-": (PDF, ".pdf"),
    b"\x89PNG\r\n\x1a\n": ("image/png", ".png"),
    b"\xff\xd8\xff": ("image/jpeg", ".jpg"),
}


def store(*, name: str, content: bytes, content_type: str = "application/octet-stream") -> Document:
    # Files are named by their hash, so a transaction that rolls back leaves nothing that could mislead.
    sha256 = hashlib.sha256(content).hexdigest()
    path = f"{sha256[:2]}/{sha256}"
    if not is_stored(path, content):
        path = default_storage.save(path, ContentFile(content))
    return Document.objects.create(
        name=re.sub(r"[\x00-\x1f\x7f/\\]", "_", name)[-200:],
        content_type=content_type,
        size=len(content),
        sha256=sha256,
        path=path,
        created_at=clock.now(),
    )


def is_stored(path: str, content: bytes) -> bool:
    if not default_storage.exists(path):
        return False
    with default_storage.open(path) as stored:
        return stored.read() == content


def store_json(*, name: str, content: Any) -> Document:
    return store(name=name, content=canonical_json(content), content_type="application/json")


def scan_type(upload: UploadedFile) -> tuple[str, str]:
    """The content type and extension of a scan, judged by its content and not by its name."""
    if (upload.size or 0) > MAX_SCAN_MB * 2**20:
        raise RuleError(
            _("The file is larger than %(limit)s MB. Scan it at a lower resolution.") % {"limit": MAX_SCAN_MB}
        )
    upload.seek(0)
    start = upload.read(1024).removeprefix(b"\xef\xbb\xbf").lstrip()
    upload.seek(0)
    for signature, found in SCAN_SIGNATURES.items():
        if start.startswith(signature):
            return found
    raise RuleError(_("The file is not a PDF, PNG or JPEG. Save it in one of those formats."))


def store_scan(upload: UploadedFile) -> Document:
    content_type, extension = scan_type(upload)
    name = upload.name or "scan"
    if not name.lower().replace(".jpeg", ".jpg").endswith(extension):
        name += extension
    return store(name=name, content=upload.read(), content_type=content_type)


def read(document: Document) -> bytes:
    with default_storage.open(document.path) as stored:
        content: bytes = stored.read()
    if hashlib.sha256(content).hexdigest() != document.sha256:
        raise OSError(f"Stored document {document.path} no longer matches its hash")
    return content


def read_json(document: Document) -> Any:
    return json.loads(read(document))


def download(document: Document) -> FileResponse:
    return attachment(name=document.name, content=read(document), content_type=document.content_type)


def attachment(*, name: str, content: bytes, content_type: str) -> FileResponse:
    return FileResponse(BytesIO(content), as_attachment=True, filename=name, content_type=content_type)
