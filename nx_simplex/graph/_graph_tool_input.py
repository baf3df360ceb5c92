"""Reads a graph-tool graph or view, without importing graph-tool."""

import sys
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from nx_simplex.graph._edges import Edges
from nx_simplex.graph._node_table import Attributes, NodeTable
from nx_simplex.graph._parts import Parts
from nx_simplex.graph._weights import Weights, summed, symmetrised


def is_graph_tool(G: object) -> bool:
    # Whoever holds such a graph has imported the package already.
    return isinstance(G, getattr(sys.modules.get("graph_tool"), "Graph", ()))


def graph_tool_parts(g: Any, weight: Hashable) -> Parts:
    """The visible vertices, labelled by their indices, and the visible edges."""
    vertices, pairs = g.get_vertices(), g.get_edges()
    n = len(vertices)
    labels: Sequence[int] = range(n)
    if n and vertices[-1] >= n:  # A filter leaves gaps in the indices.
        labels = vertices.tolist()
        place = np.empty(labels[-1] + 1, np.int32)
        place[vertices] = np.arange(n)
        pairs = place[pairs]
    if weight is None:
        edges, weights = Edges.from_pairs(n, pairs[:, 0], pairs[:, 1]), None
    else:
        edges, weights = summed(n, pairs[:, 0], pairs[:, 1], _weights(g, weight))
    if not g.is_directed():
        edges, weights = symmetrised(edges, weights, add=True)
    attributes = _VertexProperties(g, labels) if len(g.vp) and n else None
    return Parts(NodeTable(labels, attributes), edges, g.is_directed(), None, weights)


def _weights(g: Any, name: Hashable) -> Weights:
    """In the order of `get_edges`."""
    if name not in g.ep:
        raise ValueError(f"the graph has no edge property {name!r}; it has {list(g.ep.keys())}")
    values = g.ep[name].get_array()
    if values is not None:
        weights: Weights = np.asarray(values)[g.get_edges([g.edge_index])[:, 2]]
        if not np.isnan(weights).any():
            return weights
    raise ValueError(f"the edge property {name!r} does not hold a number for every edge")


def plain_converter(value_type: str) -> Callable[[Any], Any]:
    """What turns a property's value into plain Python that shares no memory with the graph."""
    if value_type == "vector<bool>":
        return lambda values: [bool(value) for value in values]
    if value_type.startswith("vector"):
        return lambda values: values.tolist() if hasattr(values, "tolist") else list(values)
    return bool if value_type == "bool" else lambda value: value


class _VertexProperties(Sequence[Attributes]):
    """A snapshot of the internal vertex property maps, read a vertex at a time on demand.

    graph-tool copies a map far faster than Python can read it, and most calls never do.
    """

    def __init__(self, g: Any, indices: Sequence[int]) -> None:
        # A map needs a live graph, and `g` may change or go.
        self._owner = sys.modules["graph_tool"].Graph()
        self._owner.add_vertex(indices[-1] + 1)
        self._indices = indices
        self._maps = [
            (name, self._owner.own_property(values.copy()), plain_converter(values.value_type()))
            for name, values in g.vp.items()
        ]

    def __len__(self) -> int:
        return len(self._indices)

    def __getitem__(self, vertex: Any) -> Any:
        index = self._indices[vertex]
        return {name: plain(values[index]) for name, values, plain in self._maps}

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle must load where graph-tool is not installed.
        return list, (list(self),)
