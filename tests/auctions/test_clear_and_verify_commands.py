import json
import os
import shutil
import subprocess
import sys
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from tests.solver.proof.cleared import CASES, changed, cleared

MANAGE = CASES.parents[1] / "manage.py"


def test_clear_then_verify_the_folder_and_a_zip_of_it(tmp_path, capsys):
    call_command("clear_auction", CASES / "sale", "--json", "--out", tmp_path / "bundle")
    printed = json.loads(capsys.readouterr().out)
    assert printed == json.loads((tmp_path / "bundle" / "result.json").read_text())
    assert printed["months"][0]["sales"] == [{"offer": "S1", "mw": 30, "receipt_usd": 240}]
    call_command("verify_auction", tmp_path / "bundle")
    assert "The result is verified." in capsys.readouterr().out
    call_command(
        "verify_auction", shutil.make_archive(tmp_path / "zipped", "zip", tmp_path, "bundle"), "--json"
    )
    assert json.loads(capsys.readouterr().out)["passed"] is True


def test_the_table_shows_awards_and_warnings(capsys):
    call_command("clear_auction", CASES / "losses")
    printed = capsys.readouterr().out
    assert "B1 AG1 DF N1 N2 62.000 62.000 2.604 5,541.02" in " ".join(printed.split())
    assert "Warnings" in printed


def test_the_pricing_option_overrides_the_case(capsys):
    """Under the nodal rule an area limit has no price, so nobody pays."""
    call_command("clear_auction", CASES / "area-limit-reduced-cost", "--json", "--pricing", "nodal")
    assert json.loads(capsys.readouterr().out)["months"][0]["ivdt_usd"] == 0


def test_a_result_that_fails_its_check_is_withheld(tmp_path, monkeypatch, capsys):
    wrong = changed(cleared("sale")[1], "months.0.awards.0.payment_usd", Decimal(1))
    monkeypatch.setattr("auctions.management.commands.clear_auction.clear", lambda case: wrong)
    with pytest.raises(CommandError, match=r"payment_usd of B1 is 1, but should be 400\.00"):
        call_command("clear_auction", CASES / "sale", "--json", "--out", tmp_path)
    assert (capsys.readouterr().out, list(tmp_path.iterdir())) == ("", [])


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("result.json", '"mw":50.0', '"mw":51.0'),
        ("result.json", '"payment_usd":400.0', '"payment_usd":399.99'),
        ("bids.csv", "1000", "1001"),
    ],
)
def test_an_edited_bundle_is_rejected(tmp_path, capsys, name, old, new):
    call_command("clear_auction", CASES / "sale", "--out", tmp_path)
    (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
    capsys.readouterr()
    with pytest.raises(CommandError, match="NOT verified"):
        call_command("verify_auction", tmp_path, "--json")
    assert json.loads(capsys.readouterr().out)["passed"] is False


def test_bad_input_lists_every_problem_with_no_database_and_no_traceback(tmp_path):
    shutil.copytree(CASES / "sale", tmp_path, dirs_exist_ok=True)
    with (tmp_path / "bids.csv").open("a") as bids:
        bids.write("B2,AG1,DF,N1,N9,ten,5\n")
    nowhere = {
        "DATABASE_URL": f"sqlite:///{tmp_path}/absent/db",
        "DJANGO_SETTINGS_MODULE": "mer_portal.settings",
    }
    command = [sys.executable, MANAGE, "clear_auction", tmp_path, "--json"]
    done = subprocess.run(
        command, capture_output=True, encoding="utf-8", env=os.environ | nowhere | {"PYTHONUTF8": "1"}
    )
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.splitlines()[1:] == [
        "  bids.csv, row 3, column mw: “ten” is not a number.",
        "  bids.csv, row 3, column withdrawal_node: Node N9 is not in the table of nodes.",
    ]
