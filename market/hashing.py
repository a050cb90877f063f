import hashlib
import json
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder


def canonical_json(content: Any) -> bytes:
    """UTF-8 JSON with sorted keys and no spaces, so that equal content has equal bytes."""
    text = json.dumps(
        content, cls=DjangoJSONEncoder, sort_keys=True, separators=(",", ":"), ensure_ascii=False
    )
    return text.encode()


def content_hash(content: Any) -> str:
    return hashlib.sha256(canonical_json(content)).hexdigest()
