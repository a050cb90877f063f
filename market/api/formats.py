"""What the API reads and writes: JSON, and multipart forms where there is a file."""

from collections.abc import Iterable, Mapping
from io import BytesIO
from typing import IO, Any

from rest_framework import parsers
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from market.api.errors import ApiError

MAX_JSON_BYTES = 2 * 2**20
MAX_DEPTH = 10


class JsonParser(parsers.JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        """Always as UTF-8 (RFC 8259), whatever charset the sender names."""
        content = stream.read(MAX_JSON_BYTES + 1)
        if len(content) > MAX_JSON_BYTES:
            raise ApiError(413)
        try:
            data = super().parse(BytesIO(content.removeprefix(b"\xef\xbb\xbf")))
        except RecursionError:
            raise ApiError(400) from None
        if _is_deeper(data, MAX_DEPTH):
            raise ApiError(400)
        return data


class OneFormat(DefaultContentNegotiation):
    """Each address answers in its one format, whatever `Accept` says."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


def _is_deeper(data: Any, levels: int) -> bool:
    parts = data.values() if isinstance(data, dict) else data if isinstance(data, list) else ()
    return any(not levels or _is_deeper(part, levels - 1) for part in parts)
