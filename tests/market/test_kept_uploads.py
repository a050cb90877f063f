import re
from datetime import timedelta
from html import unescape

import pytest
from django.core.files.storage import default_storage
from django.urls import reverse

from auctions.models import Guarantee
from market import documents, kept_uploads
from tests.market.pages import upload

SOUND = {"kind": "cash", "issuer": "Banco", "reference": "D-1", "value_usd": "1000"}


@pytest.fixture
def send(own_storage, client, market, auction):
    client.force_login(market.trader)
    address = reverse("auctions:new_guarantee", args=[auction.code])
    return lambda **fields: client.post(address, SOUND | fields, headers={"accept-language": "en"})


def ticket_in(response):
    return {
        name: unescape(value) for name, value in re.findall(r'name="(\S+-kept)" value="(.+?)"', response.text)
    }


@pytest.mark.parametrize("size", [10, 3_000_000], ids=["in memory", "on disk"])
def test_a_file_stays_through_two_failures(send, size):
    content = b"%PDF-" + size * b"x"
    failed = send(issuer="", proof=upload(content, "depósito <b>.pdf"))
    assert "depósito &lt;b&gt;.pdf" in failed.text
    assert send(**ticket_in(send(value_usd="mil", **ticket_in(failed)))).status_code == 302
    proof = Guarantee.objects.get().proof
    assert (proof.name, documents.read(proof)) == ("depósito <b>.pdf", content)


def test_a_new_file_replaces_the_kept_one_and_a_bad_one_is_not_kept(send):
    assert ticket_in(send(issuer="", proof=upload(b"not a scan", "a.pdf"))) == {}
    ticket = ticket_in(send(issuer="", proof=upload(b"%PDF-old", "a.pdf")))
    send(proof=upload(b"%PDF-new", "b.pdf"), **ticket)
    assert documents.read(Guarantee.objects.get().proof) == b"%PDF-new"


def test_a_kept_file_is_for_one_user_and_one_hour(client, market, send):
    ticket = ticket_in(send(issuer="", proof=upload(b"%PDF-", "a.pdf")))
    client.force_login(market.rival)
    assert "no longer kept" in send(**ticket).text
    client.force_login(market.trader)
    kept_uploads.purge()
    assert len(default_storage.listdir("kept")[1]) == 1
    market.traveller.shift(timedelta(minutes=61))
    assert "no longer kept" in send(**ticket).text
    kept_uploads.purge()
    assert default_storage.listdir("kept")[1] == []
    assert not Guarantee.objects.exists()
