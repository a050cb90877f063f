"""A certificate ties a result to its inputs, and carries the decisions and duals that prove it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from solver.case import Case
from solver.codec import decode, encode
from solver.result import Mw, Proof, Result, Usd

VERSION = 1


@dataclass(frozen=True)
class Cut:
    """A reduction of one bid's award in one month (D6.3)."""

    month: str
    bid: str
    percent: Decimal


@dataclass(frozen=True)
class RecordedCut(Cut):
    uncut_mw: Mw
    uncut_loss_mw: Mw
    uncut_payment_usd: Usd


@dataclass(frozen=True)
class Certificate:
    version: int
    case_sha256: str
    table_sha256: Mapping[str, str]
    result_sha256: str
    months: Mapping[str, Proof]
    cuts: tuple[RecordedCut, ...] = ()
    cut_reason: str = ""

    def to_json(self) -> dict[str, Any]:
        return encode(Certificate, self)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Certificate":
        return decode(cls, data)


def certify(case: Case, result: Result) -> Certificate:
    """The certificate of a result as it was cleared. It is only a claim until `check` passes it."""
    return Certificate(
        version=VERSION,
        case_sha256=case.sha256(),
        table_sha256=case.table_hashes(),
        result_sha256=result_sha256(result),
        months={month.month: month.proof for month in result.months},
    )


def published_json(result: Result) -> dict[str, Any]:
    """The result without its proofs, which the certificate carries."""
    data = result.to_json()
    for month in data["months"]:
        del month["proof"]
    return data


def canonical_json(data: Any) -> bytes:
    return json.dumps(data, sort_keys=True, separators=(",", ":")).encode()


def result_sha256(result: Result) -> str:
    """The SHA-256 of a bundle's result.json."""
    return hashlib.sha256(canonical_json(published_json(result))).hexdigest()
