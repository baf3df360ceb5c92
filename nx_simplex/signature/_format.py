"""The stored form of a signature. Every later release must go on reading format 1."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from nx_simplex.signature._formulas import closing_probabilities

FORMAT = 1
FIELDS = ("simplices", "almost_simplices", "probabilities", "contributions")

Columns = dict[str, dict[int, Any]]
Intervals = dict[str, dict[int, tuple[float, float]]]


@dataclass(frozen=True)
class Estimate:
    """What an estimated signature holds besides its counts."""

    probabilities: Mapping[int, float]
    intervals: Intervals
    stopped: str
    unknown_from: int | None


def encode(
    columns: Columns, directed: bool, max_dim: int | None, estimate: Estimate | None
) -> dict[str, Any]:
    data: dict[str, Any] = {"format": FORMAT, "directed": directed}
    data |= {"exact": estimate is None, "max_dim": max_dim}
    if estimate is not None:
        data |= {"stopped": estimate.stopped, "unknown_from": estimate.unknown_from}
    for field, column in columns.items():
        data[field] = {str(d): value for d, value in column.items()}
    if estimate is not None:
        data["intervals"] = {
            field: {str(d): list(bounds) for d, bounds in column.items()}
            for field, column in estimate.intervals.items()
        }
    return data


def decode(data: Mapping[str, Any]) -> dict[str, Any]:
    """The checked arguments of `Signature`."""
    if not isinstance(data, Mapping):
        raise TypeError(f"a stored signature is a dict, not {type(data).__name__}")
    if _entry(data, "format", _is_count) != FORMAT:
        raise ValueError(
            f"the signature has format {data['format']}, and this release reads format {FORMAT}"
        )
    directed, exact = _entry(data, "directed", _is_flag), _entry(data, "exact", _is_flag)
    arguments = {"directed": directed, "max_dim": _entry(data, "max_dim", _is_optional_count)}
    is_count = _is_count if exact else _is_number
    columns = {
        field: _column(data, field, is_count if field in FIELDS[:2] else _is_number)
        for field in FIELDS
    }
    arguments |= {field: columns[field] for field in FIELDS[:2]}
    if exact:
        _check_agreement(columns)
        return arguments
    stopped = _entry(data, "stopped", lambda value: isinstance(value, str))
    unknown_from = _entry(data, "unknown_from", _is_optional_count)
    stored = _entry(data, "intervals", lambda value: isinstance(value, Mapping))
    intervals = {
        field: {d: (low, high) for d, (low, high) in _column(stored, field, _is_pair).items()}
        for field in FIELDS
    }
    if any(intervals[field].keys() != columns[field].keys() for field in FIELDS):
        raise ValueError("the signature is damaged: a value has no interval")
    estimate = Estimate(columns["probabilities"], intervals, stopped, unknown_from)
    return arguments | {"_estimate": estimate}


def _entry(data: Mapping[str, Any], key: str, is_valid: Callable[[Any], bool]) -> Any:
    if key not in data:
        raise ValueError(f"not a stored signature: it has no {key!r}")
    if not is_valid(data[key]):
        raise ValueError(f"the signature is damaged: {key!r} is {data[key]!r:.60}")
    return data[key]


def _column(data: Mapping[str, Any], field: str, is_valid: Callable[[Any], bool]) -> dict[int, Any]:
    stored = _entry(data, field, lambda value: isinstance(value, Mapping))
    stored = {str(d): value for d, value in stored.items()}
    first = 0 if field == "simplices" else 1
    dimensions = range(first, first + len(stored))
    for d in dimensions:
        if not is_valid(stored.get(str(d))):
            raise ValueError(f"the signature is damaged: {field!r} has no valid value for d = {d}")
    return {d: stored[str(d)] for d in dimensions}


def _check_agreement(columns: Columns) -> None:
    if 0 in columns["almost_simplices"].values():
        raise ValueError("the signature is damaged: it lists a dimension without almost-simplices")
    implied = closing_probabilities(columns["simplices"], columns["almost_simplices"])
    for d, p in implied.items():
        # The tolerance admits probabilities that were rounded for display.
        if p > 1 or abs(columns["probabilities"].get(d, math.inf) - p) > 1e-3:
            raise ValueError(f"the signature is damaged: p_{d} does not follow from its counts")


def _is_flag(value: object) -> bool:
    return isinstance(value, bool)


def _is_count(value: object) -> bool:
    return isinstance(value, int) and not isinstance(value, bool) and value >= 0


def _is_optional_count(value: object) -> bool:
    return value is None or _is_count(value)


def _is_number(value: object) -> bool:
    return type(value) is int or (isinstance(value, float) and math.isfinite(value))


def _is_pair(value: object) -> bool:
    return isinstance(value, list | tuple) and len(value) == 2 and all(map(_is_number, value))
