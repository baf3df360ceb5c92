"""The numbers that cells spell, and the cells that match a condition."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._tables.errors import listed
from nx_simplex._tables.request import Request
from nx_simplex._tables.table import Column, clean_cell
from nx_simplex.exceptions import GraphFileError, Option

_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?")
_WORDS = {"": 0.0, "false": 0.0, "true": 1.0, "inf": math.inf, "-inf": -math.inf}


def looks_numeric(text: str) -> bool:
    return _NUMBER.fullmatch(_ascii(text).replace(",", "")) is not None or text.lower() in _WORDS


def _ascii(number: str) -> str:
    """With plain digits and signs, and without the no-break spaces between thousands."""
    if number.isascii():
        return number
    return unicodedata.normalize("NFKC", number).replace("\u2212", "-").replace(" ", "")


def _is_point_grouped(text: str) -> bool:
    return _GROUPED.fullmatch(text.translate({44: 46, 46: 44})) is not None


def numbers(column: Column, decimal_comma: bool | None, exact: bool) -> NDArray[Any]:
    """Each row's number: 0 for a blank, NaN for other text.

    "1,234" and "1.234" are refused if they are ambiguous and the `exact` value matters.
    """
    if column.values.dtype != object:
        return column.by_row(column.values)
    values = column.values.tolist()
    commas = [v for v in values if isinstance(v, str) and "," in v and looks_numeric(v)]
    if commas and not decimal_comma:
        decimal_comma = not all(map(_GROUPED.fullmatch, commas))
        unambiguous = any("." in str(v) or str(v).count(",") > 1 for v in values)
        if exact and not decimal_comma and not unambiguous:
            raise _ambiguous(commas[0], "comma")
    elif exact and decimal_comma is not False and not commas:
        filled = [str(value) for value in values if value not in ("", "0")]
        points = [value for value in filled if "." in value]
        # A program that writes 3 for 3.0 also writes 1.25 for 1.250.
        suspect = decimal_comma or any(value.endswith("0") for value in points)
        if suspect and 0 < len(points) < len(filled) and all(map(_is_point_grouped, points)):
            raise _ambiguous(points[0], "point")
    decimal_comma = bool(decimal_comma)
    points_group = decimal_comma and any("," in str(value) for value in values)
    return column.by_row(np.array([_number(v, decimal_comma, points_group) for v in values], float))


def weight_numbers(column: Column, decimal_comma: bool | None, request: Request) -> NDArray[Any]:
    """`numbers`. Ambiguous ones still tell edges from zeros, but the graph does not keep them."""
    try:
        return numbers(column, decimal_comma, exact=True)
    except GraphFileError as error:
        if request.min_weight is not None:
            raise
        request.notes.append(f"no weights were kept, since {error}")
        request.has_unclear_weights = True
        return numbers(column, decimal_comma, exact=False)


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
    keys = {typed(clean_cell(value)): None for value in wanted}
    held = [str(v) if isinstance(v, list | dict) else typed(v) for v in column.values.tolist()]
    distinct = dict.fromkeys(held)
    absent = [key for key in keys if key not in distinct]
    if held and len(absent) == len(keys):
        raise GraphFileError(
            Option("where"),
            f" keeps nothing: {name!r} is never {listed(keys)}; it holds {listed(distinct)}",
        )
    if absent:
        notes.append(f"{name!r} is never {listed(absent)}")
    alike = set(map(loosely, keys))
    if near := [value for value in distinct if value not in keys and loosely(value) in alike]:
        notes.append(f"{name!r} also holds {listed(near)}, spelled differently and so not kept")
    return column.by_row(np.array([value in keys for value in held], bool))


def loosely(value: Any) -> str:
    return unicodedata.normalize("NFKC", str(value)).casefold().rstrip(".")
