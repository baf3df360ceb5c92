"""Moves whole columns of values in and out of graph-tool's property maps."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex.graph import is_graph_tool, plain_converter

_NUMERIC = ("bool", "int64_t", "double")
_NUMPY_INTEGERS = {np.dtype(code).type for code in np.typecodes["AllInteger"]}


def require_graph_tool(g: object) -> None:
    if not is_graph_tool(g):
        raise TypeError(f"expected a graph_tool.Graph or GraphView, not {type(g).__name__}")


def scalar_type(values: Collection[Any]) -> str:
    """The graph-tool type that holds all of `values` exactly: at worst, "object"."""
    # Types are matched exactly: a subclass, such as an IntEnum, would come back as its base.
    kinds = set(map(type, values))
    if not kinds:
        return "double"
    if kinds <= {bool, np.bool_}:
        return "bool"
    if kinds <= {str, np.str_}:
        return "string" if _is_unicode("".join(values)) else "object"
    whole = {kind for kind in kinds if kind is int or kind in _NUMPY_INTEGERS}
    if kinds - whole <= {float, np.float64, np.float32, np.float16}:
        limit, name = (2**63, "int64_t") if kinds == whole else (2**53, "double")
        if all(-limit <= int(value) < limit for value in values if type(value) in whole):
            return name
    return "object"


def _is_unicode(text: str) -> bool:
    try:
        text.encode()
    except UnicodeEncodeError:
        return False
    return True


def value_type(values: Sequence[Any]) -> str:
    """As `scalar_type`, and lists and flat arrays become vectors."""
    if values and all(
        type(value) is list or (type(value) is np.ndarray and value.ndim == 1) for value in values
    ):
        inner = scalar_type([item for value in values for item in value])
        return inner if inner == "object" else f"vector<{inner}>"
    return scalar_type(values)


def new_map(g: Any, key: str, indices: NDArray[Any], values: Sequence[Any], kind: str) -> Any:
    """A map with `values` at these vertex ("v") or edge ("e") `indices`."""
    result = g.new_property(key, kind)
    if kind in _NUMERIC:
        if len(values):
            result.a[indices] = np.array(values, dtype=result.a.dtype)
        return result
    if kind.startswith("vector"):
        values = [value.tolist() if isinstance(value, np.ndarray) else value for value in values]
    value_at = dict(zip(indices.tolist(), values, strict=True))
    # Edges do not come in the order of their indices.
    index_of = g.vertex_index if key == "v" else g.edge_index
    for item in g.vertices() if key == "v" else g.edges():
        result[item] = value_at[index_of[item]]
    return result


def read_map(g: Any, values: Any, indices: NDArray[Any]) -> list[Any]:
    """The plain values of a map at `indices`, which are in the order in which `g` iterates."""
    kind = values.value_type()
    if len(indices) and (array := values.a) is not None:
        plain = {"bool": bool, "long double": float}.get(kind)
        column: list[Any] = np.asarray(array, plain)[indices].tolist()
        return column
    if values.key_type() == "v":
        found = [values[index] for index in indices.tolist()]
    else:
        found = [value for _, _, value in g.iter_edges([values])]
    return list(map(plain_converter(kind), found))
