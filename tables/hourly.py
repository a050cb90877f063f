"""A day of hourly figures as whole numbers in one array: exact, compact and quick to store."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

PERIODS = 24
# Prices, power and energy are kept in millionths.
PLACES = 6
UNIT = 10**PLACES
MISSING = np.iinfo(np.int64).min


def from_millionths(value: int | np.integer) -> Decimal | None:
    return None if value == MISSING else Decimal(int(value)).scaleb(-PLACES)


@dataclass(frozen=True, eq=False)
class Hourly:
    """`values[column, period, key]`, where the keys are nodes, lines or contracts in name order.

    A key has a row in a period if its first column is not `MISSING` there.

    >>> morning = Hourly.blank(["price"], ["N1"])
    >>> morning["price"][:12] = 50
    >>> noon = Hourly.blank(["price"], ["N2"])
    >>> noon["price"][11:13] = 70
    >>> day = Hourly.from_bytes(morning.with_periods(noon, noon.periods).to_bytes())
    >>> day.keys, day.present.sum(axis=0).tolist()
    (('N1', 'N2'), [11, 2])
    """

    columns: tuple[str, ...]
    keys: tuple[str, ...]
    values: Integers

    @classmethod
    def blank(cls, columns: Sequence[str], keys: Iterable[str] = ()) -> "Hourly":
        names = tuple(sorted(keys))
        return cls(tuple(columns), names, np.full((len(columns), PERIODS, len(names)), MISSING))

    def __getitem__(self, column: str) -> Integers:
        return self.values[self.columns.index(column)]

    @cached_property
    def index(self) -> dict[str, int]:
        return {key: position for position, key in enumerate(self.keys)}

    @property
    def present(self) -> Flags:
        return self.values[0] != MISSING

    @property
    def periods(self) -> Flags:
        """Which of the 24 periods have any row."""
        return np.asarray(self.present.any(axis=1))

    def of(self, keys: Sequence[str]) -> Integers:
        """The values of `keys`, in their order. A key that is not held has `MISSING` throughout."""
        positions = np.array([self.index.get(key, -1) for key in keys], dtype=np.intp)
        found = np.full((len(self.columns), PERIODS, len(keys)), MISSING)
        found[:, :, positions >= 0] = self.values[:, :, positions[positions >= 0]]
        return found

    def with_periods(self, other: "Hourly", periods: Flags) -> "Hourly":
        """This day with those periods taken whole from `other`."""
        keys = sorted({*self.keys, *other.keys})
        values = np.where(periods[:, None], other.of(keys), self.of(keys))
        return Hourly(self.columns, tuple(keys), values).only(values[0] != MISSING)

    def only(self, wanted: Flags) -> "Hourly":
        """Just these rows, by period and key. Keys left with no row are dropped."""
        kept = np.flatnonzero(wanted.any(axis=0))
        values = np.where(wanted, self.values, MISSING)[:, :, kept]
        return Hourly(self.columns, tuple(self.keys[position] for position in kept), values)

    def differs_from(self, other: "Hourly") -> Flags:
        """In which periods the two differ."""
        keys = sorted({*self.keys, *other.keys})
        return np.asarray((self.of(keys) != other.of(keys)).any(axis=(0, 2)))

    def to_bytes(self) -> bytes:
        """A NumPy `.npz` file, written by hand because `savez_compressed` has no fast setting."""
        packed = io.BytesIO()
        arrays = {"columns": np.array(self.columns), "keys": np.array(self.keys, str), "values": self.values}
        with zipfile.ZipFile(packed, "w") as archive:
            for name, array in arrays.items():
                member = io.BytesIO()
                np.save(member, np.ascontiguousarray(array), allow_pickle=False)
                archive.writestr(zipfile.ZipInfo(f"{name}.npy"), member.getvalue(), zipfile.ZIP_DEFLATED, 1)
        return packed.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> "Hourly":
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            return cls(tuple(arrays["columns"].tolist()), tuple(arrays["keys"].tolist()), arrays["values"])
