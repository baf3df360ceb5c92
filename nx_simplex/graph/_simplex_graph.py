"""`SimplexGraph`, the form that every input takes before a kernel sees it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NoReturn, TypeAlias

import networkx as nx
import numpy as np
import scipy.sparse as sp
from networkx.classes.reportviews import NodeView
from numpy.typing import NDArray

from nx_simplex._kernels.graph.ranked import RankedGraph
from nx_simplex._public import public
from nx_simplex._runtime.arguments import (
    Seed,
    finite_number,
    optional_flag,
    seed_sequence,
    whole_number,
)
from nx_simplex._runtime.threads import run_threads
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph._edges import Edges
from nx_simplex.graph._inputs import graph_parts, with_direction
from nx_simplex.graph._node_table import NodeTable
from nx_simplex.graph._parts import Parts
from nx_simplex.graph._views import networkx_view
from nx_simplex.graph._weights import Weights, at_least, induced_weights

# A NetworkX or graph-tool graph, a SciPy or NumPy matrix, a data frame or a SimplexGraph.
# graph-tool has no types, so a union would admit anything too.
GraphLike: TypeAlias = Any

_NO_WEIGHTS = (
    "the graph has no weights; keep them with SimplexGraph(G, weight=...), or name their column "
    "with weight= in read_graph or from_table"
)


@public
class SimplexGraph:
    """An immutable, compact simple graph: convert once, count many times.

    It keeps node labels, their order, node attributes and, if asked, a weight for each edge.
    Self-loops are dropped and parallel edges count once. Counting ignores weights.

    Parameters
    ----------
    G : graph, matrix or table
        A NetworkX graph of any class or a view of one, a graph-tool graph, a SciPy sparse
        matrix, a square NumPy array, a DataFrame or a `SimplexGraph`. In a matrix the row is the
        source and every non-zero entry is an edge. A DataFrame is an edge list if its columns
        name the ends, and a matrix if its index and columns hold the same labels.
    directed : bool, optional
        By default a graph keeps its kind, and a matrix or table is directed. False joins two
        nodes if there is an edge either way; True turns an undirected edge into a reciprocal pair.
    weight : str or bool, optional
        The edge attribute or column to keep; True for "weight" or a matrix's values; False for
        none. By default only a table or a `SimplexGraph` keeps its weights. Parallel edges add
        up, and an edge that lacks the attribute weighs 1. With ``directed=False`` the two
        directions add up too, except in a matrix, where the larger is kept.

    Raises
    ------
    TypeError
        If `G` is none of these.
    ValueError
        If a matrix is not square, holds NaN off its diagonal or is malformed, or if the weights
        that were asked for are absent or not numbers.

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
    _weights: Weights | None

    def __init__(self, G: GraphLike, directed: bool | None = None, weight: Hashable = None) -> None:
        directed = optional_flag("directed", directed)
        name = None if weight is False else weight
        if not isinstance(G, SimplexGraph):
            parts = graph_parts(G, directed, name)
        elif name in (None, True, "weight"):
            parts = with_direction(_parts_of(G), directed)
        else:
            raise ValueError(f"a SimplexGraph has only its own weights, and no attribute {name!r}")
        if name is not None and parts.weights is None:
            raise ValueError(_NO_WEIGHTS)
        self._set_parts(Parts(*parts[:4]) if weight is False else parts)

    def __getstate__(self) -> tuple[Any, ...]:
        nodes, edges, *rest = _parts_of(self)
        return (nodes.labels, nodes.attributes), tuple(edges), *rest

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        nodes, stored, directed, report, weights = Parts(NodeTable(*state[0]), *state[1:])
        edges = _checked_edges(nodes, stored, bool(directed))
        if weights is not None and np.shape(weights) != edges.indices.shape:
            raise ValueError(
                "the pickled SimplexGraph is damaged: its weights do not fit its edges"
            )
        self._set_parts(Parts(nodes, edges, bool(directed), report, weights))

    def _set_parts(self, parts: Parts) -> None:
        for array in (*parts.edges, parts.weights):
            if array is not None:
                array.setflags(write=False)
        names = "_node", "_edges", "_directed", "_report", "_weights"
        vars(self).update(zip(names, parts, strict=True))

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
    def edges(self) -> Any:
        """The edges, as in NetworkX: iterate, ``(u, v) in edges`` or ``edges(data="weight")``."""
        return _view_of(self).edges

    @property
    def degree(self) -> Any:
        """The degrees, as in NetworkX: iterate, ``degree[node]`` or ``degree(weight="weight")``."""
        return _view_of(self).degree

    @property
    def in_degree(self) -> Any:
        """As `degree`, of incoming edges. In an undirected graph that is all of them."""
        return _view_of(self).in_degree if self._directed else self.degree

    @property
    def out_degree(self) -> Any:
        """As `degree`, of outgoing edges. In an undirected graph that is all of them."""
        return _view_of(self).out_degree if self._directed else self.degree

    @property
    def weights(self) -> NDArray[Any] | None:
        """A read-only array in the order of the entries of `to_scipy`, or None.

        It holds integers if all weights are whole. An undirected edge is in it twice.
        """
        return self._weights

    @property
    def report(self) -> Any:
        """What was merged or dropped; None unless the graph comes from a file or a table."""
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

    def threshold(self, min_weight: float) -> SimplexGraph:
        """The same nodes, and the edges of at least this weight.

        Raises
        ------
        ValueError
            If the graph has no weights.
        """
        least = finite_number("min_weight", min_weight)
        return with_edges(self, at_least(weights_of(self), least))

    def sample_edges(self, m: int, seed: Seed = None) -> SimplexGraph:
        """The same nodes, and `m` of the edges with their weights, drawn uniformly.

        Raises
        ------
        ValueError
            If the graph has fewer than `m` edges.
        """
        m = whole_number("m", m, most=self.number_of_edges())
        rng, edges = np.random.default_rng(seed_sequence(seed)), self._edges
        chosen = rng.choice(self.number_of_edges(), m, replace=False, shuffle=False)
        keep = np.zeros(len(edges.indices), bool)
        if self._directed:
            keep[chosen] = True
        else:
            keep[np.flatnonzero(edges.sources() < edges.indices)[chosen]] = True
            keep |= keep[edges.reverse_entries()]
        return with_edges(self, keep)

    def sample_synapses(self, fraction: float, seed: Seed = None) -> SimplexGraph:
        """The same nodes, with each unit of weight kept with chance `fraction`.

        An edge with none left goes. This is what an incomplete reconstruction does to a graph.

        Raises
        ------
        ValueError
            If the graph has no weights, or they are not counts.
        """
        weights = weights_of(self)
        if not 0 <= finite_number("fraction", fraction) <= 1:
            raise ArgumentError("fraction", f"must be from 0 to 1, not {fraction!r}")
        if len(
            bad := weights[~(np.isfinite(weights) & (weights >= 0) & (weights == weights.round()))]
        ):
            raise ValueError(f"the weights must be counts of synapses, and one is {bad[0]}")
        left = np.random.default_rng(seed_sequence(seed)).binomial(
            weights.astype(np.int64), fraction
        )
        if not self._directed and len(left):
            is_first = self._edges.sources() < self._edges.indices
            left = np.where(is_first, left, left[self._edges.reverse_entries()])
        return from_parts(
            self._node, self._edges.selected(left > 0), self._directed, None, left[left > 0]
        )

    def to_networkx(self, weighted: bool = False) -> nx.Graph[Any]:
        """A new `networkx.DiGraph` or `networkx.Graph` with these nodes, attributes and edges.

        `weighted` adds the edge attribute "weight", which many of NetworkX's functions then use.
        """
        G: nx.Graph[Any] = nx.DiGraph() if self._directed else nx.Graph()
        G.add_nodes_from(self._node)
        for label, attributes in zip(self._node, self._node.attributes or (), strict=False):
            G.nodes[label].update(attributes)
        label_of = list(self._node).__getitem__
        sources, targets = self._edges.sources().tolist(), self._edges.indices.tolist()
        ends = map(label_of, sources), map(label_of, targets)
        if weighted:
            G.add_weighted_edges_from(zip(*ends, weights_of(self).tolist(), strict=True))
        else:
            G.add_edges_from(zip(*ends, strict=True))
        return G

    def to_scipy(self, weighted: bool = False) -> sp.csr_array[Any]:
        """A new adjacency matrix in the order of `nodes`; the row is the source.

        It is boolean, or with `weighted` holds the weights.
        """
        matrix: sp.csr_array[Any] = self._edges.to_scipy()
        if weighted:
            matrix.data = weights_of(self).copy()
        return matrix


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


def _parts_of(graph: SimplexGraph) -> Parts:
    return Parts(graph._node, graph._edges, graph._directed, graph._report, graph._weights)


def _view_of(graph: SimplexGraph) -> Any:
    cache = vars(graph)
    if "_view" not in cache:
        cache["_view"] = networkx_view(_parts_of(graph))
    return cache["_view"]


def as_simplex_graph(G: GraphLike) -> SimplexGraph:
    return G if isinstance(G, SimplexGraph) else SimplexGraph(G)


# The rest of the package reaches a graph's parts through these. They are not public.


def from_parts(
    nodes: NodeTable,
    edges: Edges,
    directed: bool,
    report: Any = None,
    weights: Weights | None = None,
) -> SimplexGraph:
    """A graph that owns these parts. Undirected `edges` must be symmetric already."""
    graph = SimplexGraph.__new__(SimplexGraph)
    graph._set_parts(Parts(nodes, edges, directed, report, weights))
    return graph


def nodes_of(graph: SimplexGraph) -> NodeTable:
    return graph._node


def edges_of(graph: SimplexGraph) -> Edges:
    return graph._edges


def weights_of(graph: SimplexGraph) -> Weights:
    if graph._weights is None:
        raise ValueError(_NO_WEIGHTS)
    return graph._weights


def ranked_of(graph: SimplexGraph, threads: int = 1) -> RankedGraph:
    """The adjacency lists that the kernels read, built on first use."""
    # Not a cached_property: in Python 3.11 its lock is shared and can be held across a fork.
    cache = vars(graph)
    if "_ranked" not in cache:
        cache["_ranked"] = RankedGraph(*graph._edges, graph._directed, None, threads, run_threads)
    ranked: RankedGraph = cache["_ranked"]
    return ranked


def vertex_of(graph: SimplexGraph, node: object) -> int:
    if node not in graph:
        raise nx.NodeNotFound(f"node {node!r} is not in the graph")
    return graph._node.vertex_of[node]


def induced(graph: SimplexGraph, vertices: list[int]) -> SimplexGraph:
    chosen = np.array(vertices, dtype=np.int64)
    if graph._weights is None:
        edges, weights = graph._edges.induced(chosen), None
    else:
        edges, weights = induced_weights(graph._edges, graph._weights, chosen)
    return from_parts(graph._node.select(vertices), edges, graph._directed, None, weights)


def with_edges(graph: SimplexGraph, keep: NDArray[np.bool_]) -> SimplexGraph:
    """All nodes, and the marked entries of the edges. Mark an undirected edge both ways."""
    weights = None if graph._weights is None else graph._weights[keep]
    return from_parts(graph._node, graph._edges.selected(keep), graph._directed, None, weights)
