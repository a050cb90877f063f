import hashlib
from decimal import Decimal

import pytest

from solver.bundle import Bundle, bundle_files, bundle_zip, read_bundle, write_bundle
from solver.proof import Cut, apply_cuts, certify, check
from tables import TableError
from tests.solver.proof.cleared import cleared
from tests.tables.files import as_zip, unzipped


def certified(name):
    case, result = cleared(name)
    return case, result, certify(case, result)


def test_the_zip_and_the_folder_hold_the_same_and_read_back(tmp_path):
    case, result, certificate = certified("held-rights")
    result, certificate = apply_cuts(
        case, result, certificate, cuts=[Cut("2027-01", "B1", Decimal("2.5"))], reason="Tensión"
    )
    data = bundle_zip(case, result, certificate)
    write_bundle(tmp_path, case, result, certificate)
    assert unzipped(data) == {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    assert hashlib.sha256((tmp_path / "result.json").read_bytes()).hexdigest() == certificate.result_sha256
    bundle = read_bundle(("bundle.zip", data))
    assert bundle == read_bundle(tmp_path) == Bundle(case.canonical(), result, certificate)
    assert bundle_zip(bundle.case, bundle.result, bundle.certificate) == data


def test_a_bundle_replaces_an_earlier_one_whole(tmp_path):
    write_bundle(tmp_path, *certified("held-rights"))
    write_bundle(tmp_path, *certified("losses"))
    assert check(**vars(read_bundle(tmp_path))).passed


def test_a_cases_own_tables_are_never_overwritten(tmp_path):
    (tmp_path / "bids.csv").write_text("mine")
    with pytest.raises(FileExistsError):
        write_bundle(tmp_path, *certified("losses"))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("result.json", b'"payment_usd":400.0', b'"payment_usd":400.004', "too many decimals"),
        ("result.json", b'"payment_usd":400.0', b'"payment_usd":NaN', "NaN is not a number"),
        ("result.json", b'"payment_usd":400.0', b'"payment_usd":1,"payment_usd":400.0', "given twice"),
        ("result.json", b'"payment_usd":400.0', b'"payment_usd":400.0,"bonus_usd":1', "unknown"),
        ("result.json", b'"months":', b"", "JSONDecodeError"),
        ("certificate.json", b'"alpha":1.0', b'"alpha":null', "TypeError"),
        ("bids.csv", b"1000", b"lots", "bids.csv, row 2, column amount_usd"),
    ],
)
def test_a_damaged_file_is_named(name, old, new, cause):
    files = bundle_files(*certified("sale"))
    assert old in files[name]
    with pytest.raises(TableError, match=cause) as refused:
        read_bundle(("bundle.zip", as_zip(files | {name: files[name].replace(old, new)})))
    assert [problem.file for problem in refused.value.problems] == [name]


def test_a_zip_with_a_file_missing_or_twice():
    files = bundle_files(*certified("sale"))
    with pytest.raises(TableError, match=r"holds result\.json twice"):
        read_bundle(("bundle.zip", as_zip(files | {"copy/result.json": b"{}"})))
    del files["certificate.json"]
    with pytest.raises(TableError, match=r"certificate\.json: The bundle lacks this file"):
        read_bundle(("bundle.zip", as_zip(files)))
