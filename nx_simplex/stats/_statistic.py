"""Turns what a statistic returns into a number, a flat dict of numbers or a `Signature`."""

from collections.abc import Iterator, Mapping
from math import nan
from numbers import Real
from typing import Any

import numpy as np

from nx_simplex.signature import Signature

# Our tables whose rows go by some of their columns, and the one column that is worth a test.
_KEYED = {
    ("d", "position"): "mean",
    ("d", "source_position", "target_position"): "mean",
    ("level",): "density",
    ("neighbors",): "probability",
}


def checked_value(value: Any) -> Any:
    """Nested dicts and tuples get keys such as ``(node, d)``, and a table ``(row, column)``."""
    if isinstance(value, Signature):
        return value
    if hasattr(value, "to_dict") and hasattr(value, "columns"):
        value = _rows(value)
    elif hasattr(value, "to_dict") and hasattr(value, "index"):
        value = value.to_dict()
    if not isinstance(value, Mapping):
        return _number(value)
    return {path if len(path) > 1 else path[0]: number for path, number in _flat(value)}


def check_thresholds(observed: Any, other: Any) -> None:
    """A row that one curve lacks would count as 0."""
    index: Any = getattr(observed, "index", None)
    if getattr(index, "name", None) == "threshold" and not index.equals(
        getattr(other, "index", None)
    ):
        raise ValueError(
            "the graphs have different weights, and so curves at different thresholds; fix those "
            "with functools.partial(betti_curves, thresholds=...)"
        )


def _flat(values: Mapping[Any, Any]) -> Iterator[tuple[tuple[Any, ...], Any]]:
    for key, value in values.items():
        if isinstance(value, Mapping | tuple):
            inner = value if isinstance(value, Mapping) else dict(enumerate(value))
            yield from (((key, *path), number) for path, number in _flat(inner))
        else:
            yield (key,), _number(value)


def _rows(table: Any) -> dict[Any, Any]:
    for keys, value in _KEYED.items():
        if {*keys, value} <= set(table.columns) and not table.duplicated(list(keys)).any():
            return dict(table.set_index(list(keys))[value].to_dict())
    if not {"node", "d", "euler"} <= set(table.columns):
        return dict(table.to_dict("index"))
    # A neighbourhood's rows are at other places in every graph, and its one Euler characteristic
    # must not count as 0 in the dimensions that a graph lacks.
    rows: dict[Any, dict[Any, Any]] = {}
    for row in table.to_dict("records"):
        of_node, euler = rows.setdefault(row.pop("node"), {}), row.pop("euler")
        of_node["euler"] = nan if euler is None else euler
        d = row.pop("d")
        of_node[d] = {name: value for name, value in row.items() if value is not None}
    return rows


def _number(value: Any) -> Any:
    if not isinstance(value, Real | np.bool_):
        raise TypeError(
            "statistic must return a number, a dict of numbers, a table of numbers or a Signature, "
            f"not {type(value).__name__}"
        )
    return value
