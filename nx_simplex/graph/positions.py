"""The positions of nodes, from their attributes or from the user's own values."""

import warnings
from collections import defaultdict
from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._tables.frames import frame_table, is_frame, is_pandas
from nx_simplex._tables.infer.attributes import RESOLUTION, is_in_voxels, is_position, vector
from nx_simplex._tables.infer.headings import id_columns
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph._attributes import by_node, is_missing, node_error, unknown_attribute
from nx_simplex.graph._simplex_graph import SimplexGraph, nodes_of

# The squares of larger differences would overflow.
_LARGEST_COORDINATE = 1e150


def position_array(graph: SimplexGraph, positions: Any) -> NDArray[np.float64]:
    """A row of coordinates for each node."""
    rows: list[NDArray[np.float64]] = []
    given = _positions(graph, positions)
    if lacking := [place for place, value in enumerate(given) if is_missing(value)]:
        raise node_error(graph, lacking, "has no position", "one")
    for place, value in enumerate(given):
        try:
            row = np.atleast_1d(np.asarray(value, float))
        except (TypeError, ValueError):
            row = np.zeros(0)
        if row.ndim != 1 or not len(row):
            raise node_error(graph, [place], f"has the position {value!r}", "a list of numbers")
        if rows and len(row) != len(rows[0]):
            fault = f"has {len(row)} coordinates, and node {next(iter(graph))!r} has {len(rows[0])}"
            raise node_error(graph, [place], fault, "as many")
        rows.append(row)
    array = np.array(rows) if rows else np.zeros((0, 1))
    if len(bad := np.flatnonzero(~(np.abs(array) < _LARGEST_COORDINATE).all(axis=1))):
        fault = f"has the position {array[bad[0]].tolist()}"
        raise node_error(graph, bad, fault, "finite coordinates")
    return array


def _positions(graph: SimplexGraph, positions: Any) -> list[Any]:
    nodes = nodes_of(graph)
    if hasattr(positions, "to_frame"):
        positions = positions.to_frame()
    if is_frame(positions):
        return _from_frame(graph, positions)
    is_list = isinstance(positions, list | tuple)
    if is_list and positions and all(isinstance(name, str) for name in positions):
        return _from_attributes(graph, list(nodes.values()), positions)
    if is_list or isinstance(positions, np.ndarray):
        positions = by_node(graph, positions, "positions")
    if hasattr(positions, "items"):
        return [vector(value) for value in map(dict(positions.items()).get, nodes)]
    if not isinstance(positions, Hashable):
        raise TypeError(f"positions cannot be a {type(positions).__name__}")
    return _from_attributes(graph, list(nodes.values()), [positions])


def _from_frame(graph: SimplexGraph, frame: Any) -> list[Any]:
    """Nodes are in a column of ids, in pandas' index, or else in the order of the rows."""
    table = frame_table(frame)
    cells = (column.cells() for column in table.read(range(len(table.names)), None))
    columns = dict(zip(table.names, cells, strict=True))
    usual = (table.names[place] for place in id_columns(table.names))
    key = next((name for name in usual if any(node in graph for node in columns[name])), None)
    own = frame.column_names if hasattr(frame, "column_names") else map(str, frame.columns)
    names = [name for name in own if name != key and name in columns]
    names = [name for name in names if is_position(name)] or names
    rows = [list(map(vector, row)) for row in zip(*map(columns.__getitem__, names), strict=True)]
    if key is not None:
        ids = columns[key]
    else:
        ids = frame.index.tolist() if is_pandas(frame) else list(by_node(graph, rows, "positions"))
    points = defaultdict(list)
    for node, row in zip(ids, rows, strict=True):
        points[node].append(row)
    if several := sum(len(points[node]) > 1 for node in graph):
        message = f"positions: {several:,} nodes have several rows, and get their mean"
        warnings.warn(message, stacklevel=2)
    records = []
    for found in (points[node] or [[None] * len(names)] for node in graph):
        mean = np.mean(found, axis=0).tolist() if len(found) > 1 else found[0]
        records.append(dict(zip(names, mean, strict=True)) | {RESOLUTION: table.resolution})
    return _from_attributes(graph, records, names)


def _from_attributes(graph: SimplexGraph, records: list[Any], names: Sequence[Any]) -> list[Any]:
    """One attribute with a vector, or one for each axis. Voxels become nanometres."""
    columns = [[vector(record.get(name)) for record in records] for name in names]
    for name, column in zip(names, columns, strict=True):
        lacking = [place for place, value in enumerate(column) if is_missing(value)]
        if (
            lacking
            and len(lacking) == len(column)
            and not any(name in record for record in records)
        ):
            raise unknown_attribute(nodes_of(graph), name)
        if lacking and len(names) > 1:
            raise node_error(graph, lacking, f"has no value for {name!r}", "a position")
    values = columns[0] if len(names) == 1 else list(zip(*columns, strict=True))
    sizes: Any = next((record[RESOLUTION] for record in records if RESOLUTION in record), None)
    if any(map(is_in_voxels, names)):
        if np.shape(sizes) != (3,):
            raise ArgumentError(
                "resolution",
                f"is needed, as {names[0]!r} is in CAVE's voxels, which are not cubes. Give their "
                "size when you read the node table: often 4,4,40, or 1,1,1 for nanometres",
            )
    elif np.shape(sizes) != (3,) or any(
        is_in_voxels(name) for record in records[:1] for name in record
    ):
        return values
    if len(names) > 1 and all(str(name)[-1:] in "xyz" for name in names):
        sizes = [sizes["xyz".index(str(name)[-1])] for name in names]
    return [
        np.multiply(value, sizes) if _has_shape(value, len(sizes)) else value for value in values
    ]


def _has_shape(value: Any, axes: int) -> bool:
    return (
        isinstance(value, list | tuple | np.ndarray)
        and len(value) == axes
        and all(isinstance(x, Real) for x in value)
    )
