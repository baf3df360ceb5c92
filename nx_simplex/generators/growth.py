"""Growing a graph by closing almost-simplices, as the paper's discussion suggests."""

from __future__ import annotations

from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from nx_simplex._counting.options import DEFAULT_TIME_LIMIT
from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.grow.growth import Growth
from nx_simplex._runtime.arguments import Seed, seed_sequence, whole_number
from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_alone
from nx_simplex.exceptions import InfeasibleTargetError
from nx_simplex.generators._pairs import distinct, numbers_of, pairs_at
from nx_simplex.graph import (
    GraphLike,
    SimplexGraph,
    as_simplex_graph,
    edges_of,
    is_graph_tool,
    nodes_of,
)
from nx_simplex.interop import from_graph_tool

Pairs = list[tuple[int, int]]

# The work that an edge's first search may take. It changes the cost and not the distribution.
_ALLOWANCE = 20_000.0


def close_almost_simplices(
    G: GraphLike,
    d: int,
    k: int,
    seed: Seed = None,
    *,
    progress: bool | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> nx.Graph[Any]:
    """Copy `G` and add `k` edges, each of which closes an open almost-d-simplex.

    Each step draws uniformly from the almost-d-simplices that are open at that step, those made
    by earlier steps included. So a missing edge is added with a chance in proportion to the
    number that it closes. They are never all listed.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    d : int
        The dimension. 2 is triadic closure, and 1 adds edges uniformly.
    k : int
        The number of edges to add.
    seed : int, random.Random, numpy.random.Generator or RandomState, optional
        The same seed gives the same edges.
    progress : bool, optional
        As in `simplex_signature`.
    time_limit : float or None
        The most seconds to take. None lifts the limit.

    Returns
    -------
    networkx.Graph
        The copy, directed if `G` is. It keeps attributes, self-loops and parallel edges, but not
        ``G.graph["signature"]``, which no longer holds. The new edges have no attributes.

    Raises
    ------
    InfeasibleTargetError
        If nothing is left open before the last step. That does not depend on the seed.
    TooExpensiveError
        If `time_limit` passes. Among many reciprocal edges, a high `d` can take factorial time.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> list(nxs.close_almost_simplices(nx.DiGraph([("a", "b"), ("b", "c")]), 2, 1).edges)
    [('a', 'b'), ('a', 'c'), ('b', 'c')]
    """
    d, k = whole_number("d", d, least=1), whole_number("k", k)
    deadline = Deadline(time_limit, f"closing almost-{d}-simplices")
    graph = as_simplex_graph(G)
    seeds = seed_sequence(seed)
    pairs = len(graph) * (len(graph) - 1) // (1 if graph.is_directed() else 2)
    missing = pairs - graph.number_of_edges()
    if k > missing:
        raise InfeasibleTargetError(f"k is {k:,}, but the graph lacks only {missing:,} edges")

    if k == 0 or d >= len(graph):
        added = []
    elif d == 1:
        added = run_alone(partial(_uniform_edges, graph, k, missing, seeds), deadline.check)
    else:
        added = _drawn_edges(graph, d, k, seeds, progress, deadline)
    if len(added) < k:
        raise InfeasibleTargetError(
            f"k is {k:,}, but no almost-{d}-simplex is open after {len(added):,} new edges"
        )

    result = _copy(G, graph)
    labels = nodes_of(graph).labels
    result.add_edges_from((labels[u], labels[v]) for u, v in added)
    if added:
        result.graph.pop("signature", None)
    return result


def _copy(G: GraphLike, graph: SimplexGraph) -> nx.Graph[Any]:
    if isinstance(G, nx.Graph):
        return G.copy()
    return from_graph_tool(G, labels=False) if is_graph_tool(G) else graph.to_networkx()


def _drawn_edges(
    graph: SimplexGraph,
    d: int,
    k: int,
    seeds: np.random.SeedSequence,
    progress: bool | None,
    deadline: Deadline,
) -> Pairs:
    sources, targets = edges_of(graph).sources(), edges_of(graph).indices
    if graph.is_directed():
        # In the order of their pairs, edges are only ever appended to the kernel's lists.
        pairs = np.minimum(sources, targets).astype(np.int64) << 32 | np.maximum(sources, targets)
        chosen = np.argsort(pairs, kind="stable")
    else:
        chosen = np.flatnonzero(sources < targets)
    sources, targets = sources[chosen], targets[chosen]
    # With edges between hubs the earliest, few almost-simplices belong to them.
    degree = np.bincount(np.concatenate([sources, targets]))
    order = np.argsort(-np.minimum(degree[sources], degree[targets]), kind="stable")
    times = np.empty(len(order), np.int64)
    times[order] = np.arange(len(order))

    seed = int(seeds.generate_state(1, "u8")[0])
    growth = Growth(len(graph), graph.is_directed(), d, seed, _ALLOWANCE)

    def watch(_: object) -> None:
        if deadline.has_passed():
            detail = f"{growth.added:,} of {k:,} edges were added"
            raise deadline.error(detail=detail, alternative="a smaller d or k")
        bar.show(growth.added / k)

    with ProgressBar("adding edges", progress) as bar:
        kernel = partial(growth.close, sources, targets, times, k)
        return run_alone(kernel, watch)


def _uniform_edges(
    graph: SimplexGraph, k: int, missing: int, seeds: np.random.SeedSequence, worker: Worker
) -> Pairs:
    """Draw places among the pairs that no edge has, and step over the edges below each."""
    taken = numbers_of(edges_of(graph), graph.is_directed())
    drawn = distinct(missing, k, np.random.default_rng(seeds), worker)
    drawn += np.searchsorted(taken - np.arange(len(taken)), drawn, side="right")
    added = pairs_at(drawn, len(graph), graph.is_directed())
    return list(zip(added.sources().tolist(), added.indices.tolist(), strict=True))
