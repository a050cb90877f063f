"""A write happens once for each Idempotency-Key of its sender, however often and however fast it is sent."""

import hashlib
import json
import re
from collections.abc import Callable
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import IntegrityError, transaction
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _
from rest_framework.request import Request
from rest_framework.utils.encoders import JSONEncoder

from market import clock
from market.api.errors import ApiError, problem
from market.models import StoredAnswer

HEADER = "Idempotency-Key"
REPLAYED = "Idempotent-Replayed"
KEY = r"^[!-~]{1,100}$"


class Sending:
    """One arrival of a write."""

    def __init__(self, request: Request) -> None:
        self.request, self.key = request, request.headers.get(HEADER, "")
        self.is_keyed = re.fullmatch(KEY, self.key) is not None
        self.fingerprint = _fingerprint(request)

    def earlier(self) -> StoredAnswer | None:
        if not self.is_keyed:
            return None
        stored = StoredAnswer.objects.filter(user=self.request.user.pk, key=self.key).first()
        if stored and stored.fingerprint != self.fingerprint:
            raise ApiError(409)
        return stored

    @transaction.atomic
    def once(self, act: Callable[[], Any]) -> tuple[StoredAnswer, bool]:
        """The answer, and whether `act` ran. A refusal rolls the key back with everything else.

        The key is claimed in the act's transaction, so a twin waits on the unique index until that ends.
        """
        if not self.is_keyed:
            text = _("Every write needs this header: up to 100 ASCII characters, such as a UUID.")
            raise ApiError(400, problems=[problem(HEADER, text)])
        stored = StoredAnswer(
            user_id=self.request.user.pk, key=self.key, fingerprint=self.fingerprint, created_at=clock.now()
        )
        try:
            with transaction.atomic():
                stored.save()
        except IntegrityError:
            if twin := self.earlier():
                return twin, False
            raise
        stored.content = json.dumps(act(), cls=JSONEncoder)
        stored.save(update_fields=["content"])
        return stored, True


def receipt_key(request: HttpRequest) -> str:
    """The key for a rule that takes one. Hashed, it cannot meet a page's key or one of a batch."""
    return f"api:{hashlib.sha256(request.headers[HEADER].encode()).hexdigest()}"


def _fingerprint(request: Request) -> str:
    """Of what the body says, since a client picks another multipart boundary each time."""
    data: Any = request.data
    if isinstance(data, QueryDict):
        data = {name: [_part(value) for value in values] for name, values in data.lists()}
    sent = json.dumps([request.method, request.path, data], sort_keys=True)
    return hashlib.sha256(sent.encode()).hexdigest()


def _part(value: Any) -> Any:
    if not isinstance(value, UploadedFile):
        return value
    digest = hashlib.sha256()
    for chunk in value.chunks():
        digest.update(chunk)
    value.seek(0)
    return [value.name, digest.hexdigest()]
