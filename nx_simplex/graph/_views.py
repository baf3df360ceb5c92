"""NetworkX's views of edges and degrees, over a graph's own arrays."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

import networkx as nx
import numpy as np

from nx_simplex.graph._edges import Edges
from nx_simplex.graph._parts import Parts
from nx_simplex.graph._weights import Weights, summed


def networkx_view(parts: Parts) -> Any:
    """A frozen NetworkX graph that copies nothing."""
    view: Any = nx.freeze(nx.DiGraph() if parts.directed else nx.Graph())
    view._node, view._adj = parts.nodes, _Adjacency(parts, incoming=False)
    if parts.directed:
        view._pred = _Adjacency(parts, incoming=True)
    return view


class _Adjacency(Mapping[Any, Any]):
    """``{node: {neighbour: attributes}}``."""

    def __init__(self, parts: Parts, incoming: bool) -> None:
        self.parts, self.incoming = parts, incoming

    @cached_property
    def rows(self) -> tuple[Edges, Weights | None]:
        edges, weights = self.parts.edges, self.parts.weights
        if not self.incoming:
            return edges, weights
        if weights is None:
            return edges.reversed(), None
        return summed(edges.n, edges.indices, edges.sources(), weights)

    def __len__(self) -> int:
        return len(self.parts.nodes)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.parts.nodes)

    def __getitem__(self, node: Any) -> Any:
        return _Neighbours(self, self.parts.nodes.vertex_of[node])


class _Neighbours(Mapping[Any, Any]):
    def __init__(self, adjacency: _Adjacency, vertex: int) -> None:
        edges, weights = adjacency.rows
        row = slice(edges.indptr[vertex], edges.indptr[vertex + 1])
        self.nodes, self.vertices = adjacency.parts.nodes, edges.indices[row]
        self.weights = None if weights is None else weights[row]

    def __len__(self) -> int:
        return len(self.vertices)

    def __iter__(self) -> Iterator[Any]:
        return map(self.nodes.labels.__getitem__, self.vertices.tolist())

    def __getitem__(self, node: Any) -> Any:
        vertex = self.nodes.vertex_of[node]
        at = int(self.vertices.searchsorted(np.int32(vertex)))
        if at == len(self.vertices) or self.vertices[at] != vertex:
            raise KeyError(node)
        return MappingProxyType({} if self.weights is None else {"weight": self.weights.item(at)})
