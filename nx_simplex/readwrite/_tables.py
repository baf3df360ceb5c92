"""Columns of any origin in one form, so that each rule about cells is written once."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._errors import listed

_CODES_AT_ONCE = 1 << 15
_PADDING = " \t\n\r\f\v\0\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?")
_WORDS = {"": 0.0, "false": 0.0, "true": 1.0, "inf": math.inf, "-inf": -math.inf}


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
        return cls(objects(cells if _are_clean(cells) else list(map(_cell, cells))), codes)

    @property
    def size(self) -> int:
        return len(self.values if self.codes is None else self.codes)

    def by_row(self, of_values: NDArray[Any]) -> NDArray[Any]:
        if self.codes is None:
            return of_values
        # NumPy widens the codes first, which is quick only for as many as fit the cache.
        result = np.empty(len(self.codes), of_values.dtype)
        for start in range(0, len(result), _CODES_AT_ONCE):
            block = slice(start, start + _CODES_AT_ONCE)
            result[block] = of_values.take(self.codes[block])
        return result

    def cell(self, row: int) -> Any:
        return self.values.item(row if self.codes is None else self.codes[row])

    def cells(self) -> list[Any]:
        return list(self.by_row(self.values).tolist())

    def blank(self) -> NDArray[np.bool_]:
        if self.values.dtype.kind == "f":
            return self.by_row(np.isnan(self.values))
        found = self.values == "" if self.values.dtype == object else np.zeros(0, bool)
        return self.by_row(found) if found.any() else np.zeros(self.size, bool)

    def take(self, keep: NDArray[np.bool_]) -> Column:
        """The marked rows, without the values that only other rows have."""
        if self.codes is None:
            return Column(self.values[keep])
        codes = self.codes[keep]
        used = np.zeros(len(self.values), bool)
        used[codes] = True
        return Column(self.values[used], (np.cumsum(used) - 1)[codes])


def _are_clean(cells: Sequence[Any]) -> bool:
    """A quick test that most columns of names pass."""
    if set(map(type, cells)) != {str}:
        return False
    joined = "".join(cells)
    return joined.isascii() and not any(mark in joined for mark in _PADDING)


def _cell(value: Any) -> Any:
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
    decimal_comma: bool = False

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


def looks_numeric(text: str) -> bool:
    return _NUMBER.fullmatch(_ascii(text).replace(",", "")) is not None or text.lower() in _WORDS


def _ascii(number: str) -> str:
    """With plain digits and signs, and without the no-break spaces between thousands."""
    if number.isascii():
        return number
    return unicodedata.normalize("NFKC", number).replace("\u2212", "-").replace(" ", "")


def _is_point_grouped(text: str) -> bool:
    return _GROUPED.fullmatch(text.translate({44: 46, 46: 44})) is not None


def numbers(column: Column, decimal_comma: bool, exact: bool) -> NDArray[Any]:
    """Each row's number: 0 for a blank, NaN for other text.

    "1,234" and "1.234" are refused if nothing tells their meaning and the `exact` value matters.
    """
    if column.values.dtype != object:
        return column.by_row(column.values)
    values = column.values.tolist()
    commas = [v for v in values if isinstance(v, str) and "," in v and looks_numeric(v)]
    if commas and not decimal_comma:
        decimal_comma = not all(map(_GROUPED.fullmatch, commas))
        telling = any("." in str(v) or str(v).count(",") > 1 for v in values)
        if exact and not decimal_comma and not telling:
            raise _ambiguous(commas[0], "comma")
    elif exact and decimal_comma and not commas:
        filled = [str(value) for value in values if value not in ("", "0")]
        points = [value for value in filled if "." in value]
        if 0 < len(points) < len(filled) and all(map(_is_point_grouped, points)):
            raise _ambiguous(points[0], "point")
    points_group = decimal_comma and any("," in str(value) for value in values)
    return column.by_row(np.array([_number(v, decimal_comma, points_group) for v in values], float))


def _ambiguous(weight: str, mark: str) -> GraphFileError:
    return GraphFileError(
        f"the weight {weight!r} is ambiguous: its {mark} may mark decimals or thousands; save the "
        "file with commas between cells, decimal points and no thousands separators"
    )


def _number(value: Any, decimal_comma: bool, points_group: bool) -> float:
    if not isinstance(value, str):
        try:
            return float(value)
        except (TypeError, ValueError, OverflowError):
            return math.nan
    value = _ascii(value)
    if points_group and _is_point_grouped(value):
        value = value.replace(".", "")
    value = value.replace(",", "." if decimal_comma else "")
    return float(value) if _NUMBER.fullmatch(value) else _WORDS.get(value.lower(), math.nan)


def plain_numbers(cells: list[str], decimal_comma: bool) -> list[str]:
    """Cells respelled for `typed`. Separators of thousands go if the decimals have another mark."""
    cells = list(map(_ascii, cells))
    if decimal_comma:
        if any("," in cell for cell in cells):
            cells = [cell.replace(".", "") if _is_point_grouped(cell) else cell for cell in cells]
        return [cell.replace(",", ".") for cell in cells]
    if any("." in cell for cell in cells):
        return [cell.replace(",", "") if _GROUPED.fullmatch(cell) else cell for cell in cells]
    return cells


def typed(value: Any) -> Any:
    """A cell as the number or truth value that it spells, or as it is. "007" is a name."""
    if isinstance(value, np.generic):
        value = value.item()
    if not isinstance(value, str) or len(value) > 400:
        return value
    if _NUMBER.fullmatch(value) and not re.match(r"[+-]?0[0-9]|[0-9]+[eE][0-9]", value):
        return int(value) if value.lstrip("+-").isdigit() else float(value)
    return {"true": True, "false": False}.get(value.lower(), value)


def matching(column: Column, wanted: Iterable[Any], name: str, notes: list[str]) -> NDArray[Any]:
    """Marks the rows that hold one of the `wanted` values. 5, 5.0 and "5" are the same."""
    if column.codes is None and column.values.dtype != object:
        column = Column(*np.unique(column.values, return_inverse=True))
    keys = {typed(_cell(value)): None for value in wanted}
    held = [str(v) if isinstance(v, list | dict) else typed(v) for v in column.values.tolist()]
    distinct = dict.fromkeys(held)
    absent = [key for key in keys if key not in distinct]
    if held and len(absent) == len(keys):
        raise GraphFileError(
            f"where= keeps nothing: {name!r} is never {listed(keys)}; it holds {listed(distinct)}"
        )
    if absent:
        notes.append(f"{name!r} is never {listed(absent)}")
    alike = set(map(loosely, keys))
    if near := [value for value in distinct if value not in keys and loosely(value) in alike]:
        notes.append(f"{name!r} also holds {listed(near)}, spelled otherwise and so not kept")
    return column.by_row(np.array([value in keys for value in held], bool))


def loosely(value: Any) -> str:
    return unicodedata.normalize("NFKC", str(value)).casefold().rstrip(".")
