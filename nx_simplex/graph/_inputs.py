"""The parts of each kind of graph that the package accepts."""

from collections.abc import Hashable
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp

from nx_simplex._kernels.graph.rows import from_adjacency
from nx_simplex._tables.frames import is_frame
from nx_simplex.graph._edges import Edges
from nx_simplex.graph._graph_tool_input import graph_tool_parts, is_graph_tool
from nx_simplex.graph._matrices import matrix_edges, matrix_entries
from nx_simplex.graph._node_table import NodeTable
from nx_simplex.graph._parts import Parts
from nx_simplex.graph._weights import summed, symmetrised


def graph_parts(G: Any, directed: bool | None, weight: Hashable) -> Parts:
    """`weight` is the name of an edge attribute, True for the usual one, or None."""
    name = "weight" if weight is True else weight
    if isinstance(G, np.ndarray) or sp.issparse(G):
        return with_direction(_matrix_parts(G, name), directed, add=False)
    if isinstance(G, nx.Graph):
        return with_direction(_networkx_parts(G, name), directed)
    if is_graph_tool(G):
        return with_direction(graph_tool_parts(G, name), directed)
    if is_frame(G):
        from nx_simplex.graph.frames import frame_parts  # Only tables need their readers.

        return frame_parts(G, directed, weight)
    is_path = isinstance(G, str) or hasattr(G, "__fspath__")
    raise TypeError(
        "expected a NetworkX or graph-tool graph, a SciPy sparse matrix, a square NumPy array, a "
        f"DataFrame or a SimplexGraph, not {type(G).__name__}"
        + "; read a file with read_graph"
        * is_path
    )


def with_direction(parts: Parts, directed: bool | None, add: bool = True) -> Parts:
    if parts.directed and directed is False:
        edges, weights = symmetrised(parts.edges, parts.weights, add)
        return Parts(parts.nodes, edges, False, parts.report, weights)
    return Parts(parts.nodes, parts.edges, parts.directed or bool(directed), *parts[3:])


def _matrix_parts(matrix: Any, weight: Hashable) -> Parts:
    if weight is None:
        edges, weights = matrix_edges(matrix), None
    elif weight == "weight":
        rows, columns, values, _ = matrix_entries(matrix)
        real = rows != columns  # the diagonal may hold NaN
        edges, weights = summed(matrix.shape[0], rows[real], columns[real], values[real])
    else:
        raise ValueError(f"a matrix has no attribute {weight!r}; weight=True keeps its values")
    return Parts(NodeTable(range(edges.n)), edges, True, None, weights)


def _networkx_parts(G: Any, weight: Hashable) -> Parts:
    labels = list(G)
    attributes = [G._node[label] for label in labels]
    nodes = NodeTable(labels, [dict(row) for row in attributes] if any(attributes) else None)
    if weight is None:
        return Parts(nodes, Edges.from_rows(*from_adjacency(labels, G._adj)), G.is_directed())
    rows, vertex = list(G.edges(data=weight)), nodes.vertex_of
    if rows and all(value is None for _, _, value in rows):
        names = {repr(name): None for *_, data in G.edges(data=True) for name in data}
        there = f"they have {', '.join(names)}" if names else "they have no attributes"
        raise ValueError(f"no edge has the attribute {weight!r} to be its weight; {there}")
    ends = np.array([(vertex[u], vertex[v]) for u, v, _ in rows], np.int32).reshape(-1, 2)
    values = np.array([_number(*row) for row in rows])
    values = values.astype(float) if values.dtype == object else values
    edges, weights = summed(len(labels), ends[:, 0], ends[:, 1], values)
    return with_direction(Parts(nodes, edges, True, None, weights), G.is_directed())


def _number(u: Any, v: Any, weight: Any) -> Any:
    if weight is None or u == v:
        return 1  # as in NetworkX
    if not isinstance(weight, Real | np.bool_) or weight != weight:
        raise ValueError(f"the weight of the edge {(u, v)!r} is {weight!r}, not a number")
    return weight
