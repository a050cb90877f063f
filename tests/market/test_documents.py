from decimal import Decimal
from pathlib import Path

import pytest
from django.core.files.storage import default_storage

from market import documents
from market.errors import RuleError
from tests.market.pages import downloaded, upload

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("own_storage")]


def test_equal_content_is_kept_once_under_its_hash():
    first, second = (documents.store(name=name, content=b"abc") for name in ("a", "b"))
    assert first.sha256 == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180
    assert (second.path, documents.read(second)) == (first.path, b"abc")


def test_json_has_one_spelling():
    document = documents.store_json(name="a.json", content={"b": Decimal("1.50"), "a": "ñ"})
    assert documents.read(document) == '{"a":"ñ","b":"1.50"}'.encode()
    assert documents.read_json(document) == {"a": "ñ", "b": "1.50"}


@pytest.mark.parametrize("damage", [b"abd", b"a"])
def test_a_damaged_file_is_never_served_nor_reused(damage):
    document = documents.store(name="a", content=b"abc")
    Path(default_storage.path(document.path)).write_bytes(damage)
    with pytest.raises(OSError, match="no longer matches"):
        documents.download(document)
    assert documents.read(documents.store(name="again", content=b"abc")) == b"abc"


def test_a_name_stays_inside_its_header():
    response = documents.download(documents.store(name='../a"\r\nb.pdf', content=b"abc"))
    assert response["Content-Disposition"] == 'attachment; filename=".._a\\"__b.pdf"'
    assert downloaded(response) == b"abc"


@pytest.mark.parametrize(
    ("content", "name", "stored_name", "content_type"),
    [
        (b"\xef\xbb\xbf\n%PDF-1.7", "aval.PDF", "aval.PDF", "application/pdf"),
        (b"\x89PNG\r\n\x1a\n..", "aval.html", "aval.html.png", "image/png"),
        (b"\xff\xd8\xff\xe0", "aval.jpeg", "aval.jpeg", "image/jpeg"),
    ],
)
def test_a_scan_is_judged_by_its_content(content, name, stored_name, content_type):
    document = documents.store_scan(upload(content, name))
    assert (document.name, document.content_type) == (stored_name, content_type)
    assert documents.read(document) == content


def test_other_content_and_large_scans_are_refused():
    with pytest.raises(RuleError, match="not a PDF"):
        documents.store_scan(upload("<html>", "aval.pdf"))
    with pytest.raises(RuleError, match="larger than 20 MB"):
        documents.store_scan(upload(b"%PDF-".ljust(20 * 2**20 + 1), "aval.pdf"))
