"""`SimplexGraph`, the form that every input takes before a kernel sees it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NoReturn, TypeAlias

import networkx as nx
import numpy as np
import scipy.sparse as sp
from networkx.classes.reportviews import NodeView

from nx_simplex._ext.graph.ranked import RankedGraph
from nx_simplex._runtime.arguments import optional_flag
from nx_simplex.graph._edges import Edges
from nx_simplex.graph._inputs import Parts, graph_parts
from nx_simplex.graph._nodes import NodeTable

# A NetworkX or graph-tool graph, a SciPy or NumPy matrix, or a SimplexGraph. graph-tool has no
# types, so a union would admit anything too.
GraphLike: TypeAlias = Any


class SimplexGraph:
    """An immutable, compact simple graph: convert once, count many times.

    It keeps node labels, their order and node attributes. Self-loops are dropped, parallel
    edges count once, and edge weights are not kept.

    Parameters
    ----------
    G : graph or matrix
        A NetworkX graph of any class or a view of one, a graph-tool graph, a SciPy sparse
        matrix, a square NumPy array or a `SimplexGraph`. In a matrix the row is the source and
        every non-zero entry is an edge.
    directed : bool, optional
        By default a graph keeps its kind and a matrix is directed. False joins two nodes if
        there is an edge either way; True turns an undirected edge into a reciprocal pair.

    Raises
    ------
    TypeError
        If `G` is none of these.
    ValueError
        If a matrix is not square, holds NaN off its diagonal or is malformed.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.SimplexGraph(nx.MultiDiGraph([("a", "b"), ("a", "b"), ("b", "b")]))
    <SimplexGraph: directed, 2 nodes, 1 edges>
    """

    __networkx_backend__ = "simplex"

    _node: NodeTable
    _edges: Edges
    _directed: bool
    _report: Any

    def __init__(self, G: GraphLike, directed: bool | None = None) -> None:
        directed = optional_flag("directed", directed)
        if isinstance(G, SimplexGraph):
            parts, report = Parts(G._node, G._edges, G._directed), G._report
        else:
            parts, report = graph_parts(G), None
        directed = parts.directed if directed is None else directed
        edges = parts.edges.symmetrised() if parts.directed and not directed else parts.edges
        self._set_parts(parts.nodes, edges, directed, report)

    def __getstate__(self) -> tuple[NodeTable, Edges, bool, Any]:
        return self._node, self._edges, self._directed, self._report

    def __setstate__(self, state: tuple[NodeTable, Edges, bool, Any]) -> None:
        nodes, edges, directed, report = state
        self._set_parts(nodes, _checked_edges(nodes, edges, bool(directed)), bool(directed), report)

    def _set_parts(self, nodes: NodeTable, edges: Edges, directed: bool, report: Any) -> None:
        for array in edges:
            array.setflags(write=False)
        vars(self).update(_node=nodes, _edges=edges, _directed=directed, _report=report)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("a SimplexGraph is immutable; change a copy from .to_networkx()")

    __delattr__ = __setattr__

    def __len__(self) -> int:
        return len(self._node)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._node)

    def __contains__(self, node: object) -> bool:
        try:
            return node in self._node.vertex_of
        except TypeError:
            return False

    def __repr__(self) -> str:
        kind = "directed" if self._directed else "undirected"
        return f"<SimplexGraph: {kind}, {len(self):,} nodes, {self.number_of_edges():,} edges>"

    @property
    def nodes(self) -> NodeView[Any]:
        """The nodes, as in NetworkX: iterate, ``nodes[label]`` or ``nodes(data=True)``."""
        return NodeView(self)  # type: ignore[arg-type]

    @property
    def report(self) -> Any:
        """What `read_graph` merged or dropped; None for a graph that was not read from a file."""
        return self._report

    def is_directed(self) -> bool:
        """Whether edges have a direction."""
        return self._directed

    def is_multigraph(self) -> bool:
        """False: parallel edges count once."""
        return False

    def number_of_nodes(self) -> int:
        """The number of nodes, isolated ones included."""
        return len(self)

    def number_of_edges(self) -> int:
        """The number of edges; in a directed graph a reciprocal pair is two."""
        return len(self._edges.indices) // (1 if self._directed else 2)

    def subgraph(self, nodes: Iterable[Any]) -> SimplexGraph:
        """The graph induced on `nodes`, in this graph's node order.

        Raises
        ------
        networkx.NodeNotFound
            If one of them is not in the graph.
        """
        return induced(self, sorted({vertex_of(self, node) for node in nodes}))

    def to_networkx(self) -> nx.Graph[Any]:
        """A new `networkx.DiGraph` or `networkx.Graph` with these nodes, attributes and edges."""
        G: nx.Graph[Any] = nx.DiGraph() if self._directed else nx.Graph()
        G.add_nodes_from(self._node)
        for label, attributes in zip(self._node, self._node.attributes or (), strict=False):
            G.nodes[label].update(attributes)
        label_of = list(self._node).__getitem__
        sources, targets = self._edges.sources().tolist(), self._edges.indices.tolist()
        G.add_edges_from(zip(map(label_of, sources), map(label_of, targets), strict=True))
        return G

    def to_scipy(self) -> sp.csr_array[np.bool_]:
        """A new boolean adjacency matrix in the order of `nodes`; the row is the source."""
        return self._edges.to_scipy()


def _checked_edges(nodes: NodeTable, stored: Edges, directed: bool) -> Edges:
    """A copy of a pickle's edges. The kernels would index memory with damaged ones."""
    damaged = "the pickled SimplexGraph is damaged"
    indptr, indices = (np.asarray(array) for array in stored)
    rows = len(nodes) if nodes.attributes is None else len(nodes.attributes)
    if indptr.shape != (len(nodes) + 1,) or rows != len(nodes):
        raise ValueError(f"{damaged}: its parts disagree on the number of nodes")
    try:
        edges = Edges.from_rows(indptr, indices)
    except ValueError:
        raise ValueError(f"{damaged}: an index is out of range") from None
    expected = edges if directed else edges.reversed()
    if not (np.array_equal(expected.indptr, indptr) and np.array_equal(expected.indices, indices)):
        raise ValueError(f"{damaged}: its edges are not those of a simple graph of its kind")
    return edges


def as_simplex_graph(G: GraphLike) -> SimplexGraph:
    return G if isinstance(G, SimplexGraph) else SimplexGraph(G)


# The rest of the package reaches a graph's parts through these. They are not public.


def from_parts(nodes: NodeTable, edges: Edges, directed: bool, report: Any = None) -> SimplexGraph:
    """A graph that owns these parts. Undirected `edges` must be symmetric already."""
    graph = SimplexGraph.__new__(SimplexGraph)
    graph._set_parts(nodes, edges, directed, report)
    return graph


def nodes_of(graph: SimplexGraph) -> NodeTable:
    return graph._node


def edges_of(graph: SimplexGraph) -> Edges:
    return graph._edges


def ranked_of(graph: SimplexGraph) -> RankedGraph:
    """The adjacency lists that the kernels read, built on first use."""
    # Not a cached_property: in Python 3.11 its lock is shared and can be held across a fork.
    cache = vars(graph)
    if "_ranked" not in cache:
        cache["_ranked"] = RankedGraph(*graph._edges, graph._directed)
    ranked: RankedGraph = cache["_ranked"]
    return ranked


def vertex_of(graph: SimplexGraph, node: object) -> int:
    if node not in graph:
        raise nx.NodeNotFound(f"node {node!r} is not in the graph")
    return graph._node.vertex_of[node]


def induced(graph: SimplexGraph, vertices: list[int]) -> SimplexGraph:
    edges = graph._edges.induced(np.array(vertices, dtype=np.int64))
    return from_parts(graph._node.select(vertices), edges, graph._directed)
