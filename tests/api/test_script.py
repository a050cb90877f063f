"""The script of docs/api.md, run as it is printed."""

import re
import sys
from pathlib import Path

import pytest
import requests
from django.test import Client

from tests.api.callers import secret_for

GUIDE = (Path(__file__).parents[2] / "docs" / "api.md").read_text()
SCRIPT = re.search(r"```python\n(.*?)```", GUIDE, re.DOTALL)[1]


def through_the_test_client(adapter, request, **options):
    answer = Client(enforce_csrf_checks=True).generic(
        request.method,
        request.path_url,
        request.body or b"",
        request.headers.get("Content-Type"),
        headers=dict(request.headers),
    )
    response = requests.Response()
    response.status_code, response._content, response.request = answer.status_code, answer.content, request
    return response


@pytest.fixture
def run_script(market, auction, monkeypatch):
    guarantee = market.guarantee(auction, 30_000)
    monkeypatch.setenv("MER_URL", "http://testserver")
    monkeypatch.setenv("MER_TOKEN", secret_for(market.trader, ["read", "filing"]))
    monkeypatch.setattr(requests.adapters.HTTPAdapter, "send", through_the_test_client)
    monkeypatch.setattr("time.sleep", lambda seconds: market.publish(auction))
    monkeypatch.setattr(sys, "argv", ["", "M2702", "plan año 1", "1", "3", "60", "120000", guarantee.code])
    return lambda: exec(SCRIPT, {})


def test_it_files_waits_and_prints_the_result_and_a_second_run_files_nothing(run_script, auction, capsys):
    run_script()
    first = capsys.readouterr().out
    # Alone, and within every limit, the bid wins in full and pays nothing.
    assert first.startswith(
        "Filed M2702-0001, receipt R-M2702-0001\n2027-02: 60.000 MW for US$ 0.00. The bid won"
    )
    run_script()
    assert capsys.readouterr().out == first
    assert auction.requests.count() == 1


def test_it_stops_when_the_request_is_late(run_script, market, auction):
    market.go_past(auction.closes_on)
    with pytest.raises(SystemExit, match="'is_late': True"):
        run_script()
