"""The country of each node that an auction may have used."""

from collections.abc import Mapping
from functools import lru_cache

from market import documents
from market.models import Document, NetworkVersion


def of_nodes() -> Mapping[str, str]:
    """A node is in the country that the latest network to have it says."""
    return _merged(tuple(NetworkVersion.objects.order_by("number").values_list("content", "sha256")))


@lru_cache(maxsize=2)
def _merged(versions: tuple[tuple[int, str], ...]) -> Mapping[str, str]:
    """The hashes are in the key because a restored database may reuse a document's id."""
    contents = Document.objects.in_bulk([pk for pk, _sha256 in versions])
    return {
        node["node"]: node["area"]
        for pk, _sha256 in versions
        for node in documents.read_json(contents[pk])["nodes"]
    }
