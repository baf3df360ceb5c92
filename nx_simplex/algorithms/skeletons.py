"""The edges that lie in a simplex of a given dimension."""

from __future__ import annotations

import numpy as np

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import whole_number
from nx_simplex.algorithms._credits import edge_columns, reference_edge_columns
from nx_simplex.algorithms.dispatch import dispatch, dispatchable
from nx_simplex.graph import (
    GraphLike,
    SimplexGraph,
    as_simplex_graph,
    edges_of,
    with_edges,
)

_for_counts = dispatchable("skeleton_edge_counts", edge_columns)(reference_edge_columns)
_for_subgraph = dispatchable("skeleton_subgraph", edge_columns)(reference_edge_columns)


def skeleton_edge_counts(
    G: GraphLike,
    *,
    max_dim: int | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> dict[int, tuple[int, int]]:
    """``{d: (edges in some d-simplex, those of them whose reverse is an edge of G)}``, from d = 1.

    The reverse need not be in a d-simplex itself. An undirected edge counts once, and is its own
    reverse. Options and errors are those of `node_participation`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.skeleton_edge_counts(nx.DiGraph([(0, 1), (1, 2), (0, 2), (2, 0)]))
    {1: (4, 2), 2: (3, 1)}
    """
    options = Options.checked(max_dim, n_jobs, progress, time_limit, work="finding skeletons")
    graph = as_simplex_graph(G)
    sources, targets, counts = dispatch(_for_counts, graph, backend, options)
    if not counts:
        return {}
    is_reciprocated = graph.to_scipy()[targets, sources]
    return {
        d: (int(np.count_nonzero(column)), int(np.count_nonzero(column[is_reciprocated])))
        for d, column in counts.items()
    }


def skeleton_subgraph(
    G: GraphLike,
    d: int,
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    backend: str | None = None,
) -> SimplexGraph:
    """All nodes with their attributes, and the edges that lie in some d-simplex, with any weights.

    It has the same simplices as `G` from dimension d up. Options and errors are those of
    `node_participation`.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> nxs.skeleton_subgraph(nx.DiGraph([(0, 1), (1, 2), (0, 2), (2, 3)]), 2)
    <SimplexGraph: directed, 4 nodes, 3 edges>
    """
    d = whole_number("d", d)
    options = Options.checked(d, n_jobs, progress, time_limit, work="finding the skeleton")
    graph = as_simplex_graph(G)
    sources, targets, counts = dispatch(_for_subgraph, graph, backend, options)
    keep = counts[d] > 0 if d in counts else np.zeros(len(sources), bool)
    found = edges_of(graph).entries(sources[keep], targets[keep])
    marks = np.zeros(len(edges_of(graph).indices), bool)
    marks[found] = True
    if not graph.is_directed():
        marks[edges_of(graph).entries(targets[keep], sources[keep])] = True
    return with_edges(graph, marks)
