"""Using the market's pages as a browser would."""

import csv
from io import StringIO

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse


def url(name, *args):
    return reverse(f"market:{name}", args=args)


def upload(content, name="table.csv"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def downloaded(response):
    return b"".join(response.streaming_content)


def query_count(client, address):
    with CaptureQueriesContext(connection) as queries:
        assert client.get(address).status_code == 200
    return len(queries)


def exported(client, address, **asked):
    content = client.get(address, {"export": "csv", **asked}, headers={"accept-language": "en"}).getvalue()
    return list(csv.DictReader(StringIO(content.decode("utf-8-sig"))))
