"""Files that stay attached when their form comes back with an error.

A browser never fills a file input again. So the form keeps the file for an hour and shows a ticked box whose
value is a signed ticket; when the ticket comes back, the middleware puts the file into `request.FILES`.
"""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.core import signing
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

FOLDER, SUFFIX, SALT = "kept", "-kept", "market.kept_uploads"
KEPT_FOR = timedelta(hours=1)
MAX_BYTES = 50_000_000
MAX_FILES = 100


@dataclass(frozen=True)
class Kept:
    field: str
    name: str
    ticket: str


class LapsedUpload(SimpleUploadedFile):
    """Stands for a file that is no longer kept, so that its form fails rather than go on without it."""

    def __init__(self) -> None:
        super().__init__("lapsed", b"")


def keep(field: str, uploads: list[Any]) -> list[Kept]:
    """Keep all of a field's files or none of them."""
    if len(uploads) > MAX_FILES or sum(upload.size for upload in uploads) > MAX_BYTES:
        return []
    if not all(hasattr(upload, "sent_by") for upload in uploads):
        return []
    return [Kept(field + SUFFIX, upload.name, _ticket(upload)) for upload in uploads]


def purge() -> None:
    try:
        _folders, names = default_storage.listdir(FOLDER)
    except FileNotFoundError:
        return
    for name in names:
        if int(name.partition("-")[0]) < (timezone.now() - KEPT_FOR).timestamp():
            default_storage.delete(f"{FOLDER}/{name}")


class KeptUploadsMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(self, request: HttpRequest, *_: Any) -> None:
        """It comes after the check against forged requests."""
        if request.content_type != "multipart/form-data" or not request.user.is_authenticated:
            return
        for key, tickets in request.POST.lists():
            # A file chosen now replaces the kept one.
            if key.endswith(SUFFIX) and (field := key.removesuffix(SUFFIX)) not in request.FILES:
                request.FILES.setlist(field, [_redeemed(one, request.user.pk) for one in tickets[:MAX_FILES]])
        for _field, uploads in request.FILES.lists():
            for upload in uploads:
                vars(upload)["sent_by"] = request.user.pk


def _ticket(upload: UploadedFile) -> str:
    upload.seek(0)
    # A copy, because the storage would move a large upload's temporary file from under the request.
    copy = SimpleUploadedFile("kept", upload.read())
    path = default_storage.save(f"{FOLDER}/{timezone.now().timestamp():.0f}-{secrets.token_hex(16)}", copy)
    return signing.dumps([path, upload.name], salt=f"{SALT}:{vars(upload)['sent_by']}")


def _redeemed(ticket: str, user_id: int) -> UploadedFile:
    try:
        path, name = signing.loads(ticket, salt=f"{SALT}:{user_id}", max_age=KEPT_FOR)
        return UploadedFile(default_storage.open(path), name, size=default_storage.size(path))
    except (signing.BadSignature, FileNotFoundError):
        return LapsedUpload()
