"""A number for each node or each edge, from any of the forms in which users hold them."""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex._tables.errors import listed
from nx_simplex._tables.frames import is_pandas
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph import GraphLike, SimplexGraph, edges_of, nodes_of

Floats = NDArray[np.float64]


def check_nodes(graph: SimplexGraph, nodes: Iterable[Any], argument: str) -> None:
    if unknown := [node for node in dict.fromkeys(nodes) if node not in graph]:
        problem = f"has {len(unknown):,} nodes that the graph lacks: {listed(unknown, 3)}"
        raise ArgumentError(argument, problem)


def node_numbers(graph: SimplexGraph, values: Any) -> Floats:
    """A node without a value gets NaN."""
    if hasattr(values, "items"):
        given = dict(values.items())
        check_nodes(graph, given, "node_values")
        if len(given) < len(values):
            raise ArgumentError("node_values", "has more than one value for a node")
        return _numbers([given.get(node) for node in graph], "node_values")
    if np.isscalar(values):
        attributes = list(nodes_of(graph).values())
        if attributes and not any(values in own for own in attributes):
            names = listed({name: None for own in attributes for name in own}) or "none"
            raise ArgumentError("node_values", f"names no attribute: {values!r}; there are {names}")
        return _numbers([own.get(values) for own in attributes], "node_values")
    if np.shape(values) != (len(graph),):
        problem = f"has the shape {np.shape(values)}, and the graph has {len(graph):,} nodes"
        raise ArgumentError("node_values", problem)
    return _numbers(values, "node_values")


def edge_numbers(G: GraphLike, graph: SimplexGraph, values: Any) -> Floats:
    """In the order of the edges of `graph`, which is `G` converted. Only those entries are read."""
    if isinstance(values, str):
        return _attribute(G, graph, values)
    edges, n = edges_of(graph), len(graph)
    sources, targets = edges.sources(), edges.indices
    if is_pandas(values):
        rows, columns = (_places(graph, labels) for labels in (values.index, values.columns))
        rows, columns = rows[sources], columns[targets]
        found = _numbers(values.to_numpy()[rows, columns], "edge_values")
        return np.where((rows < 0) | (columns < 0), np.nan, found)
    if np.shape(values) != (n, n):
        problem = f"has the shape {np.shape(values)}, and the graph has {n:,} nodes"
        raise ArgumentError("edge_values", f"must be a name or a square matrix. It {problem}")
    matrix = sp.csr_array(values) if hasattr(values, "tocsr") else np.asanyarray(values)
    return _numbers(matrix[sources, targets] if len(sources) else [], "edge_values")


def _attribute(G: GraphLike, graph: SimplexGraph, name: str) -> Floats:
    edges = edges_of(graph)
    if name == "reciprocal":
        return (edges.reverse_entries() >= 0).astype(float) if len(edges.indices) else np.zeros(0)
    if isinstance(G, nx.Graph) and not G.is_multigraph():
        label, ends = (
            list(graph),
            zip(edges.sources().tolist(), edges.indices.tolist(), strict=True),
        )
        found = [G[label[u]][label[v]].get(name) for u, v in ends]
        if found and all(value is None for value in found):
            raise ArgumentError("edge_values", f"names no attribute of an edge: {name!r}")
        return _numbers(found, "edge_values")
    weighted = SimplexGraph(G, weight=True if name == "weight" else name)
    # A table drops the rows whose weight is 0, and those edges then have that value.
    return edge_numbers(G, graph, weighted.to_scipy(weighted=True))


def _places(graph: SimplexGraph, labels: Any) -> NDArray[np.int64]:
    """Where each node is among the labels of a table, or -1."""
    if unknown := [label for label in labels if label not in graph]:
        raise ArgumentError("edge_values", f"has nodes that the graph lacks: {listed(unknown, 3)}")
    place = {label: at for at, label in enumerate(labels)}
    return np.array([place.get(node, -1) for node in graph], np.int64)


def _numbers(values: Any, name: str) -> Floats:
    if isinstance(values, list):
        values = [None if type(value).__name__ == "NAType" else value for value in values]
    try:
        found: Floats = np.ma.filled(np.ma.asarray(values).astype(float), np.nan).ravel()
    except (TypeError, ValueError) as error:
        raise ArgumentError(name, f"must be numbers: {error}") from None
    if len(found) != len(values):
        raise ArgumentError(name, "must be single numbers")
    if np.isinf(found).any():
        raise ArgumentError(name, "has an infinite value; NaN leaves one out")
    return found
