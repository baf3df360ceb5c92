"""One table type for every origin, so that each rule about cells is written once."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex.exceptions import GraphFileError

_CACHED = 1 << 15
_PADDING = " \t\n\r\f\v\0\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
SPREADSHEET_ERRORS = (
    "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
)  # fmt: skip


def clean(text: str) -> str:
    """Without padding, and with one spelling for each accented letter."""
    text = text.strip(_PADDING)
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def objects(values: Sequence[Any]) -> NDArray[Any]:
    return np.fromiter(values, object, len(values))


class Column(NamedTuple):
    """Cells as `values[codes]`, or one value a row if `codes` is None.

    Values are a numeric array, or Python objects among which text is clean and "" is blank.
    Rules are applied to the values, which are far fewer than the rows.
    """

    values: NDArray[Any]
    codes: NDArray[Any] | None = None

    @classmethod
    def of(cls, cells: NDArray[Any] | Sequence[Any], codes: NDArray[Any] | None = None) -> Column:
        if isinstance(cells, np.ndarray):
            if cells.dtype.kind in "biuf" and cells.ndim == 1:
                return cls(cells, codes)
            if cells.dtype.kind in "SU" and cells.ndim == 1 and codes is None:
                cells, codes = np.unique(cells, return_inverse=True)
            cells = cells.tolist()
        return cls(objects(cells if _are_clean(cells) else list(map(clean_cell, cells))), codes)

    @property
    def size(self) -> int:
        return len(self.values if self.codes is None else self.codes)

    def by_row(self, of_values: NDArray[Any]) -> NDArray[Any]:
        if self.codes is None:
            return of_values
        rows = np.empty(len(self.codes), of_values.dtype)
        # NumPy widens the codes first, which is faster in parts that stay in the cache.
        for part in (slice(start, start + _CACHED) for start in range(0, len(rows), _CACHED)):
            rows[part] = of_values.take(self.codes[part])
        return rows

    def cell(self, row: int) -> Any:
        return self.values.item(row if self.codes is None else self.codes[row])

    def cells(self) -> list[Any]:
        return list(self.by_row(self.values).tolist())

    def blank(self) -> NDArray[np.bool_]:
        if self.values.dtype.kind == "f":
            return self.by_row(np.isnan(self.values))
        found = self.values == "" if self.values.dtype == object else np.zeros(0, bool)
        return self.by_row(found) if found.any() else np.zeros(self.size, bool)

    def filled(self, number: int) -> Column:
        """With `number` in the blank cells."""
        blank = Column(self.values).blank()
        return Column(np.where(blank, number, self.values), self.codes)

    def take(self, keep: NDArray[Any]) -> Column:
        """The marked or numbered rows, without the values that only other rows have."""
        if self.codes is None:
            return Column(self.values[keep])
        codes = self.codes[keep]
        used = np.zeros(len(self.values), bool)
        used[codes] = True
        return Column(self.values[used], (np.cumsum(used) - 1)[codes])


def _are_clean(cells: Sequence[Any]) -> bool:
    """A fast test that most columns of names pass."""
    if set(map(type, cells)) != {str}:
        return False
    joined = "".join(cells)
    return joined.isascii() and not any(mark in joined for mark in _PADDING)


def clean_cell(value: Any) -> Any:
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    return "" if value is None else clean(value) if isinstance(value, str) else value


@dataclass
class Table:
    """Named columns that are read on demand.

    `read(wanted, numeric)` gives the columns at the places `wanted`; the one at `numeric` may
    come back as floats. `place(row)` tells a user where to find a row.
    """

    names: list[str]
    read: Callable[[Sequence[int], int | None], list[Column]]
    place: Callable[[int], str] = lambda row: f"row {row + 1}"
    decimal_comma: bool | None = False  # None where countries differ, as between tabs
    # The size of a voxel, as CAVE's tables record it.
    resolution: Any = None

    @classmethod
    def of(cls, columns: Mapping[str, Column]) -> Table:
        held = list(columns.values())
        if len({column.size for column in held}) > 1:
            raise GraphFileError("its columns differ in length")
        return cls(list(columns), lambda wanted, _: [held[i] for i in wanted])

    @classmethod
    def of_records(cls, records: Sequence[Mapping[str, Any]]) -> Table:
        names = list({name: None for record in records for name in record})
        return cls(
            names, lambda wanted, _: [Column.of([r.get(names[i]) for r in records]) for i in wanted]
        )
